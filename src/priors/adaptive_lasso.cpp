// lambda_ij ~ Ga(shape, rate) and tau_ij | lambda_ij ~ Exp(lambda_ij^2 / 2). A lambda matters only
// through the weight of its tau, so it is not stored.
#include "priors/prior.h"

namespace shrinkgraph {
namespace {

class AdaptiveLasso final : public Prior {
 public:
  using Prior::Prior;

  // With a small shape most of the prior lies at lambdas that no data could support, so lambda is
  // proposed log-uniformly over the range that matters, and tau from its prior.
  void propose(const ConstArray& tau, Scales& proposal) override {
    const Index count = tau.size();
    const Batch log_lambda = log_lowest_ + log_range_ * random().uniforms(count);
    const Batch lambda = exp(log_lambda);
    proposal.tau = 2.0 * random().exponentials(count) / lambda.square();
    proposal.weight = shape_ * log_lambda - rate_ * lambda;
  }

  // lambda | omega ~ Ga(shape + 1, rate + |omega|), with tau integrated out; then tau.
  void refresh(const ConstArray& omega, Scales& scales) override {
    const Batch size = omega.abs();
    const Batch lambda = random().gammas(shape_ + 1.0, omega.size()) / (rate_ + size);
    scales.tau = random().laplace_variances(size, lambda);
    scales.weight = shape_ * log(lambda) - rate_ * lambda;
    for (Index k = 0; k < lambda.size(); ++k) {
      if (lambda[k] < lowest_ || lambda[k] > highest_) scales.weight[k] = kUnreachable;
    }
  }

 private:
  double shape_ = setting("shape");
  double rate_ = setting("rate");
  double highest_ = (10.0 + 2.0 * shape_) / rate_;
  double lowest_ = std::min(0.01, 1e-3 * highest_);
  double log_lowest_ = std::log(lowest_);
  double log_range_ = std::log(highest_ / lowest_);
};

const bool kRegistered = register_prior<AdaptiveLasso>("adaptive_lasso");

}  // namespace
}  // namespace shrinkgraph
