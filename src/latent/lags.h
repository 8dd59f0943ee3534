// The prior of the effects of a vector autoregression Y = X B + E, where X holds the earlier rows,
// and their updates. For each lag,
//   B = a I + c u w' + D.
// u w' projects on the first principal component of the lagged columns. A persistent factor is many
// small entries of B, which a sparse D alone would miss. a is N(0, 1), and c has a horseshoe of
// scale 0.1. So have the entries of D, with one learned scale on its diagonal and one off it.
#ifndef SHRINKGRAPH_LATENT_LAGS_H_
#define SHRINKGRAPH_LATENT_LAGS_H_

#include "latent/effect_likelihood.h"
#include "model/model.h"

namespace shrinkgraph {

class Lags {
 public:
  // The state's `lag_prior` has the variances tau of D: for each lag the diagonal, and then the
  // rest by outcome. Each lag's five Terms follow.
  Lags(const Model& model, const ChainState& state, Random& random, EffectLikelihood& likelihood);

  void start();

  // Draws the effects and their prior's parameters.
  void update();

 private:
  enum Term : Index { kIdentity, kFactor, kFactorTau, kOwnScale, kCrossScale, kTerms };

  double& term(Index lag, Term which) const { return state_[size_ + kTerms * lag + which]; }
  void gather(const double* grouped, Index j, double* out) const;
  void ungather(const double* values, Index j, double* grouped) const;
  void add_common_terms(Index j, double sign, double* values) const;

  void update_scales();
  void scan_outcome(Index j);
  void draw_identity(Index lag);
  void draw_factor(Index lag);
  bool try_deviations(Index lag, Term scale, const double* proposal, double log_ratio);

  const Model& model_;
  Random& random_;
  EffectLikelihood& likelihood_;
  double* effects_;
  Span<double> state_;
  Index p_ = model_.p;
  Index width_ = model_.lagged_width();
  Index size_ = model_.effect_count();
  Eigen::ArrayXd factor_in_;   // u
  Eigen::ArrayXd factor_out_;  // w
  std::map<std::string, double> no_settings_;
  Team team_;                                       // of this thread alone
  std::vector<std::unique_ptr<Prior>> horseshoes_;  // for each lag, on the diagonal and off it

  // In the order of tau.
  Buffer deviations_{size_};
  Buffer weights_{size_};
  Buffer proposed_tau_{size_};
  Buffer proposed_weights_{size_};

  Buffer vectors_{5 * wide(width_)};  // of an OutcomeScan
};

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_LATENT_LAGS_H_
