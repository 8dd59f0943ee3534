// The moves of several columns at once, which follow the column updates of a block.
#ifndef SHRINKGRAPH_SWEEPS_GROUP_MOVES_H_
#define SHRINKGRAPH_SWEEPS_GROUP_MOVES_H_

#include "sweeps/cliques.h"
#include "sweeps/relink.h"

namespace shrinkgraph {

class GroupMoves {
 public:
  GroupMoves(Block& block, const SweepContext& context)
      : block_(block),
        position_(context.position),
        cliques_(block, context),
        relink_(block, context) {}

  // Looking for a group costs a third of a column update. A member without a close partner is
  // seldom in one, though it may be a sum of many others, so it is tried in some sweeps only.
  void update() {
    constexpr double kClose = 0.5;
    constexpr Index kInterval = 8;
    const std::vector<double> likeness = block_.greatest_likenesses();
    for (Index member = 0; member < static_cast<Index>(likeness.size()); ++member) {
      const Index variable = block_.members()[member];
      if (variable == kNoVariable) continue;
      if (likeness[member] < kClose && (position_.sweep + variable) % kInterval != 0) continue;
      cliques_.update(member);
      relink_.update(member);
    }
  }

 private:
  const Block& block_;
  const Position& position_;
  Cliques cliques_;
  Relink relink_;
};

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_SWEEPS_GROUP_MOVES_H_
