// Exponentially weighted moving averages along a series.
#ifndef SHRINKGRAPH_DYNAMICS_EWMA_H_
#define SHRINKGRAPH_DYNAMICS_EWMA_H_

#include "linalg/arrays.h"

namespace shrinkgraph {

// Adds `share` times the EWMA of the values before each of the n, and of all, to the n + 1 cells of
// `path`. Ten values of `start` stand before the first, and a NaN is passed over.
void add_ewma(const double* values, Index n, double start, double half_life, double share,
              double* path);

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_DYNAMICS_EWMA_H_
