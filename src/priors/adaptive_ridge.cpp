// A precision for each entry: 1 / tau_ij ~ Ga(shape, rate), which makes omega_ij Student-t.
#include "priors/prior.h"

namespace shrinkgraph {
namespace {

class AdaptiveRidge final : public Prior {
 public:
  using Prior::Prior;

  // Half the proposals are from the prior, and half have a rate that gives entries the size of
  // edges.
  void propose(const ConstArray& tau, Scales& proposal) override {
    const Batch wide = (random().uniforms(tau.size()) < 0.5).cast<double>();
    proposal.tau = (rate_ + (slab_rate_ - rate_) * wide) / random().gammas(shape_, tau.size());
    weigh(proposal);
  }

  void refresh(const ConstArray& omega, Scales& scales) override {
    scales.tau = (rate_ + 0.5 * omega.square()) / random().gammas(shape_ + 0.5, omega.size());
    weigh(scales);
  }

 private:
  void weigh(Scales& scales) const {
    const Batch log_odds =
        shape_ * std::log(slab_rate_ / rate_) - (slab_rate_ - rate_) / scales.tau;
    scales.weight = -log_odds.max(0.0) - log(1.0 + exp(-log_odds.abs().min(600.0)));
  }

  double shape_ = setting("shape");
  double rate_ = setting("rate");
  double slab_rate_ = std::max(rate_, 0.1 * shape_);
};

const bool kAdaptiveRidgeRegistered = register_prior<AdaptiveRidge>("adaptive_ridge");

}  // namespace
}  // namespace shrinkgraph
