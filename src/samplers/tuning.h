// What warm-up learns about which work pays. It is part of the chain's state, and is frozen after
// warm-up: a choice of move that followed the chain would bias it.
#ifndef SHRINKGRAPH_SAMPLERS_TUNING_H_
#define SHRINKGRAPH_SAMPLERS_TUNING_H_

#include "linalg/arrays.h"

namespace shrinkgraph {

// The moves that only some posteriors need. A saved position calls the first "swaps".
enum Move : std::uint8_t { kRivals, kCliques, kRelinks, kMoveCount };

// A move that gained nothing in warm-up is still made in one sweep of this many.
constexpr Index kIdleInterval = 32;

// A posterior is stiff if this share of the entries is coupled, and the prior has a point mass. A
// scan then hardly ever takes an entry out of that.
constexpr double kStiffShare = 0.1;

struct Tuning {
  double dominated_share = 0.0;  // of the entries, those that the data dominate
  bool by_columns = false;       // although tiles would serve
  std::array<bool, kMoveCount> idle{};
  bool whole_columns = false;  // follows from the share, and so is not saved

  bool is_stiff(bool has_point_mass) const {
    return has_point_mass && dominated_share > kStiffShare;
  }
  bool is_due(Move move, Index turn, Index interval = kIdleInterval) const {
    return !idle[move] || turn % interval == 0;
  }

  // Even then one sweep in 16 scans, in case a spike holds an entry.
  bool draws_whole(Index sweep) const { return whole_columns && sweep % 16 != 0; }
};

// Sums, for each variable, of how far moves have taken it. They are kept during warm-up only.
struct Gains {
  // A step of a diagonal entry counts by its square, relative to the entry.
  static double step(double before, double after) {
    const double relative = 2.0 * (after - before) / (after + before);
    return relative * relative;
  }

  void add_plain(Index variable, double gain) const {
    if (are_kept) plain[variable] += gain;
  }
  void add(Move move, Index variable, double gain) const {
    if (are_kept) moves[move][variable] += gain;
  }

  bool are_kept = false;
  double* plain = nullptr;  // by the updates that every sweep makes
  std::array<double*, kMoveCount> moves{};
};

// A move of a link is a leap if it spans this many squared standard errors, which steps of one
// coordinate would hardly ever do.
constexpr double kLeap = 25.0;

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_SAMPLERS_TUNING_H_
