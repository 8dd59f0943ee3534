// What a chain learns in warm-up: which sweep to make, which moves pay, and which variables are
// neighbours. It counts work and never reads the clock, so that a seed gives one result. The
// running sums are free until warm-up ends, and hold its notes.
#ifndef SHRINKGRAPH_CHAIN_WARM_UP_H_
#define SHRINKGRAPH_CHAIN_WARM_UP_H_

#include "model/model.h"

namespace shrinkgraph {

// How many sweeps a trace holds.
constexpr Index kTraceLength = 25;

class WarmUp {
 public:
  WarmUp(const Model& model, ChainState& state);

  const Gains& gains() const { return gains_; }
  bool wants_tiles() const;

  // The running mean of the partial correlations' sizes.
  const double* sizes() const { return state_.sums.partial_mean.data(); }
  void learn_sizes();

  // Call it at the end of each sweep of warm-up.
  void judge(const Sweep& sweep, const double* scatter);

  // Call it before the first kept sweep is recorded. Until then, warm-up can still be made longer.
  void clear_notes() const;

  // Where the caller is to decide when warm-up ends, a trace holds evenly spread sweeps from its
  // second half, oldest first: the logs of the diagonal, the hyperparameters and any estimated df.
  bool is_traced() const;
  void trace(Span<const double> parameters) const;

 private:
  void judge_density(const Sweep& sweep, const double* scatter);
  void judge_moves();
  void choose_draws();
  void clear_gains() const;

  const Model& model_;
  ChainState& state_;
  Tuning& tuning_ = state_.position.tuning;
  Gains gains_;
};

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_CHAIN_WARM_UP_H_
