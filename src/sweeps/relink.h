// Among three or more near-twins, a sparse prior links each to only some of the others, and any
// such choice fits about equally well. A strong link also holds up both its diagonal entries, so no
// column update can move it.
//
// On standardised data, a link from c to a is the term x (e_c - e_a)(e_c - e_a)' of Omega. This
// move exchanges the terms of the links c-a and c-b, with their scales in the pairs' units. It is
// linear and its own inverse.
#ifndef SHRINKGRAPH_SWEEPS_RELINK_H_
#define SHRINKGRAPH_SWEEPS_RELINK_H_

#include "sweeps/block.h"

namespace shrinkgraph {

class Relink {
 public:
  Relink(Block& block, const SweepContext& context);

  // Tries a few pairs among the member's near-twins, which the data alone decide.
  void update(Index member);

 private:
  // The prior of the pair c-`from`, as it would be at c-`to`.
  PairPrior carried(Index c, Index from, Index to) const;
  void exchange(const std::array<Index, 3>& places);

  Block& block_;
  SweepContext context_;
  std::vector<Block::Alike> twins_;
  Buffer image_;
};

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_SWEEPS_RELINK_H_
