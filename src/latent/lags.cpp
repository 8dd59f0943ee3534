#include "latent/lags.h"

namespace shrinkgraph {
namespace {

constexpr double kFactorScale = 0.1;

}  // namespace

Lags::Lags(const Model& model, const ChainState& state, Random& random,
           EffectLikelihood& likelihood)
    : model_(model),
      random_(random),
      likelihood_(likelihood),
      effects_(&state.parameters[model.effect_index()]),
      state_(state.lag_prior) {
  const ConstArray factor(model_.series.factor.data(), p_);
  const ConstArray spreads(model_.series.spreads.data(), p_);
  factor_in_ = factor / spreads;
  factor_out_ = factor * spreads;
  // The data resolve an effect to a variance of about 1 / information.
  const auto information =
      static_cast<Index>(static_cast<double>(model_.rows) * spreads.square().mean()) + 1;
  for (Index lag = 0; lag < model_.series.lags; ++lag) {
    for (const Term scale : {kOwnScale, kCrossScale}) {
      const auto attempt = [this, lag, scale](const double* proposal, double log_ratio) {
        return try_deviations(lag, scale, proposal, log_ratio);
      };
      const Span<double> hyper(&term(lag, scale), 1);
      horseshoes_.push_back(make_prior("horseshoe", {no_settings_, false, hyper, 0, information,
                                                     *model_.kernels, random_, team_, attempt}));
    }
  }
}

// The effects start at zero, and the scales apart.
void Lags::start() {
  std::fill_n(effects_, size_, 0.0);
  for (Index lag = 0; lag < model_.series.lags; ++lag) {
    const double spread = std::exp(2.0 * random_.uniform() - 1.0);
    term(lag, kFactorTau) = kFactorScale * kFactorScale;
    term(lag, kOwnScale) = 0.05 * spread;
    term(lag, kCrossScale) = 0.2 * spread / static_cast<double>(p_);
    Array tau(&state_[lag * p_ * p_], p_ * p_);
    tau = std::pow(term(lag, kCrossScale), 2);
    tau.head(p_) = std::pow(term(lag, kOwnScale), 2);
  }
}

// From the order of tau to the effects on outcome j, and back.
void Lags::gather(const double* grouped, Index j, double* out) const {
  for (const double* const end = grouped + size_; grouped < end; grouped += p_ * p_, out += p_) {
    const double* const others = grouped + p_ + j * (p_ - 1);
    std::copy_n(others, j, out);
    out[j] = grouped[j];
    std::copy_n(others + j, p_ - 1 - j, out + j + 1);
  }
}

void Lags::ungather(const double* values, Index j, double* grouped) const {
  for (const double* const end = grouped + size_; grouped < end; grouped += p_ * p_, values += p_) {
    double* const others = grouped + p_ + j * (p_ - 1);
    std::copy_n(values, j, others);
    grouped[j] = values[j];
    std::copy_n(values + j + 1, p_ - 1 - j, others + j);
  }
}

// Adds `sign` times outcome j's part of a I + c u w'.
void Lags::add_common_terms(Index j, double sign, double* values) const {
  for (Index lag = 0; lag < model_.series.lags; ++lag) {
    Array(values + lag * p_, p_) += sign * term(lag, kFactor) * factor_out_[j] * factor_in_;
    values[lag * p_ + j] += sign * term(lag, kIdentity);
  }
}

void Lags::update() {
  for (Index j = 0; j < p_; ++j) {
    add_common_terms(j, -1.0, effects_ + j * width_);
    ungather(effects_ + j * width_, j, deviations_.data());
  }
  update_scales();
  for (Index j = 0; j < p_; ++j) scan_outcome(j);
  for (Index lag = 0; lag < model_.series.lags; ++lag) {
    draw_identity(lag);
    draw_factor(lag);
  }
  for (Index j = 0; j < p_; ++j) {
    gather(deviations_.data(), j, effects_ + j * width_);
    add_common_terms(j, 1.0, effects_ + j * width_);
  }
}

// Each horseshoe moves its global scale, draws tau afresh, and proposes others for the scan.
void Lags::update_scales() {
  Index first = 0;
  for (std::size_t group = 0; group < horseshoes_.size(); ++group) {
    Prior& prior = *horseshoes_[group];
    const Index size = group % 2 == 0 ? p_ : p_ * (p_ - 1);
    prior.update_hyper({&deviations_[first], size}, state_.slice(first, size));
    for_each_batch(size, [&](Index start, Index count) {
      const Index at = first + start;
      Scales scales{Array(&state_[at], count), Array(&weights_[at], count)};
      prior.refresh(ConstArray(&deviations_[at], count), scales);
      Scales proposal{Array(&proposed_tau_[at], count), Array(&proposed_weights_[at], count)};
      prior.propose(ConstArray(&state_[at], count), proposal);
    });
    first += size;
  }
}

void Lags::scan_outcome(Index j) {
  const auto gathered = [&](Index place, const double* grouped) {
    double* const vector = &vectors_[place * wide(width_)];
    gather(grouped, j, vector);
    return vector;
  };
  const OutcomeScan effects{j,
                            gathered(0, proposed_tau_.data()),
                            gathered(1, proposed_weights_.data()),
                            gathered(2, state_.data()),
                            gathered(3, weights_.data()),
                            gathered(4, deviations_.data())};
  likelihood_.scan(effects);
  ungather(effects.tau, j, state_.data());
  ungather(effects.beta, j, deviations_.data());
}

// a is drawn given D, which mixes well where D is small, and then given the own effects a + D_jj,
// which does where it is not.
void Lags::draw_identity(Index lag) {
  double& a = term(lag, kIdentity);
  const Parabola fit = likelihood_.along_diagonal(lag, Eigen::ArrayXd::Ones(p_));
  const double precision = fit.curvature + 1.0;
  const double step = (fit.slope - a) / precision + random_.normal() / std::sqrt(precision);
  likelihood_.move(step);
  a += step;

  Array own(&deviations_[lag * p_ * p_], p_);
  const ConstArray tau(&state_[lag * p_ * p_], p_);
  const double total = tau.inverse().sum() + 1.0;
  const double shift = ((own / tau).sum() - a) / total + random_.normal() / std::sqrt(total);
  own -= shift;
  a += shift;
}

// tau is proposed from its prior with c integrated out, and c is then drawn.
void Lags::draw_factor(Index lag) {
  const Parabola fit = likelihood_.along_outer(lag, factor_in_, factor_out_);
  double& c = term(lag, kFactor);
  double& tau = term(lag, kFactorTau);
  const double q = fit.curvature;
  const double h = fit.slope + q * c;
  const double proposal = std::pow(kFactorScale * random_.cauchys(1)[0], 2);
  if (random_.accepts(log_marginal(q, h, proposal) - log_marginal(q, h, tau))) {
    tau = proposal;
  }
  const double variance = effect_variance(q, tau);
  const double step = h * variance + std::sqrt(variance) * random_.normal() - c;
  likelihood_.move(step);
  c += step;
}

// The entries of D that have this global `scale`.
bool Lags::try_deviations(Index lag, Term scale, const double* proposal, double log_ratio) {
  const bool are_own = scale == kOwnScale;
  Array current(&deviations_[lag * p_ * p_ + (are_own ? 0 : p_)], are_own ? p_ : p_ * (p_ - 1));
  const ConstArray proposed(proposal, current.size());
  const Eigen::ArrayXd change = proposed - current;
  const Parabola fit =
      are_own ? likelihood_.along_diagonal(lag, change) : likelihood_.along_others(lag, change);
  if (!random_.accepts(log_ratio + fit.slope - 0.5 * fit.curvature)) return false;
  likelihood_.move(1.0);
  current = proposed;
  return true;
}

}  // namespace shrinkgraph
