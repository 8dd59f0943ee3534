#include "chain/inclusion.h"

namespace shrinkgraph {
namespace {

// Odds beyond the exponential of this would overflow.
constexpr double kLargestLogOdds = 600.0;

// c for each column. A learned rate is drawn from a generator of its own, so that what is recorded
// does not change the chain.
Eigen::ArrayXd column_rates(const Model& model, const double* omega, const Prior& prior,
                            const double* scatter, Index kept) {
  Random random(*model.kernels);
  random.seed(static_cast<std::uint32_t>(kept), 0);
  Eigen::ArrayXd c(model.p);
  for (Index j = 0; j < model.p; ++j)
    c[j] = scatter[j] + 2.0 * prior.draw_rate(j, omega[j], random);
  return c;
}

}  // namespace

void record_inclusion(const Model& model, const ChainState& state, const Prior& prior,
                      const Sweep& sweep, const double* scatter, Index kept) {
  const std::optional<SpikeAndSlab> parts = prior.spike_and_slab();
  if (!parts || state.sums.inclusion.empty() || kept % 2 == 0) return;
  const Index p = model.p;
  const double* const omega = state.parameters.data();
  const Eigen::ArrayXd units = Eigen::ArrayXd::Ones(p);
  Eigen::ArrayXd sigma = Eigen::ArrayXd::Zero(packed_size(p));
  sweep.add_covariance(units.data(), sigma.data());
  const Eigen::ArrayXd c = column_rates(model, omega, prior, scatter, kept);
  const Eigen::ArrayXd c_over_variance = c / sigma.head(p);
  const bool in_column_j = kept % 4 == 1;

  for (Index j = 1; j < p; ++j) {
    for_each_batch(j, [&](Index start, Index count) {
      const Index pair = pair_count(j) + start;
      const ConstArray covariance(&sigma[p + pair], count);
      Batch pull(count);  // c Sigma_ij / Sigma_jj
      Batch q(count);
      if (in_column_j) {
        pull = c_over_variance[j] * covariance;
        q = c[j] * sigma.segment(start, count) - pull * covariance;
      } else {
        pull = c_over_variance.segment(start, count) * covariance;
        q = sigma[j] * c.segment(start, count) - pull * covariance;
      }
      q = q.max(0.0);
      const Batch h =
          q * ConstArray(omega + p + pair, count) - ConstArray(scatter + p + pair, count) + pull;
      const Batch slab_shrinkage = 1.0 / (1.0 + q * parts->slab_variance);
      const Batch spike_spread = 1.0 + q * parts->spike_variance;
      const Batch gain =
          parts->slab_variance * slab_shrinkage - parts->spike_variance / spike_spread;
      Batch odds = (0.5 * h.square() * gain).min(kLargestLogOdds);
      model.kernels->exp(odds.data(), count);
      odds *= parts->odds * (spike_spread * slab_shrinkage).sqrt();
      const Batch spike = 1.0 / (1.0 + odds);
      Array(&state.sums.inclusion[pair], count) += odds * spike;
      Array(&state.sums.inclusion[pair_count(p) + pair], count) += spike;
    });
  }
  for (const std::int32_t pair : model.zeros) state.sums.inclusion[pair] = 0.0;
}

}  // namespace shrinkgraph
