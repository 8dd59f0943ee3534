#include "chain/warm_up.h"

namespace shrinkgraph {
namespace {

constexpr Index kDensityInterval = 50;

// Where this share of the entries would join a column's joint draw, the column is drawn whole.
constexpr double kDenseShare = 0.8;

// Moves are judged after this many sweeps, and then whenever the sweeps have doubled.
constexpr Index kFirstWindow = 25;

// What a move must gain for one variable. Cliques about double the cost of a sweep, so they must do
// twice what the plain updates do. Relinks must make just one leap. Rivals add a third
// to a sweep or more, and must move this many strong links in each.
constexpr double kCliqueBar = 2.0;
constexpr double kRivalBar = 0.4;

// With fewer rows than variables, or with a point mass, links that have rivals are the slowest part
// of the whole posterior. This much is then enough, on average over the variables.
constexpr double kMeanRivalBar = 0.02;

// An idle move is seldom seen, so its gains count for more. At full weight, chance would wake it.
constexpr double kIdleWeight = 4.0;

}  // namespace

WarmUp::WarmUp(const Model& model, ChainState& state)
    : model_(model),
      state_(state),
      gains_{
          state.position.sweep < model.warmup,
          state.sums.mean.data(),
          {state.sums.squares.data(), state.sums.open_batch.data(), state.sums.covariance.data()}} {
  choose_draws();
}

// Tiles fail where most entries are dominated, or nearly as many in a column as there are rows to
// tell them apart.
bool WarmUp::wants_tiles() const {
  const double share = tuning_.dominated_share;
  return model_.sampler == "coordinate" && model_.p > kFewVariables && !tuning_.by_columns &&
         share < 0.5 && share * static_cast<double>(model_.p) < 0.4 * model_.dof;
}

void WarmUp::learn_sizes() {
  const Index p = model_.p;
  const Index sweep = state_.position.sweep;
  if (sweep % 2 != 0) return;
  const double* const omega = state_.parameters.data();
  const double share = 6.0 / static_cast<double>(sweep + 4);
  const Eigen::ArrayXd unit = ConstArray(omega, p).rsqrt();
  for (Index j = 1; j < p; ++j) {
    Array mean(&state_.sums.partial_mean[pair_count(j)], j);
    mean +=
        share * (unit[j] * unit.head(j) * ConstArray(omega + p + pair_count(j), j).abs() - mean);
  }
}

void WarmUp::judge(const Sweep& sweep, const double* scatter) {
  const Index done = state_.position.sweep;
  const Index windows = done / kFirstWindow;
  if (done % kDensityInterval == 0) judge_density(sweep, scatter);
  if (done % kFirstWindow == 0 && (windows & (windows - 1)) == 0) judge_moves();
  choose_draws();
  gains_.are_kept = done < model_.warmup;
}

void WarmUp::clear_notes() const {
  clear_gains();
  std::fill(state_.sums.partial_mean.begin(), state_.sums.partial_mean.end(), 0.0);
}

// The spacing doubles whenever the sweeps have.
bool WarmUp::is_traced() const {
  Index spacing = 1;
  while (2 * kTraceLength * spacing < state_.position.sweep) spacing *= 2;
  return !state_.warm_trace.empty() && state_.position.sweep % spacing == 0;
}

void WarmUp::trace(Span<const double> parameters) const {
  const Span<double> trace = state_.warm_trace;
  const Index p = model_.p;
  const Index width = model_.trace_width();
  double* const last = std::copy(trace.begin() + width, trace.end(), trace.begin());
  for (Index k = 0; k < width; ++k) {
    const double value = parameters[k < p ? k : pair_count(p) + k];
    last[k] = model_.is_signed(k) ? value : std::log(value);
  }
}

void WarmUp::judge_density(const Sweep& sweep, const double* scatter) {
  std::vector<double> variances(model_.p);
  sweep.read_variances(variances.data());
  Index dominated = 0;
  for (Index j = 1; j < model_.p; ++j) {
    for (Index i = 0; i < j; ++i) {
      const double strength = scatter[j] * variances[i] * state_.tau[pair_count(j) + i];
      dominated += needs_joint_draw(strength, variances[i] * state_.parameters[i]) ? 1 : 0;
    }
  }
  tuning_.dominated_share =
      static_cast<double>(dominated) / static_cast<double>(pair_count(model_.p));
}

// A run is as slow as its slowest variable, so a move stays if any one variable needs it. Among
// many tiles cliques and relinks cost next to nothing, and stay. Columns mix better than a few
// tiles, but their cliques cost far more.
void WarmUp::judge_moves() {
  const Index p = model_.p;
  const bool are_cheap = p > kLongestWholeColumn && wants_tiles();
  const auto judge = [&](Move move, const auto& bar, bool stays) {
    const double weight = tuning_.idle[move] ? kIdleWeight : 1.0;
    tuning_.idle[move] = !stays && !(weight * ConstArray(gains_.moves[move], p) > bar).any();
  };
  const auto window = static_cast<double>(std::max(kFirstWindow, state_.position.sweep / 2));
  const bool has_point_mass = prior_traits(model_.prior).has_point_mass;
  // The moves that a stiff posterior needs stay, however rarely they were seen to succeed.
  const bool is_stiff = tuning_.is_stiff(has_point_mass);
  const bool has_many_rivals = model_.dof < static_cast<double>(p) || has_point_mass;
  const double turns = tuning_.idle[kRivals] ? window / kIdleInterval : window;
  const bool pays_on_average = ConstArray(gains_.moves[kRivals], p).mean() > kMeanRivalBar * turns;
  judge(kRivals, kRivalBar * window, is_stiff || (has_many_rivals && pays_on_average));
  judge(kCliques, kCliqueBar * ConstArray(gains_.plain, p), are_cheap);
  judge(kRelinks, 0.0, are_cheap || is_stiff);
  tuning_.by_columns = p <= kLongestWholeColumn && tuning_.idle[kCliques];
  clear_gains();
}

void WarmUp::choose_draws() {
  tuning_.whole_columns = !wants_tiles() && model_.p - 1 <= kLongestWholeColumn &&
                          tuning_.dominated_share > kDenseShare;
}

void WarmUp::clear_gains() const {
  std::fill_n(gains_.plain, model_.p, 0.0);
  for (double* const sums : gains_.moves) std::fill_n(sums, model_.p, 0.0);
}

}  // namespace shrinkgraph
