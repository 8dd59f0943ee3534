// A lasso prior, plain or adaptive, times exp(-ridge omega_ij^2 / 2). For the lasso's variance t,
//   N(omega; 0, t) exp(-ridge omega^2 / 2) = (1 + ridge t)^(-1/2) N(omega; 0, t / (1 + ridge t)).
// Given omega the factor is constant, so the lasso's own conditionals carry over.
#include "priors/prior.h"

namespace shrinkgraph {
namespace {

template <bool kAdaptive>
class ElasticNet final : public Prior {
 public:
  using Prior::Prior;

  double fixed_rate() const override { return lasso_->fixed_rate(); }

  void propose(const ConstArray& tau, Scales& proposal) override {
    lasso_->propose(tau, proposal);
    add_ridge(proposal);
  }

  void refresh(const ConstArray& omega, Scales& scales) override {
    lasso_->refresh(omega, scales);
    add_ridge(scales);
  }

  void update_hyper(Span<const double> omega, Span<double> tau) override {
    lasso_->update_hyper(omega, tau);
  }

 private:
  void add_ridge(Scales& scales) const {
    const Batch spread = 1.0 + ridge_ * scales.tau;
    scales.tau /= spread;
    scales.weight -= 0.5 * log(spread);
  }

  std::unique_ptr<Prior> lasso_ = make_prior(kAdaptive ? "adaptive_lasso" : "lasso", context());
  double ridge_ = setting("ridge");
};

const bool kRegistered = register_prior<ElasticNet<false>>("elastic_net") &&
                         register_prior<ElasticNet<true>>("adaptive_elastic_net");

}  // namespace
}  // namespace shrinkgraph
