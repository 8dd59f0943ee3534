// The diagnostics of Vehtari and others (2021), from stored draws: the rank-normalised split R-hat,
// and the effective sample sizes of the bulk and of the tails.
#ifndef SHRINKGRAPH_CHAIN_RANK_DIAGNOSTICS_H_
#define SHRINKGRAPH_CHAIN_RANK_DIAGNOSTICS_H_

#include "linalg/eigen.h"

namespace shrinkgraph {

// Each is NaN where what it is computed from never varies.
struct RankDiagnostics {
  double rhat;
  double ess_bulk;
  double ess_tail;
};

// `draws` has a column for each chain, of 12 draws or more. Of an odd number the middle one is left
// out of the halves. `scores` has the normal scores of their ranks 1, 1.5, 2, and so on.
RankDiagnostics diagnose_ranks(const Eigen::ArrayXXd& draws, Span<const double> scores);

// As stats::quantile() defines it by default. The values are reordered.
double quantile(Span<double> values, double probability);

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_CHAIN_RANK_DIAGNOSTICS_H_
