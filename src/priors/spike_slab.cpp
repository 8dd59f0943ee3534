// Wang (2015): tau_ij is slab_sd^2 with probability `inclusion`, and otherwise spike_sd^2.
#include "priors/prior.h"

namespace shrinkgraph {
namespace {

class SpikeSlab final : public Prior {
 public:
  using Prior::Prior;

  // Always the other component.
  void propose(const ConstArray& tau, Scales& proposal) override {
    for (Index k = 0; k < tau.size(); ++k) assign(proposal, k, tau[k] <= cutoff_);
  }

  void refresh(const ConstArray& omega, Scales& scales) override {
    const Batch u = random().uniforms(omega.size());
    const Batch margin = odds_at_zero_ + steepness_ * omega.square() - log(u / (1.0 - u));
    for (Index k = 0; k < omega.size(); ++k) assign(scales, k, margin[k] > 0.0);
  }

  std::optional<SpikeAndSlab> spike_and_slab() const override {
    return SpikeAndSlab{spike_, slab_, inclusion_ / (1.0 - inclusion_)};
  }

 private:
  void assign(Scales& scales, Index k, bool included) const {
    scales.tau[k] = variances_[included ? 1 : 0];
    scales.weight[k] = weights_[included ? 1 : 0];
  }

  double spike_ = std::pow(setting("spike_sd"), 2);
  double slab_ = std::pow(setting("slab_sd"), 2);
  double inclusion_ =
      setting("inclusion", std::min(0.5, 2.0 / static_cast<double>(context().p - 1)));
  std::array<double, 2> variances_{spike_, slab_};
  std::array<double, 2> weights_{std::log1p(-inclusion_), std::log(inclusion_)};
  double cutoff_ = 0.5 * (spike_ + slab_);
  // The log odds of the slab given omega are odds_at_zero + steepness omega^2.
  double odds_at_zero_ = weights_[1] - weights_[0] + 0.5 * std::log(spike_ / slab_);
  double steepness_ = 0.5 * (1.0 / spike_ - 1.0 / slab_);
};

const bool kSpikeSlabRegistered = register_prior<SpikeSlab>("spike_slab");

}  // namespace
}  // namespace shrinkgraph
