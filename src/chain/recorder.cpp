#include "chain/recorder.h"

#include "chain/batches.h"

namespace shrinkgraph {
namespace {

// Welford's update, which does not cancel when a mean is many sds from zero.
SHRINKGRAPH_FLAT void add_moments(const double* values, Index size, Index kept, double* means,
                                  double* squares) {
  const double share = 1.0 / static_cast<double>(kept);
  Array mean(means, size);
  const ConstArray value(values, size);
  for_each_batch(size, [&](Index start, Index count) {
    const auto deviation = value.segment(start, count) - mean.segment(start, count);
    Array(squares + start, count) += (1.0 - share) * deviation.square();
    mean.segment(start, count) += share * deviation;
  });
}

void add_to_batch(Span<const double> values, const Sums& sums, Index kept) {
  const Index size = values.size();
  const Index room = sums.batch_means.size() / size;
  const Index length = batch_length(kept, room);
  if (length != batch_length(kept - 1, room)) {
    for (Index batch = 0; batch < room / 2; ++batch) {
      const std::int32_t* const pair = sums.batch_means.data() + 2 * batch * size;
      for (Index k = 0; k < size; ++k) {
        sums.batch_means[batch * size + k] =
            pack_float(0.5 * (unpack_float(pair[k]) + unpack_float(pair[size + k])));
      }
    }
  }
  Array open(sums.open_batch.data(), size);
  open += ConstArray(values.data(), size);
  if (kept % length != 0) return;
  open *= 1.0 / static_cast<double>(length);
  std::int32_t* const closed = sums.batch_means.data() + (kept / length - 1) * size;
  for (Index k = 0; k < size; ++k) closed[k] = pack_float(open[k]);
  open = 0.0;
}

// The standard error has two parts: that of the rows, and that of a mean of people who differ by
// the sd among the `parameters` at `spread`.
double size_of_edge(const Model& model, const double* parameters, Index spread) {
  if (model.people.edge_errors == 0.0) return model.edge_size;
  const auto people = static_cast<double>(model.subject_count);
  return model.people.edge_errors *
         std::hypot(model.edge_size, parameters[spread] / std::sqrt(people));
}

void add_partial_correlations(const Model& model, const double* omega, const Sums& sums, Index kept,
                              double* room) {
  Array unit(room, model.p);
  Array partial(room + model.p, model.p);
  unit = ConstArray(omega, model.p).sqrt().inverse();
  const double edge_size = size_of_edge(model, omega, model.spread_index());
  for (Index j = 1; j < model.p; ++j) {
    const Index start = pair_count(j);
    partial.head(j) = -unit[j] * unit.head(j) * ConstArray(omega + model.p + start, j);
    add_moments(partial.data(), j, kept, &sums.partial_mean[start], &sums.partial_squares[start]);
    std::int32_t* const counts = &sums.edge_count[start];
    for (Index i = 0; i < j; ++i) counts[i] += std::abs(partial[i]) > edge_size ? 1 : 0;
  }
}

// An effect is measured in standard deviations of its outcome for one of its predictor.
void count_effects(const Model& model, const double* parameters, std::int32_t* counts) {
  const double* const effects = parameters + model.effect_index();
  const Span<const double> spreads = model.series.spreads;
  for (Index first = 0; first < model.effect_count(); first += model.p) {
    const Index outcome = first / model.lagged_width();
    const Index lag = first / model.p % model.series.lags;
    const double own = size_of_edge(model, parameters, model.effect_spread_index(lag, true));
    const double other = size_of_edge(model, parameters, model.effect_spread_index(lag, false));
    for (Index i = 0; i < model.p; ++i) {
      const double size = (i == outcome ? own : other) * spreads[outcome];
      counts[first + i] += std::abs(effects[first + i]) * spreads[i] > size ? 1 : 0;
    }
  }
}

}  // namespace

void record_sweep(const Model& model, const ChainState& state, Span<const double> parameters,
                  Span<const double> latent, Index kept, Team& team) {
  const Sums& sums = state.sums;
  Eigen::ArrayXd room(2 * model.p);
  team.for_each(0, 2, [&](Index part) {
    if (part == 0)
      return add_partial_correlations(model, parameters.data(), sums, kept, room.data());
    add_moments(parameters.data(), parameters.size(), kept, sums.mean.data(), sums.squares.data());
    add_to_batch(parameters, sums, kept);
  });
  count_effects(model, parameters.data(), sums.effect_count.data());
  add_moments(latent.data(), latent.size(), kept, sums.latent_mean.data(),
              sums.latent_squares.data());
  if (kept % model.thin == 0 && kept / model.thin * parameters.size() <= sums.draws.size()) {
    std::copy(parameters.begin(), parameters.end(),
              sums.draws.data() + (kept / model.thin - 1) * parameters.size());
  }
}

}  // namespace shrinkgraph
