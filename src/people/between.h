// The between-person network: the precision matrix of the subjects' means, in the `units` of the
// model's People. It has a horseshoe with learned rates, and a sweep of its own.
//
// The parameters record the means' centre m, their sds, and their partial correlations.
#ifndef SHRINKGRAPH_PEOPLE_BETWEEN_H_
#define SHRINKGRAPH_PEOPLE_BETWEEN_H_

#include "people/equations.h"

namespace shrinkgraph {

class BetweenNetwork {
 public:
  explicit BetweenNetwork(Panel& panel);

  void start();

  // The precision matrix in the units of the data.
  void write_precision(Dense& out) const;

  // Of log a, where variable j's means are spread a times as far about m, and the network follows.
  // The density of the means themselves does not change.
  double log_stretch_density(Index j, double log_a) const;
  void stretch(Index j, double a);

  // Draws the network with m integrated out, and then m. `means` has a row for each subject.
  void update(const Dense& means);

 private:
  void record();

  Panel& panel_;
  Index p_ = panel_.p;
  ConstArray units_{panel_.model.people.units.data(), p_};
  double* recorded_ = &panel_.parameters[panel_.model.between_index()];

  // The state. The last two are only recorded.
  Span<double> omega_ = panel_.claim(packed_size(p_));
  Span<double> tau_ = panel_.claim(pair_count(p_));
  Span<double> global_scale_ = panel_.claim(1);
  Span<double> scatter_ = panel_.claim(packed_size(p_));
  Span<double> edges_ = panel_.claim(pair_count(p_));  // 1 or 0

  // Each sweep starts from Omega alone, so none of this is saved.
  Buffer weights_{pair_count(p_)};
  Buffer sigma_{packed_size(p_) + p_};
  Position position_;
  Gains gains_;
  Team team_;
  std::map<std::string, double> no_settings_;
  std::string sampler_ = "coordinate";
  Cholesky factor_{p_, panel_.kernels};
  std::unique_ptr<Prior> prior_;
  std::unique_ptr<Sweep> sweep_;
};

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_PEOPLE_BETWEEN_H_
