// lambda_ij ~ Ga(shape, rate) and tau_ij | lambda_ij ~ Exp(lambda_ij^2 / 2). A lambda matters only
// through the weight of its tau, so it is not stored.
#include "priors/prior.h"

namespace shrinkgraph {
namespace {

class AdaptiveLasso final : public Prior {
 public:
  using Prior::Prior;

  // With a small shape most of the prior lies at lambdas that no data could support, so lambda is
  // proposed log-uniformly over the range that matters, with extra mass where edges are, and tau
  // from its prior.
  SHRINKGRAPH_FLAT void propose(const ConstArray& tau, Scales& proposal) override {
    const Index count = tau.size();
    // The inverse of a distribution function that is steeper over the slab.
    const Batch place = (log_range_ + boost_ * slab_width_) * random().uniforms(count);
    const Batch log_lambda =
        log_lowest_ + place -
        boost_ * ((place - slab_offset_) * (1.0 / (1.0 + boost_))).max(0.0).min(slab_width_);
    const Batch lambda = exp(log_lambda);
    proposal.tau = 2.0 * random().exponentials(count) / lambda.square();
    weigh(lambda, log_lambda, proposal);
  }

  // lambda | omega ~ Ga(shape + 1, rate + |omega|), with tau integrated out; then tau.
  void refresh(const ConstArray& omega, Scales& scales) override {
    const Batch size = omega.abs();
    const Batch lambda = random().gammas(shape_ + 1.0, omega.size()) / (rate_ + size);
    scales.tau = random().laplace_variances(size, lambda);
    weigh(lambda, log(lambda), scales);
    for (Index k = 0; k < lambda.size(); ++k) {
      if (lambda[k] < lowest_ || lambda[k] > highest_) scales.weight[k] = kUnreachable;
    }
  }

 private:
  void weigh(const Batch& lambda, const Batch& log_lambda, Scales& scales) const {
    const double centre = log_lowest_ + slab_offset_ + 0.5 * slab_width_;
    // 1 within the slab and 0 outside it. Eigen has no vector form of a comparison.
    const Batch inside =
        (1e300 * (0.5 * slab_width_ - (log_lambda - centre).abs())).max(0.0).min(1.0);
    scales.weight = shape_ * log_lambda - rate_ * lambda - log_boost_ * inside;
  }

  // The slab is proposed at 1 + boost times the density of the rest. That speeds the slowest edges,
  // which many variables wait for, and slows the entries near zero.
  double boost_ = context().p > 128 ? 4.0 : 2.0;
  double shape_ = setting("shape");
  double rate_ = setting("rate");
  double highest_ = (10.0 + 2.0 * shape_) / rate_;
  double lowest_ = std::min(0.01, 1e-3 * highest_);
  double log_lowest_ = std::log(lowest_);
  double log_range_ = std::log(highest_ / lowest_);
  // The slab, from lambda = 0.3 to 30, on the log scale and within the range.
  double slab_offset_ = std::min(std::log(0.3) - log_lowest_, log_range_);
  double slab_width_ = std::min(std::log(100.0), log_range_ - slab_offset_);
  double log_boost_ = std::log(1.0 + boost_);
};

const bool kAdaptiveLassoRegistered = register_prior<AdaptiveLasso>("adaptive_lasso");

}  // namespace
}  // namespace shrinkgraph
