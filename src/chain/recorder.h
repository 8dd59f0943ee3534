// Adds a kept sweep to the running sums, and stores it if it is one of the thinned draws.
#ifndef SHRINKGRAPH_CHAIN_RECORDER_H_
#define SHRINKGRAPH_CHAIN_RECORDER_H_

#include "model/model.h"

namespace shrinkgraph {

// `parameters` and `latent` are as they are to be reported, and `kept` counts from 1. The
// covariance matrix is left to the caller, who holds it.
void record_sweep(const Model& model, const ChainState& state, Span<const double> parameters,
                  Span<const double> latent, Index kept, Team& team);

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_CHAIN_RECORDER_H_
