#include "people/between.h"

namespace shrinkgraph {
namespace {

// Each mean is taken to carry noise of this variance. That keeps the network within double
// precision where the means are all alike, or where columns are copies.
constexpr double kMeanJitter = 1e-6;

}  // namespace

BetweenNetwork::BetweenNetwork(Panel& panel) : panel_(panel) {
  const Index count = panel.model.subject_count;
  const auto dof = static_cast<double>(count - 1);
  const auto attempt = [this, dof](const double* proposal, double log_ratio) {
    const double misfit =
        misfit_change(panel_.kernels, p_, scatter_.data(), omega_.data(), proposal);
    const double hurdle = std::log(panel_.random.uniform()) - log_ratio + misfit;
    return sweep_->try_matrix(proposal, 2.0 * hurdle / dof);
  };
  const Pairs pairs{omega_.data(), tau_.data(), weights_.data()};
  PriorContext context{no_settings_,  true,         global_scale_, p_,     count,
                       panel.kernels, panel.random, team_,         attempt};
  context.pairs = pairs;
  prior_ = make_prior("horseshoe", context);
  const SweepState state{
      {sigma_.data(), packed_size(p_)}, {&sigma_[packed_size(p_)], p_}, {}, {}, {}};
  sweep_ = make_column_sweep({p_, panel.kernels, panel.random, *prior_, sampler_, scatter_.data(),
                              true, dof, pairs, position_, gains_, state, team_});
}

void BetweenNetwork::start() {
  for (Index j = 0; j < p_; ++j) omega_[j] = std::exp(panel_.random.uniform() - 0.5);
  global_scale_[0] = 0.1 * std::exp(2.0 * panel_.random.uniform() - 1.0);
  std::fill(tau_.begin(), tau_.end(), global_scale_[0] * global_scale_[0]);
}

void BetweenNetwork::write_precision(Dense& out) const {
  out.unpack(omega_.data());
  for (Index j = 0; j < p_; ++j) Array(out.row_data(j), p_) /= units_[j] * units_;
}

// Row j of the network is divided by a, and so is column j, with the Jacobian a^-(p + 1).
double BetweenNetwork::log_stretch_density(Index j, double log_a) const {
  double misfit = 0.0;
  for (Index i = 0; i < p_; ++i) {
    if (i != j) misfit += std::pow(omega_[packed_index(p_, i, j)], 2) / tau_[pair_index(i, j)];
  }
  const double shrinkage = std::exp(-2.0 * log_a);
  return prior_->log_diagonal_ratio(j, shrinkage * omega_[j], omega_[j]) -
         0.5 * shrinkage * misfit - static_cast<double>(p_ + 1) * log_a;
}

void BetweenNetwork::stretch(Index j, double a) {
  for (Index i = 0; i < p_; ++i) omega_[packed_index(p_, i, j)] /= a;
  omega_[j] /= a;
}

void BetweenNetwork::update(const Dense& means) {
  const auto count = static_cast<double>(means.rows());
  Array centre(recorded_, p_);
  centre = means.colwise().mean().transpose();
  Dense deviations(means.rows(), p_);
  for (Index g = 0; g < means.rows(); ++g) {
    Array(deviations.row_data(g), p_) = (ConstArray(means.row_data(g), p_) - centre) / units_;
  }
  Dense scatter(p_, p_);
  multiply(panel_.kernels, deviations.transpose(), deviations, scatter);
  scatter.diagonal().array() += count * kMeanJitter;
  scatter.pack(scatter_.data());

  sweep_->start();
  prior_->update_hyper(omega_, tau_);
  prior_->refresh_all();
  // The sweep's number decides which of its rarer moves are made.
  position_.sweep = panel_.random.below(kIdleInterval);
  for (position_.column = 0; position_.column < p_;) sweep_->step();

  factor_.factorize_packed(p_, omega_.data());
  Dense noise(1, p_);
  draw_normal(factor_, p_, panel_.random, noise.data());
  centre += units_ * ConstArray(noise.data(), p_) / std::sqrt(count);
  record();
}

void BetweenNetwork::record() {
  Buffer covariance(packed_size(p_));
  factor_.invert(covariance.data());
  Array(recorded_ + p_, p_) = units_ * ConstArray(covariance.data(), p_).sqrt();
  for (Index j = 1; j < p_; ++j) {
    for (Index i = 0; i < j; ++i) {
      const Index pair = pair_index(i, j);
      const double partial = -omega_[p_ + pair] / std::sqrt(omega_[i] * omega_[j]);
      recorded_[2 * p_ + pair] = partial;
      edges_[pair] = std::abs(partial) > panel_.model.people.edge_size ? 1.0 : 0.0;
    }
  }
}

}  // namespace shrinkgraph
