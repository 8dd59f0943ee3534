// The mixture prior's scale s_i for each variable, and their centre:
//   omega_ii / s_i^2 ~ Exp(1),   log s_i ~ Cauchy(centre, 0.06),   centre ~ N(0, 2^2).
// Of the off-diagonal entries, only the non-zero ones say anything about them.
#ifndef SHRINKGRAPH_PRIORS_VARIABLE_SCALES_H_
#define SHRINKGRAPH_PRIORS_VARIABLE_SCALES_H_

#include <vector>

#include "priors/components.h"

namespace shrinkgraph {

// For each non-zero entry: its variables, omega_ij / (s_i s_j), and its component.
struct Nonzeros {
  std::vector<std::pair<std::int32_t, std::int32_t>> ends;
  std::vector<double> entries;
  std::vector<std::uint8_t> allocations;

  Index size() const { return static_cast<Index>(ends.size()); }
};

class VariableScales {
 public:
  // The scales and then their centre are the first p + 1 numbers of the context's state.
  VariableScales(const PriorContext& context, Components& components, Nonzeros& nonzeros)
      : context_(context), components_(components), nonzeros_(nonzeros) {}

  const Array& values() const { return s_; }

  // At the roots of Omega's diagonal.
  void start();

  // Metropolis-Hastings steps with the entries' components summed out, which are then drawn anew.
  void update();

  // Those steps take every non-zero entry as evidence about the scales, although the data say
  // little about the small ones. This step of all scales carries those along, and so must ask the
  // likelihood.
  void stretch_small_entries();

  // Draws the centre from its prior, takes all scales along, and returns the step of their logs.
  double redraw_level();

 private:
  void move_scale(Index i);
  void move_all_scales();
  void jump_level();
  void shift_all(double step);
  void draw_centre();
  double log_gain_of_all(double step) const;
  double log_diagonal_gain(Index i, double step) const;
  bool try_step(const std::vector<Index>& chosen, double step, double log_ratio);
  void find_densities(const std::vector<Index>& chosen, double factor);

  const PriorContext& context_;
  Components& components_;
  Nonzeros& nonzeros_;
  Random& random_ = context_.random;
  Index p_ = context_.p;
  const double* omega_ = context_.pairs.omega;
  Array s_{context_.state.data(), p_};
  double& centre_ = context_.state[p_];

  std::vector<double> densities_;  // the log density of each non-zero entry
  std::vector<double> trial_;
  std::vector<double> proposal_;
  std::vector<Index> all_;
  std::vector<std::vector<Index>> incident_ = std::vector<std::vector<Index>>(p_);
};

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_PRIORS_VARIABLE_SCALES_H_
