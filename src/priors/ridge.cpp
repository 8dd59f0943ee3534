// One precision for all off-diagonal entries: tau_ij = 1 / lambda.
#include "priors/prior.h"

namespace shrinkgraph {
namespace {

class Ridge final : public Prior {
 public:
  using Prior::Prior;

  void propose(const ConstArray& tau, Scales& proposal) override { refresh(tau, proposal); }

  void refresh(const ConstArray& /*omega*/, Scales& scales) override {
    scales.tau = 1.0 / lambda_;
    scales.weight = 0.0;
  }

  // lambda | Omega ~ Ga(shape + pairs / 2, rate + sum omega_ij^2 / 2).
  void update_hyper(Span<const double> omega, Span<double> tau) override {
    const double* const pairs = omega.data() + context().p;
    const double squares = context().kernels.dot(pairs, pairs, tau.size());
    context().hyper[0] = random().gamma(setting("shape") + 0.5 * static_cast<double>(tau.size())) /
                         (setting("rate") + 0.5 * squares);
  }

  double hyper_power() const override { return context().hyper.empty() ? 0.0 : -2.0; }
  double log_hyper_density(double value) const override {
    return setting("shape") * std::log(value) - setting("rate") * value;
  }

 private:
  const double& lambda_ = global("lambda");
};

const bool kRidgeRegistered = register_prior<Ridge>("ridge");

}  // namespace
}  // namespace shrinkgraph
