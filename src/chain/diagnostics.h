// Split R-hat and effective sample size of every parameter, from the chains' running sums.
#ifndef SHRINKGRAPH_CHAIN_DIAGNOSTICS_H_
#define SHRINKGRAPH_CHAIN_DIAGNOSTICS_H_

#include <vector>

#include "model/model.h"

namespace shrinkgraph {

// Split R-hat's parts: the variance of all values about their own half chain's mean, and the
// variance of those means. For halves of n values,
//   pooled = within (n - 1) / n + between,   R-hat = sqrt(pooled / within).
struct Spread {
  double within;
  double between;
  double half_length;

  double pooled() const { return within * (half_length - 1.0) / half_length + between; }
  double rhat() const { return std::sqrt(pooled() / within); }
};

// `halves` has a column for each half chain, and is centred in place. `means` gets their means.
Spread centre_halves(Eigen::ArrayXXd& halves, Eigen::ArrayXd& means);

// Each chain must have kept `kept` >= 4 sweeps. A known zero, or an entry that has stayed in a
// point mass at zero, gets NaN for both. Any other parameter that never moved gets an infinite
// R-hat and an effective sample size of 1.
void diagnose(const std::vector<Sums>& chains, Index kept, Span<double> rhat, Span<double> ess);

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_CHAIN_DIAGNOSTICS_H_
