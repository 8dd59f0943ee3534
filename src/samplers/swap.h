// Moves a link from one variable to its near-twin in a single step. One coordinate at a time, that
// would have to pass through a state with both links or with neither.
#ifndef SHRINKGRAPH_SAMPLERS_SWAP_H_
#define SHRINKGRAPH_SAMPLERS_SWAP_H_

#include "samplers/sampler.h"

namespace shrinkgraph {

// For each of the column's `twins`, proposes to exchange their priors, with both entries integrated
// out. Keeps v = A beta.
void swap_links(Column& column, const SamplerContext& context);

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_SAMPLERS_SWAP_H_
