// Chains run on threads in short slices. No thread outlives a slice, so between two slices the
// caller is free to report progress, save the state or stop.
#ifndef SHRINKGRAPH_CHAIN_THREADS_H_
#define SHRINKGRAPH_CHAIN_THREADS_H_

#include <memory>
#include <vector>

#include "chain/chain.h"

namespace shrinkgraph {

using Chains = std::vector<std::unique_ptr<Chain>>;

// Advances the chains towards `sweeps` for about `seconds`, on up to `cores` threads. An exception
// in any chain is thrown again here, once all threads have ended.
void advance_chains(const Chains& chains, Index sweeps, double seconds, Index cores);

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_CHAIN_THREADS_H_
