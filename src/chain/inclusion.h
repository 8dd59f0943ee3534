// Each pair's probability of the slab given the rest of Omega, with its own entry integrated out.
// The mean of that over the sweeps has no cap, as a count of the draws in the slab would.
//
// For the entry of variable i in column j, as in the scan (kernels/scan_kernels.h):
//   c = S_jj + 2 l_j,   q = c (Sigma_ii - Sigma_ij^2 / Sigma_jj),
//   h = q omega_ij - S_ij + c Sigma_ij / Sigma_jj,
// and a component of variance tau has the likelihood (1 + q tau)^(-1/2) exp(h^2 V / 2), where
// V = tau / (1 + q tau).
#ifndef SHRINKGRAPH_CHAIN_INCLUSION_H_
#define SHRINKGRAPH_CHAIN_INCLUSION_H_

#include "model/model.h"

namespace shrinkgraph {

// Adds those of the slab, and then of the spike, to the sums of every other `kept` sweep. The two
// columns of a pair take turns.
void record_inclusion(const Model& model, const ChainState& state, const Prior& prior,
                      const Sweep& sweep, const double* scatter, Index kept);

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_CHAIN_INCLUSION_H_
