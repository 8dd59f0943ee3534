// The 13 normal components of the mixture prior, in units of s_i s_j: a point mass at zero; means
// of plus and minus 0.04, 0.08, 0.16, 0.32 and 0.64, each with an sd of 0.35 times its size; and
// two about zero with sds of 1 and 4. Their weights pi have a Dirichlet prior.
#ifndef SHRINKGRAPH_PRIORS_COMPONENTS_H_
#define SHRINKGRAPH_PRIORS_COMPONENTS_H_

#include "priors/prior.h"

namespace shrinkgraph {

class Components {
 public:
  static constexpr Index kCount = 13;
  static constexpr Index kSpike = 0;
  using Counts = std::array<double, kCount>;

  // `pi` is part of the chain's state, and is all zero until start().
  Components(double* pi, const Kernels& kernels, Random& random);

  static double mean(Index component);
  static double variance(Index component);

  // The component, other than the spike, that has this mean and variance.
  static Index find(double mean, double variance);

  // The component whose mean is nearest to an entry.
  static Index nearest(double entry);

  // A few links of each size for each of the p variables.
  void start(Index p);

  // pi ~ Dirichlet(its prior's counts + these).
  void draw_weights(const Counts& counts);

  // Gives each size's weights to the next smaller size, or else to the next larger, in a circle.
  // Proposals follow at the next draw_weights().
  void rotate_weights(bool to_smaller);

  // See Prior::propose().
  void propose(const ConstArray& tau, Scales& proposal);
  double weight(Index component) const { return weights_[component]; }

  // log sum_k pi_k N(x; mu_k, sd_k^2) up to a constant, for entries that are not in the spike.
  Batch log_density(const Batch& x) const;

  // Draws their components given the entries.
  void draw(const Batch& x, std::uint8_t* components);

 private:
  static constexpr Index kSlots = 256;

  Batch term(Index component, const Batch& x) const;
  void choose_proposal();

  Array pi_;
  const Kernels& kernels_;
  Random& random_;
  // A proposal is the component in a random slot. Those from kSlots on hold the spike, and only an
  // entry that is not in it can reach them.
  std::array<std::uint8_t, 2 * kSlots> slots_{};
  double reach_ = 0.0;
  Counts weights_{};
};

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_PRIORS_COMPONENTS_H_
