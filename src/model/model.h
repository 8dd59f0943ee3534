// What a chain is given, and what it changes. Everything is on the scale that the prior applies to.
#ifndef SHRINKGRAPH_MODEL_MODEL_H_
#define SHRINKGRAPH_MODEL_MODEL_H_

#include <cmath>
#include <map>
#include <string>

#include "sweeps/sweep.h"

namespace shrinkgraph {

// The earlier rows that a vector autoregression takes as predictors. Rows that have too few before
// them are not among the model's `rows`: they are `leads`, which only precede others.
struct Series {
  Index lags = 0;
  Span<const double> lagged;  // for each row, the p values 1 row earlier, then 2 rows earlier, ...
  Span<const double> leads;   // a table of their own
  // rows x lags: which row each lag was, with the leads numbered last.
  Span<const std::int32_t> sources;
  Span<const double> spreads;  // each variable's standard deviation
  Span<const double> factor;   // the first principal component of the lagged values' correlations
};

// What the multilevel model needs besides. Its `rows` include those that start a run, and a
// subject's follow each other if there are lags. Tables have a column for each subject.
struct People {
  Span<const std::int32_t> depths;  // of each row: how many come before it in its run, up to `lags`
  Span<const double> centres;       // which have been taken from the data
  Span<const double> noise;         // added to the diagonal of the scatter of a subject's residuals
  Span<const double> units;         // of each variable, in the between-person network
  double edge_size = 0.0;           // there
  // In the other networks an edge is this many standard errors, or else the model's size if 0.
  double edge_errors = 0.0;
};

// Shared by all chains, and only read. Tables have `rows` rows and are stored by columns.
struct Model {
  Index p = 0;
  Index rows = 0;
  double dof = 0.0;            // of the scatter matrix
  Span<const double> scatter;  // packed; used when `data` is empty
  // For latent variables. NaN where missing, and 1, 2, ... for the categories of an ordinal column.
  Span<const double> data;
  Span<const double> design;  // the intercept, if there is one, and the covariates
  double ridge = 0.0;         // the coefficients' prior precision over Omega; 0 is flat
  Span<const double> jitter;  // a variance that each cell of a column has on top of its own
  Span<const std::int32_t> categories;  // how many each column has; 0 if it is continuous
  Span<const double> cuts;              // starting values of the cuts between them
  Span<const std::int32_t> anchors;     // 1 for a cut that stays there
  Span<const std::int32_t> zeros;       // the ascending pairs that are known to be zero
  Span<const std::int32_t> subjects;    // of each row, if their means are latent
  Index subject_count = 0;
  Series series;
  People people;
  double df = INFINITY;  // infinite for Gaussian rows; unused when estimated
  bool estimates_df = false;
  double least_df = 2.0;  // the recorded covariance is that of rows with at least this df
  std::string prior;
  std::map<std::string, double> prior_settings;
  PairTerms terms;
  bool learns_rates = false;
  Index hyper_count = 0;
  std::string sampler;
  Index warmup = 0;
  Index thin = 1;
  double edge_size = 0.0;  // a partial correlation above this in size counts as an edge
  const Kernels* kernels = nullptr;

  bool heavy_tailed() const { return estimates_df || std::isfinite(df); }
  bool is_multilevel() const { return !people.depths.empty(); }
  Index design_width() const { return design.size() / rows; }

  // The parameters are, in order: packed Omega, the prior's hyperparameters, df if it is estimated,
  // how much people differ, p coefficients for each column of the design, the cuts, the lagged
  // effects on each variable, and the distribution of people's means (people/between.h).
  Index df_index() const { return packed_size(p) + hyper_count; }
  Index spread_index() const { return df_index() + (estimates_df ? 1 : 0); }
  Index coefficient_index() const { return spread_index() + spread_count(); }
  Index cut_index() const { return coefficient_index() + design_width() * p; }
  Index effect_index() const { return cut_index() + cuts.size(); }
  Index between_index() const { return effect_index() + effect_count(); }
  Index parameter_count() const {
    return between_index() + (is_multilevel() ? p + packed_size(p) : 0);
  }

  // People differ by the sd 1 / sqrt(nu) in their networks, and then, for each lag, by one sd in
  // their own effects and one in the others.
  Index spread_count() const { return is_multilevel() ? 1 + 2 * series.lags : 0; }
  Index effect_spread_index(Index lag, bool own) const {
    return spread_index() + 1 + 2 * lag + (own ? 0 : 1);
  }

  // Of the traced parameters, those that are not positive: the coefficients of the terms.
  bool is_signed(Index traced) const {
    return !terms.means.empty() && traced > p && traced < p + hyper_count;
  }
  Index trace_width() const { return coefficient_index() - pair_count(p); }
  Index lagged_width() const { return series.lags * p; }
  Index effect_count() const { return lagged_width() * p; }
  Index lag_prior_size() const { return effect_count() + 5 * series.lags; }  // see latent/lags.h
};

// Running sums over the kept sweeps.
struct Sums {
  Span<double> mean;     // of the parameters
  Span<double> squares;  // about that mean
  Span<double> open_batch;
  Span<std::int32_t> batch_means;  // parameters x batches, as the bits of floats (batches.h)
  Span<double> partial_mean;       // of the partial correlations; in warm-up, of their sizes
  Span<double> partial_squares;
  Span<std::int32_t> edge_count;
  Span<double> inclusion;           // see chain/inclusion.h; empty unless the prior has a slab
  Span<std::int32_t> effect_count;  // as edge_count, for the lagged effects
  Span<double> covariance;          // packed
  Span<double> latent_mean;
  Span<double> latent_squares;
  Span<double> draws;  // parameters x slots
};

// The caller owns the memory, so the large arrays are never copied.
struct ChainState {
  Span<double> parameters;
  Span<double> tau;
  Span<double> weight;
  Span<double> prior_mean;  // these two have the sizes that the prior's traits give
  Span<double> prior_state;
  // Row weights, if heavy-tailed; missing continuous cells, by rows; ordinal cells, by columns; and
  // the subjects' means.
  Span<double> latent;
  Span<double> lag_prior;
  Span<std::int32_t> random;  // current only after Chain::save()
  SweepState sweep;
  Position position;
  Sums sums;
  Span<double> warm_trace{};  // see chain/warm_up.h

  Pairs pairs() const { return {parameters.data(), tau.data(), weight.data(), prior_mean.data()}; }
};

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_MODEL_MODEL_H_
