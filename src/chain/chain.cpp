#include "chain/chain.h"

#include "chain/inclusion.h"
#include "chain/recorder.h"
#include "people/multilevel.h"
#include "sweeps/clusters.h"

namespace shrinkgraph {
namespace {

// How often warm-up chooses each variable's neighbours anew.
constexpr Index kLearningInterval = 10;

// See PriorContext::is_starting.
constexpr Index kStartingSweeps = 25;

// Scans move the scales too, so a fresh draw of them all adds little but its cost.
constexpr Index kRefreshInterval = 2;

// With fewer variables than this for each, threads would mostly wait for each other.
constexpr Index kVariablesForThread = 150;

// Copies the entries of `pairs` that are not known zeros, and the other way round.
std::vector<double> without_zeros(const double* all, Index lead, const Model& model) {
  std::vector<double> free(all, all + lead);
  const std::int32_t* zero = model.zeros.begin();
  for (Index pair = 0; pair < pair_count(model.p); ++pair) {
    if (zero != model.zeros.end() && *zero == pair) {
      ++zero;
    } else {
      free.push_back(all[lead + pair]);
    }
  }
  return free;
}

void with_zeros(const double* free, Index lead, const Model& model, double* all) {
  std::copy_n(free, lead, all);
  free += lead;
  const std::int32_t* zero = model.zeros.begin();
  for (Index pair = 0; pair < pair_count(model.p); ++pair) {
    const bool known = zero != model.zeros.end() && *zero == pair;
    all[lead + pair] = known ? 0.0 : *free++;
    if (known) ++zero;
  }
}

}  // namespace

Chain::Chain(const Model& model, const ChainState& state)
    : model_(model),
      p_(model.p),
      state_(state),
      random_(*model.kernels),
      prior_(make_prior(model.prior, prior_context())) {
  random_.load(state.random.data());
  if (!model.data.empty()) {
    const auto make = model.is_multilevel() ? make_multilevel_model : make_shared_model;
    augmentation_ = make(model, state, random_, *prior_);
    if (random_.is_seeded()) augmentation_->load();
  }
  make_sweep();
  sweep_->load();
  // Before format 7, a sweep by columns learned none.
  if (random_.is_seeded() && state.sweep.affinity[0] == 0.0)
    learn_neighbours(sweep_context(), warm_up_.sizes());
}

PriorContext Chain::prior_context() {
  return {
      model_.prior_settings,
      model_.learns_rates,
      state_.parameters.slice(packed_size(p_), model_.hyper_count),
      p_,
      model_.rows,
      *model_.kernels,
      random_,
      team_,
      [this](const double* proposal, double log_ratio) { return try_omega(proposal, log_ratio); },
      [this] { return position().sweep <= kStartingSweeps; },
      state_.prior_state,
      state_.pairs(),
      model_.edge_size,
      model_.terms,
      [this] { return scatter(); },
      [this] { return position().sweep <= model_.warmup ? position().sweep : 0; }};
}

SweepContext Chain::sweep_context() {
  return {p_,
          *model_.kernels,
          random_,
          *prior_,
          model_.sampler,
          scatter(),
          augmentation_ != nullptr,
          model_.dof,
          state_.pairs(),
          state_.position,
          warm_up_.gains(),
          state_.sweep,
          team_};
}

const double* Chain::scatter() const {
  return augmentation_ ? augmentation_->scatter() : model_.scatter.data();
}

void Chain::make_sweep() {
  tiled_ = warm_up_.wants_tiles();
  sweep_ = tiled_ ? make_tiled_sweep(sweep_context()) : make_column_sweep(sweep_context());
}

void Chain::start_sweep() {
  learn_neighbours(sweep_context(), warm_up_.sizes());
  sweep_->start();
}

// Scales start at 1, as in the paper. For the exact samplers they also cover a large `init`.
void Chain::start(std::uint32_t seed, std::uint32_t stream, Span<const double> init) {
  random_.seed(seed, stream);
  for (double& hyper : state_.parameters.slice(packed_size(p_), model_.hyper_count)) {
    hyper *= prior_->hyper_start_factor() * std::exp(2.0 * random_.uniform() - 1.0);
  }
  if (augmentation_) {
    augmentation_->start();
    augmentation_->load();
  }
  if (init.empty()) {
    start_apart();
  } else {
    std::copy(init.begin(), init.end(), omega());
  }
  Array tau(state_.tau.data(), state_.tau.size());
  tau = 1.0;
  if (model_.sampler != "hrs") tau = ConstArray(omega() + p_, tau.size()).square().max(1.0);
  for (const std::int32_t pair : model_.zeros) omega()[p_ + pair] = tau[pair] = 0.0;
  prior_->start();
  // Tiles visit most entries once, after which many scales would still be 1 and mislead the prior.
  if (tiled_ && model_.hyper_count > 0) prior_->refresh_all();
  start_sweep();
}

// The diagonal is scattered around its posterior mean under independence. No partial correlation
// exceeds 1 / (2 p) in size, which makes the matrix diagonally dominant after scaling.
void Chain::start_apart() {
  const double rate = prior_->fixed_rate();
  for (Index j = 0; j < p_; ++j) {
    omega()[j] =
        std::exp(random_.uniform() - 0.5) * (model_.dof + 2.0) / (scatter()[j] + 2.0 * rate);
    for (Index i = 0; i < j; ++i) {
      omega()[p_ + pair_count(j) + i] =
          (random_.uniform() - 0.5) / static_cast<double>(p_) * std::sqrt(omega()[i] * omega()[j]);
    }
  }
}

void Chain::advance(Index sweeps, Clock::time_point deadline, Index threads) {
  const Index useful = std::max<Index>(1, tiled_ ? p_ / kVariablesForThread : 1);
  team_.assist(std::min(threads, useful), [&] { take_steps(sweeps, deadline); });
}

void Chain::take_steps(Index sweeps, Clock::time_point deadline) {
  Position& position = state_.position;
  if (position.migrated && position.sweep < sweeps) {
    prior_->refresh_all();  // the scales' weights belong to other proposals
    start_sweep();
    position.migrated = false;
  }
  while (position.sweep < sweeps) {
    if (position.column < p_) sweep_->step();
    if (position.column == p_) finish_sweep();
    // A short sweep would show the cost of reading the clock for each column.
    if ((p_ >= kFewVariables || position.column == 0) && Clock::now() >= deadline) return;
  }
}

void Chain::save() const {
  random_.save(state_.random.data());
  sweep_->save();
}

double Chain::sweeps_done() const {
  return static_cast<double>(position().sweep) +
         static_cast<double>(position().column) / static_cast<double>(p_);
}

void Chain::finish_sweep() {
  Position& position = state_.position;
  const bool rests = prior_->rests() && tiled_ && is_short_sweep(p_, position.sweep);
  position.column = 0;
  ++position.sweep;
  const bool warms_up = position.sweep <= model_.warmup;
  if (warms_up) warm_up_.learn_sizes();
  if (warms_up && position.sweep % kLearningInterval == 0) {
    learn_neighbours(sweep_context(), warm_up_.sizes());
  }

  const bool has_hyper = !rests && model_.hyper_count > 0;
  sweep_->close(augmentation_ || (has_hyper && prior_->tries_omega()));
  if (has_hyper) update_hyper();
  // Where the weights of Student-t rows move the scales, the refresh has to wait for that.
  const bool late = model_.learns_rates && model_.heavy_tailed() && prior_->hyper_power() != 0.0;
  if (!rests && !late && needs_refresh()) prior_->refresh_all();
  if (augmentation_) augmentation_->update(*sweep_);
  sweep_->open();

  if (!warms_up) record();
  if (warms_up && warm_up_.is_traced()) warm_up_.trace(report().parameters);
  if (augmentation_) {
    augmentation_->rescale(*sweep_);
    augmentation_->load();
  }
  if (late) prior_->refresh_all();
  if (warms_up) warm_up_.judge(*sweep_, scatter());
  if (tiled_ != warm_up_.wants_tiles()) {
    make_sweep();
    start_sweep();
  }
}

// A prior that is the same for all pairs sees only the entries that are free.
bool Chain::hides_zeros() const { return !model_.zeros.empty() && !prior_->has_means(); }

void Chain::update_hyper() {
  if (!hides_zeros()) {
    prior_->update_hyper({omega(), packed_size(p_)}, state_.tau);
    return;
  }
  const std::vector<double> entries = without_zeros(omega(), p_, model_);
  std::vector<double> tau = without_zeros(state_.tau.data(), 0, model_);
  const auto free = static_cast<Index>(tau.size());
  prior_->update_hyper({entries.data(), p_ + free}, {tau.data(), free});
  with_zeros(tau.data(), 0, model_, state_.tau.data());
}

// The log likelihood is (n log det Omega - tr(S Omega)) / 2.
bool Chain::try_omega(const double* proposal, double log_ratio) {
  std::vector<double> whole;
  if (hides_zeros()) {
    whole.resize(packed_size(p_));
    with_zeros(proposal, p_, model_, whole.data());
    proposal = whole.data();
  }
  const double misfit = misfit_change(*model_.kernels, p_, scatter(), omega(), proposal);
  const double hurdle = std::log(random_.uniform()) - log_ratio + misfit;
  return sweep_->try_matrix(proposal, 2.0 * hurdle / model_.dof);
}

// The first sweep is followed by one, which gives the scales their weights.
bool Chain::needs_refresh() const {
  if (prior_->variable_scales() != nullptr) return false;
  if (model_.hyper_count > 0 || model_.sampler == "bgs") return true;
  return model_.sampler == "coordinate" &&
         (position().tuning.whole_columns || position().sweep % kRefreshInterval == 1);
}

Chain::Reported Chain::report() {
  Reported out{state_.parameters, state_.latent, std::vector<double>(p_, 1.0)};
  if (!augmentation_) return out;
  reported_.resize(out.parameters.size() + out.latent.size());
  out.parameters = {reported_.data(), out.parameters.size()};
  out.latent = {out.parameters.end(), out.latent.size()};
  std::copy(state_.parameters.begin(), state_.parameters.end(), out.parameters.begin());
  std::copy(state_.latent.begin(), state_.latent.end(), out.latent.begin());
  augmentation_->report(*sweep_, out.parameters, out.latent, out.units.data());
  return out;
}

void Chain::record() {
  const Index kept = position().sweep - model_.warmup;
  if (kept == 1) warm_up_.clear_notes();
  const auto [parameters, latent, units] = report();
  record_sweep(model_, state_, parameters, latent, kept, team_);
  record_inclusion(model_, state_, *prior_, *sweep_, scatter(), kept);
  sweep_->add_covariance(units.data(), state_.sums.covariance.data());
}

}  // namespace shrinkgraph
