// What a chain is given, and what it changes. Everything is on the scale that the prior applies to.
#ifndef SHRINKGRAPH_CHAIN_MODEL_H_
#define SHRINKGRAPH_CHAIN_MODEL_H_

#include <cmath>
#include <map>
#include <string>

#include "samplers/sampler.h"

namespace shrinkgraph {

// Shared by all chains, and only read.
struct Model {
  Index p = 0;
  Index rows = 0;
  bool centred = true;         // the mean is unknown, with a flat prior
  Span<const double> scatter;  // packed; used when `data` is empty
  Span<const double> data;     // rows x p by columns, NaN where missing; for latent variables
  double df = INFINITY;        // infinite for Gaussian rows; unused when estimated
  bool estimates_df = false;
  std::string prior;
  std::map<std::string, double> prior_settings;
  Index hyper_count = 0;
  std::string sampler;
  Index warmup = 0;
  Index thin = 1;
  double edge_size = 0.0;  // a partial correlation above this in size counts as an edge
  const Kernels* kernels = nullptr;

  bool heavy_tailed() const { return estimates_df || std::isfinite(df); }

  // The parameters are, in order: packed Omega, the prior's hyperparameters, df if it is estimated,
  // and the mean if there are latent variables and the data are centred.
  Index df_index() const { return packed_size(p) + hyper_count; }
  Index mean_index() const { return df_index() + (estimates_df ? 1 : 0); }
  Index parameter_count() const { return mean_index() + (centred && !data.empty() ? p : 0); }
};

// Running sums over the kept sweeps.
struct Sums {
  Span<double> mean;     // of the parameters
  Span<double> squares;  // about that mean
  Span<double> open_batch;
  Span<std::int32_t> batch_means;  // parameters x batches, as the bits of floats (batches.h)
  Span<double> partial_mean;       // of the partial correlations
  Span<double> partial_squares;
  Span<std::int32_t> edge_count;
  Span<std::int32_t> inclusion_count;  // empty unless the prior has inclusion indicators
  Span<double> covariance;             // packed
  Span<double> latent_mean;
  Span<double> latent_squares;
  Span<double> draws;  // parameters x slots
};

// Where the chain stands. It may pause between any two columns.
struct Position {
  Index sweep = 0;
  Index column = 0;
  Index next_rebuild = 0;
  Index pd_violations = 0;
  double drift = 0.0;  // the largest that a rebuild of Sigma has found
  Tuning tuning;
};

// The caller owns the memory, so the large arrays are never copied. Those marked "saved" are
// current only after Chain::save().
struct ChainState {
  Span<double> parameters;
  Span<double> tau;
  Span<double> weight;
  Span<double> latent;         // row weights, if heavy-tailed, and then missing cells by rows
  Span<double> sigma_base;     // saved
  Span<double> sigma_pending;  // saved
  Span<std::int32_t> random;   // saved
  Position position;
  Sums sums;
};

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_CHAIN_MODEL_H_
