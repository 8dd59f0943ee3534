#include "people/own_effects.h"

#include "random/slice.h"

namespace shrinkgraph {
namespace {

// Of the half-normal prior of each sd.
constexpr double kSpreadScale = 0.25;

}  // namespace

OwnEffects::OwnEffects(Panel& panel, const ChainState& state)
    : panel_(panel), lags_(panel.model, state, panel.random, *this) {
  for (Index g = 0; g < count_; ++g) {
    people_.push_back(
        {panel.people[g].omega, stacks_[0][g], stacks_[1][g], stacks_[2][g], stacks_[3][g]});
  }
}

void OwnEffects::start() {
  lags_.start();
  for (Index lag = 0; lag < panel_.lags; ++lag) {
    for (const bool is_own : {true, false})
      spread(lag, is_own) = 0.05 * std::exp(random_.uniform() - 0.5);
  }
}

void OwnEffects::update() {
  read_sums();
  lags_.update();
  for (Index lag = 0; lag < panel_.lags; ++lag) {
    for (const bool is_own : {true, false}) draw_spread(lag, is_own);
  }
  for (Index g = 0; g < count_; ++g) {
    Person& person = panel_.people[g];
    Eigen::Map<ByRows>(person.effects, p_, width_) = population_ + people_[g].deviations;
    panel_.refresh_own(person);
  }
}

void OwnEffects::read_sums() {
  Dense centred(panel_.widest, panel_.widest);
  for (Index g = 0; g < count_; ++g) {
    const Person& person = panel_.people[g];
    const Equation& equation = person.own();
    Own& own = people_[g];
    own.deviations = Eigen::Map<const ByRows>(person.effects, p_, width_) - population_;
    equation.write_centred(person.mu, centred);
    own.gram = centred.block(p_, p_, width_, width_);
    for (Index k = 0; k < width_; ++k) grams_.row(g).segment(k * width_, width_) = own.gram.row(k);
    for (Index j = 0; j < p_; ++j) {
      const double* const moments = equation.moments.row_data(j);
      for (Index first = 0; first < width_; first += p_) {
        Array(own.residual.row_data(j) + first, p_) =
            ConstArray(moments + p_ + first, p_) -
            moments[panel_.widest - 1] * ConstArray(person.mu, p_);
      }
    }
  }
}

void OwnEffects::scan(const OutcomeScan& effects) {
  const Index j = effects.outcome;
  Dense gradient(1, width_);
  for (Index g = 0; g < count_; ++g) {
    multiply(panel_.kernels, people_[g].omega.middleRows(j, 1), people_[g].residual, gradient);
    gradients_.row(g) = gradient.row(0);
    deviations_.row(g) = people_[g].deviations.row(j);
    precisions_[g] = people_[g].omega(j, j);
  }
  moved_ = 0.0;
  for (Index k = 0; k < width_; ++k) scan_effect(effects, k);
  for (Index g = 0; g < count_; ++g) {
    people_[g].residual.row(j) -= moved_.row(g).matrix();
    people_[g].deviations.row(j) = deviations_.row(g);
  }
}

// Subject g's likelihood of beta + d_g has the curvature q_g and the slope h_g at zero. With each
// d_g integrated out at the variance v, beta has
//   q = sum q_g / (1 + q_g v),   h = sum h_g / (1 + q_g v).
void OwnEffects::scan_effect(const OutcomeScan& effects, Index k) {
  const Index j = effects.outcome;
  const double before = effects.beta[k];
  q_ = precisions_ * grams_.col(k * width_ + k);
  h_ = gradients_.col(k) - precisions_ * moved_.col(k) + q_ * (before + deviations_.col(k));
  const double v = std::pow(spread(k / p_, k % p_ == j), 2);
  shrinkage_ = (1.0 + v * q_).inverse();
  const double q = (shrinkage_ * q_).sum();
  const double h = (shrinkage_ * h_).sum();
  scores_[j * width_ + k] = h - q * before;

  const double proposed = log_marginal(q, h, effects.new_tau[k]) + effects.new_weight[k];
  if (random_.accepts(proposed - log_marginal(q, h, effects.tau[k]) - effects.weight[k])) {
    effects.tau[k] = effects.new_tau[k];
  }
  const double variance = effect_variance(q, effects.tau[k]);
  const double beta = h * variance + std::sqrt(variance) * random_.normal();
  effects.beta[k] = beta;

  random_.fill_normals(drawn_.data(), count_);
  drawn_ = v * shrinkage_ * (h_ - beta * q_) + (v * shrinkage_).sqrt() * drawn_;
  steps_ = beta - before + drawn_ - deviations_.col(k);
  deviations_.col(k) = drawn_;
  for (Index other = 0; other < width_; ++other)
    moved_.col(other) += steps_ * grams_.col(k * width_ + other);
}

void OwnEffects::add_parabola(Index lag, Own& own, Parabola& total) {
  multiply(panel_.kernels, change_, own.gram.middleRows(lag * p_, p_), own.gram_change);
  multiply(panel_.kernels, own.omega, change_, omega_change_);
  total.slope += omega_change_.cwiseProduct(own.residual.middleCols(lag * p_, p_)).sum();
  total.curvature += omega_change_.cwiseProduct(own.gram_change.middleCols(lag * p_, p_)).sum();
}

// The D_g stay as they are, so every B_g moves with B.
Parabola OwnEffects::along_change(Index lag) {
  Parabola total;
  for (Own& own : people_) add_parabola(lag, own, total);
  return total;
}

Parabola OwnEffects::along_diagonal(Index lag, const Eigen::ArrayXd& change) {
  change_.setZero();
  change_.diagonal() = change;
  return along_change(lag);
}

Parabola OwnEffects::along_outer(Index lag, const Eigen::ArrayXd& in, const Eigen::ArrayXd& out) {
  for (Index j = 0; j < p_; ++j) Array(change_.row_data(j), p_) = out[j] * in;
  return along_change(lag);
}

Parabola OwnEffects::along_others(Index lag, const Eigen::ArrayXd& change) {
  for (Index j = 0; j < p_; ++j) spread_others(change, p_, j, change_.row_data(j));
  return along_change(lag);
}

void OwnEffects::move(double step) {
  for (Own& own : people_) own.residual -= step * own.gram_change;
}

// The sd is drawn given the deviations, which mixes well where the rows show them. Then it is
// multiplied by a, with the deviations carried along, which does where they do not. The product has
// a normal prior, if its sign is kept.
void OwnEffects::draw_spread(Index lag, bool is_own) {
  const auto read_deviations = [&](const Own& own) {
    const auto all = own.deviations.middleCols(lag * p_, p_);
    if (is_own) {
      change_.setZero();
      change_.diagonal() = all.diagonal();
    } else {
      change_ = all;
      change_.diagonal().setZero();
    }
  };
  Parabola fit;
  double squares = 0.0;
  for (Own& own : people_) {
    read_deviations(own);
    squares += change_.squaredNorm();
    add_parabola(lag, own, fit);
  }

  double& sd = spread(lag, is_own);
  const auto entries = static_cast<double>(count_ * p_ * (is_own ? 1 : p_ - 1));
  const auto log_density = [&](double log_sd) {
    const double variance = std::exp(2.0 * log_sd);
    return (1.0 - entries) * log_sd -
           0.5 * (squares / variance + variance / (kSpreadScale * kSpreadScale));
  };
  sd = std::exp(slice_step(std::log(sd), 5.0 / std::sqrt(entries), log_density, random_));

  const double precision = fit.curvature + std::pow(sd / kSpreadScale, 2);
  const double a =
      (fit.slope + fit.curvature) / precision + random_.normal() / std::sqrt(precision);
  sd *= std::abs(a);
  move(a - 1.0);
  for (Own& own : people_) {
    read_deviations(own);
    own.deviations.middleCols(lag * p_, p_) += (a - 1.0) * change_;
  }
}

}  // namespace shrinkgraph
