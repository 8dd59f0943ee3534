// A precision for each entry: 1 / tau_ij ~ Ga(shape, rate), which makes omega_ij Student-t.
#include "priors/prior.h"

namespace shrinkgraph {
namespace {

class AdaptiveRidge final : public Prior {
 public:
  using Prior::Prior;

  void propose(const ConstArray& tau, Scales& proposal) override {
    proposal.tau = rate_ / random().gammas(shape_, tau.size());
    proposal.weight = 0.0;
  }

  void refresh(const ConstArray& omega, Scales& scales) override {
    scales.tau = (rate_ + 0.5 * omega.square()) / random().gammas(shape_ + 0.5, omega.size());
    scales.weight = 0.0;
  }

 private:
  double shape_ = setting("shape");
  double rate_ = setting("rate");
};

const bool kRegistered = register_prior<AdaptiveRidge>("adaptive_ridge");

}  // namespace
}  // namespace shrinkgraph
