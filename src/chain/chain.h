// One Markov chain, with its own state and random stream. A sweep updates the entries of Omega,
// then the hyperparameters, every scale, and the latent variables.
#ifndef SHRINKGRAPH_CHAIN_CHAIN_H_
#define SHRINKGRAPH_CHAIN_CHAIN_H_

#include <chrono>

#include "chain/warm_up.h"
#include "latent/augmentation.h"

namespace shrinkgraph {

using Clock = std::chrono::steady_clock;

class Chain {
 public:
  // Takes up a saved state. A new chain is given zeros and must then be started.
  Chain(const Model& model, const ChainState& state);
  Chain(const Chain&) = delete;
  Chain& operator=(const Chain&) = delete;

  // Starts at `init` (packed), or at a random positive definite matrix if that is empty. The
  // hyperparameters are scattered around the values that the state holds.
  void start(std::uint32_t seed, std::uint32_t stream, Span<const double> init);

  // Runs until `sweeps` are complete, or pauses soon after the deadline. Neither pauses nor the
  // number of `threads` change any result.
  void advance(Index sweeps, Clock::time_point deadline, Index threads = 1);

  // Completes the caller's copy of the state.
  void save() const;

  const Position& position() const { return state_.position; }
  double sweeps_done() const;

 private:
  double* omega() const { return state_.parameters.data(); }
  const double* scatter() const;
  PriorContext prior_context();
  SweepContext sweep_context();

  void take_steps(Index sweeps, Clock::time_point deadline);
  void make_sweep();
  void start_sweep();
  void start_apart();
  void finish_sweep();
  bool hides_zeros() const;
  void update_hyper();
  bool try_omega(const double* proposal, double log_ratio);
  bool needs_refresh() const;
  struct Reported {
    Span<double> parameters;
    Span<double> latent;
    std::vector<double> units;  // see Augmentation::report()
  };
  Reported report();
  void record();

  const Model& model_;
  Index p_;
  ChainState state_;
  Random random_;
  Team team_;
  std::unique_ptr<Prior> prior_;
  WarmUp warm_up_{model_, state_};
  std::unique_ptr<Augmentation> augmentation_;
  std::unique_ptr<Sweep> sweep_;
  bool tiled_ = false;
  std::vector<double> reported_;  // the parameters and then the latent variables
};

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_CHAIN_CHAIN_H_
