// Chains run on threads in short slices. No thread outlives a slice, so between two slices the
// caller is free to report progress, save the state or stop.
#ifndef SHRINKGRAPH_CHAIN_THREADS_H_
#define SHRINKGRAPH_CHAIN_THREADS_H_

#include <vector>

#include "chain/chain.h"

namespace shrinkgraph {

// Advances the chains, which may be of different models, towards `sweeps` for about `seconds`, on
// up to `cores` threads. Those beyond the chains are shared out among them. An exception in any
// chain is thrown again here, once all have ended.
void advance_chains(std::vector<Chain*> queue, Index sweeps, double seconds, Index cores);

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_CHAIN_THREADS_H_
