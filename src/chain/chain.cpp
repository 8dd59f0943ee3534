#include "chain/chain.h"

#include "chain/recorder.h"

namespace shrinkgraph {
namespace {

// Sigma is rebuilt from Omega this often, and after every sweep while its drift is not small. A
// drift above kFatalDrift means that the sweep before it cannot be trusted.
constexpr Index kRebuildInterval = 20;
constexpr double kSmallDrift = 1e-8;
constexpr double kFatalDrift = 1e-2;

// Under this many variables a sweep is so short that reading the clock for each column would show.
constexpr Index kQuickSweep = 64;

std::unique_ptr<Sampler> make_sampler(const std::string& name, const SamplerContext& context) {
  if (name == "coordinate") return make_coordinate_sampler(context);
  if (name == "hrs") return make_hit_and_run_sampler(context);
  if (name == "bgs") return make_block_gibbs_sampler(context);
  throw std::invalid_argument("unknown sampler: " + name);
}

}  // namespace

Chain::Chain(const Model& model, const ChainState& state)
    : model_(model),
      p_(model.p),
      state_(state),
      random_(*model.kernels),
      covariance_(p_, *model.kernels),
      factor_(p_, *model.kernels),
      column_(p_),
      prior_(make_prior(model.prior, prior_context())),
      sampler_(make_sampler(model.sampler, {p_, *model.kernels, random_, *prior_, covariance_,
                                            state_.position.tuning})) {
  random_.load(state.random.data());
  covariance_.load(state.sigma_base.data(), state.sigma_pending.data());
  if (!model.data.empty()) augmentation_.emplace(model, state, random_).load();
}

PriorContext Chain::prior_context() {
  return {
      model_.prior_settings,
      state_.parameters.slice(packed_size(p_), model_.hyper_count),
      p_,
      model_.rows,
      *model_.kernels,
      random_,
      [this](const double* proposal, double log_ratio) { return try_omega(proposal, log_ratio); }};
}

void Chain::start(std::uint32_t seed, std::uint32_t stream, Span<const double> init) {
  random_.seed(seed, stream);
  for (double& hyper : state_.parameters.slice(packed_size(p_), model_.hyper_count)) {
    hyper *= std::exp(2.0 * random_.uniform() - 1.0);
  }
  std::fill(state_.tau.begin(), state_.tau.end(), 1.0);
  if (augmentation_) {
    augmentation_->start();
    augmentation_->load();
  }
  if (init.empty()) {
    start_apart();
  } else {
    std::copy(init.begin(), init.end(), diagonal());
  }
  factor_.factorize_packed(p_, diagonal());
  covariance_.rebuild(factor_, state_.sigma_base.data());
}

// The diagonal is scattered around its posterior mean under independence. No partial correlation
// exceeds 1 / (2 p) in size, which makes the matrix diagonally dominant after scaling.
void Chain::start_apart() {
  for (Index j = 0; j < p_; ++j) {
    diagonal()[j] = std::exp(random_.uniform() - 0.5) * (degrees_of_freedom() + 2.0) /
                    (scatter()[j] + 2.0 * prior_->diagonal_rate());
    for (Index i = 0; i < j; ++i) {
      pairs()[pair_count(j) + i] = (random_.uniform() - 0.5) / static_cast<double>(p_) *
                                   std::sqrt(diagonal()[i] * diagonal()[j]);
    }
  }
}

void Chain::advance(Index sweeps, Clock::time_point deadline) {
  Position& position = state_.position;
  while (position.sweep < sweeps) {
    update_column(position.column);
    if (++position.column == p_) finish_sweep();
    if ((p_ >= kQuickSweep || position.column == 0) && Clock::now() >= deadline) return;
  }
}

void Chain::save() const {
  random_.save(state_.random.data());
  covariance_.save(state_.sigma_base.data(), state_.sigma_pending.data());
}

double Chain::sweeps_done() const {
  return static_cast<double>(position().sweep) +
         static_cast<double>(position().column) / static_cast<double>(p_);
}

const double* Chain::scatter() const {
  return augmentation_ ? augmentation_->scatter() : model_.scatter.data();
}

double Chain::degrees_of_freedom() const {
  return static_cast<double>(model_.centred ? model_.rows - 1 : model_.rows);
}

void Chain::update_column(Index i) {
  Column& column = column_;
  Position& position = state_.position;
  column.index = i;
  column.c = scatter()[i] + 2.0 * prior_->diagonal_rate();
  read_column(pairs(), p_, i, column.beta.data());
  read_column(scatter() + p_, p_, i, column.s.data());
  read_column(state_.tau.data(), p_, i, column.tau.data());
  read_column(state_.weight.data(), p_, i, column.weight.data());
  column.gamma = covariance_.detach(i, column.v.data(), column.a_diagonal.data());

  const Moved moved = sampler_->update(column, position.sweep, position.sweep < model_.warmup);

  // The matrix with the new beta, before gamma is drawn, is positive definite exactly when its
  // Schur complement is positive.
  const double quadratic = model_.kernels->dot(column.beta.data(), column.v.data(), p_);
  if (!std::isfinite(quadratic)) throw PrecisionLost();
  const double corner = moved == Moved::kNothingElse ? diagonal()[i] : column.gamma + quadratic;
  if (!(corner > quadratic)) ++position.pd_violations;

  const double gamma = random_.gamma(0.5 * degrees_of_freedom() + 1.0) * 2.0 / column.c;
  diagonal()[i] = gamma + quadratic;
  write_column(column.beta.data(), p_, i, pairs());
  covariance_.attach(i, column.v.data(), gamma);

  if (sampler_->refreshes_each_column()) {
    refresh_scales(column.beta.data(), p_, column.tau.data(), column.weight.data());
  } else if (moved != Moved::kDiagonalAndScales) {
    return;
  }
  write_column(column.tau.data(), p_, i, state_.tau.data());
  write_column(column.weight.data(), p_, i, state_.weight.data());
}

void Chain::refresh_scales(const double* omega, Index size, double* tau, double* weight) {
  for_each_batch(size, [&](Index start, Index count) {
    Scales scales{Array(tau + start, count), Array(weight + start, count)};
    prior_->refresh(ConstArray(omega + start, count), scales);
  });
}

// The log likelihood is (n log det Omega - tr(S Omega)) / 2. An accepted move costs a new inverse.
bool Chain::try_omega(const double* proposal, double log_ratio) {
  const auto log_likelihood = [&](const double* omega) {
    factor_.factorize_packed(p_, omega);
    return 0.5 * degrees_of_freedom() * factor_.log_determinant() -
           model_.kernels->dot(scatter() + p_, omega + p_, pair_count(p_));
  };
  const double hurdle = log_likelihood(diagonal()) + std::log(random_.uniform()) - log_ratio;
  try {
    if (!(log_likelihood(proposal) > hurdle)) return false;
  } catch (const PrecisionLost&) {
    return false;  // the proposal is not positive definite
  }
  std::copy_n(proposal, packed_size(p_), diagonal());
  covariance_.rebuild(factor_, state_.sigma_base.data());
  return true;
}

void Chain::finish_sweep() {
  Position& position = state_.position;
  position.column = 0;
  ++position.sweep;

  const bool has_hyper = model_.hyper_count > 0;
  if (has_hyper) prior_->update_hyper(state_.parameters.slice(0, packed_size(p_)), state_.tau);
  if (has_hyper || !sampler_->refreshes_each_column()) {
    refresh_scales(pairs(), pair_count(p_), state_.tau.data(), state_.weight.data());
  }

  const bool rebuild = position.sweep >= position.next_rebuild;
  if (rebuild || augmentation_) factor_.factorize_packed(p_, diagonal());
  if (rebuild) rebuild_covariance();
  if (augmentation_) augmentation_->update(factor_);

  if (position.sweep <= model_.warmup) return;
  record_sweep(model_, state_, position.sweep - model_.warmup, prior_->inclusion_cutoff());
  covariance_.add_to(augmentation_ ? augmentation_->covariance_factor() : 1.0,
                     state_.sums.covariance.data());
}

void Chain::rebuild_covariance() {
  Position& position = state_.position;
  const double drift = covariance_.rebuild(factor_, state_.sigma_base.data());
  if (drift > kFatalDrift) throw PrecisionLost();
  position.drift = std::max(position.drift, drift);
  position.next_rebuild = position.sweep + (drift < kSmallDrift ? kRebuildInterval : 1);
}

}  // namespace shrinkgraph
