// One Markov chain, with its own state and random stream. A sweep updates each column of Omega,
// then the hyperparameters, every scale, and the latent variables.
#ifndef SHRINKGRAPH_CHAIN_CHAIN_H_
#define SHRINKGRAPH_CHAIN_CHAIN_H_

#include <chrono>
#include <optional>

#include "chain/augmentation.h"
#include "chain/model.h"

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

  // Runs until `sweeps` are complete, or pauses soon after the deadline. Pauses change no result.
  void advance(Index sweeps, Clock::time_point deadline);

  // Completes the caller's copy of the state.
  void save() const;

  const Position& position() const { return state_.position; }
  double sweeps_done() const;

 private:
  double* diagonal() const { return state_.parameters.data(); }
  double* pairs() const { return diagonal() + p_; }
  const double* scatter() const;
  double degrees_of_freedom() const;

  PriorContext prior_context();
  void start_apart();
  void update_column(Index i);
  void refresh_scales(const double* omega, Index size, double* tau, double* weight);
  bool try_omega(const double* proposal, double log_ratio);
  void finish_sweep();
  void rebuild_covariance();

  const Model& model_;
  Index p_;
  ChainState state_;
  Random random_;
  Covariance covariance_;
  Cholesky factor_;  // of Omega
  Column column_;
  std::unique_ptr<Prior> prior_;
  std::unique_ptr<Sampler> sampler_;
  std::optional<Augmentation> augmentation_;
};

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_CHAIN_CHAIN_H_
