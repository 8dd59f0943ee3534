// The moves of several columns at once, which follow the column updates of a block.
#ifndef SHRINKGRAPH_SWEEPS_GROUP_MOVES_H_
#define SHRINKGRAPH_SWEEPS_GROUP_MOVES_H_

#include "sweeps/cliques.h"
#include "sweeps/relink.h"
#include "sweeps/shear.h"
#include "sweeps/stretch.h"

namespace shrinkgraph {

class GroupMoves {
 public:
  GroupMoves(Block& block, const SweepContext& context)
      : block_(block),
        position_(context.position),
        stretch_(block, context),
        cliques_(block, context),
        relink_(block, context),
        shear_(block, context) {}

  // Looking for a clique costs a third of a column update. A member without a close partner is
  // seldom in one, though it may be a sum of many others, so it is tried in some sweeps only.
  // Shears are idle where links have no reason to move, by either relinks or rivals.
  void update() {
    constexpr Index kInterval = 8;
    const auto is_close = [](const Block::Alike& other) { return other.likeness > kClose; };
    for (Index member = 0; member < block_.size(); ++member) {
      const Index variable = block_.members()[member];
      if (variable == kNoVariable) continue;
      const std::vector<Block::Alike>& alike = block_.alike(member);
      const Index turn = position_.sweep + variable;
      stretch_.update(member);
      if (position_.tuning.is_due(kCliques, turn) &&
          (turn % kInterval == 0 || std::any_of(alike.begin(), alike.end(), is_close))) {
        cliques_.update(member);
      }
      relink_.update(member);
    }
    const auto is_due = [this](Move move) {
      return position_.tuning.is_due(move, position_.sweep);
    };
    if (is_due(kRelinks) || is_due(kRivals)) shear_.update();
    block_.covariance().settle();
  }

 private:
  Block& block_;
  const Position& position_;
  Stretch stretch_;
  Cliques cliques_;
  Relink relink_;
  Shear shear_;
};

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_SWEEPS_GROUP_MOVES_H_
