// Orders the variables of a tiled sweep so that those which are linked, or compete for links, tend
// to share a tile. The order must not follow Omega, so it rests on lists of neighbours that are
// learned during warm-up and then frozen. In either sweep they are a column's rivals too.
#ifndef SHRINKGRAPH_SWEEPS_CLUSTERS_H_
#define SHRINKGRAPH_SWEEPS_CLUSTERS_H_

#include "linalg/tiles.h"
#include "sweeps/sweep.h"

namespace shrinkgraph {

// From the correlations, and from a running mean of each partial correlation's size.
void learn_neighbours(const SweepContext& context, const double* partial_sizes);

// Writes a new random order to the state.
void draw_clusters(const SweepContext& context);

// The state's order, with its padding.
Order padded_order(const SweepContext& context);

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_SWEEPS_CLUSTERS_H_
