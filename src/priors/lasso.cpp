// One lambda for all entries: tau_ij ~ Exp(lambda^2 / 2) and omega_ii ~ Exp(lambda).
#include "priors/prior.h"

namespace shrinkgraph {
namespace {

class Lasso final : public Prior {
 public:
  using Prior::Prior;

  double fixed_rate() const override { return lambda_; }

  void propose(const ConstArray& tau, Scales& proposal) override {
    proposal.tau = random().exponentials(tau.size()) * (2.0 / (lambda_ * lambda_));
    proposal.weight = 0.0;
  }

  void refresh(const ConstArray& omega, Scales& scales) override {
    scales.tau = random().laplace_variances(omega.abs(), Batch::Constant(omega.size(), lambda_));
    scales.weight = 0.0;
  }

  // lambda | Omega ~ Ga(shape + p (p + 1) / 2, rate + sum |omega|), with tau integrated out.
  void update_hyper(Span<const double> omega, Span<double> /*tau*/) override {
    double total = setting("rate");
    for (const double entry : omega) total += std::abs(entry);
    context().hyper[0] =
        random().gamma(setting("shape") + static_cast<double>(omega.size())) / total;
  }

 private:
  const double& lambda_ = global("lambda");
};

const bool kLassoRegistered = register_prior<Lasso>("lasso");

}  // namespace
}  // namespace shrinkgraph
