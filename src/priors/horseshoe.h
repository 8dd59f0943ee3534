// Li, Craig and Bhadra (2019): tau_ij = (g lambda_ij)^2, with each lambda_ij and, unless it is
// given, the global scale g half-Cauchy(0, 1). This is the part that concerns the lambda_ij, which
// horseshoe.cpp and informed.cpp share.
#ifndef SHRINKGRAPH_PRIORS_HORSESHOE_H_
#define SHRINKGRAPH_PRIORS_HORSESHOE_H_

#include "priors/prior.h"

namespace shrinkgraph {

class HalfCauchyScales : public Prior {
 public:
  using Prior::Prior;

  // A small g would rarely propose an edge, so half the proposals have the slab's scale in its
  // place. The Cauchy variate's sign decides which.
  SHRINKGRAPH_FLAT void propose(const ConstArray& tau, Scales& proposal) override {
    const Batch cauchy = random().cauchys(tau.size());
    proposal.tau = (scale_ * cauchy.max(0.0) + kSlabScale * cauchy.min(0.0)).square();
    weigh(proposal);
  }

  // Makalic and Schmidt's auxiliary variable, drawn afresh each time and so never stored.
  SHRINKGRAPH_FLAT void refresh(const ConstArray& omega, Scales& scales) override {
    const double square = scale_ * scale_;
    const Batch auxiliary =
        random().exponentials(omega.size()) * scales.tau / (scales.tau + square);
    scales.tau = (square * auxiliary + 0.5 * omega.square()) / random().exponentials(omega.size());
    weigh(scales);
  }

  // With a few links for each variable, g settles near 1 / p. It takes long to get there from afar.
  double hyper_start_factor() const override {
    return std::min(1.0, 100.0 / static_cast<double>(context().p));
  }

  bool tries_omega() const override { return true; }
  double hyper_power() const override { return context().hyper.empty() ? 0.0 : 1.0; }
  double log_hyper_density(double value) const override { return -std::log(value + 1.0 / value); }

 protected:
  // The mean stride of a move that asks the likelihood, in conditional sds.
  static constexpr double kStride = 2.3;

  // A step near zero would waste the factorisation, so the proposal has a mode on either side.
  double draw_stride() const {
    const double mode = random().uniform() < 0.5 ? -kStride : kStride;
    return mode + 0.7 * random().normal();
  }

  double scale() const { return scale_; }

  // Logs with the same sum as those of some numbers within 1e-75 and 1e75, from products of up to
  // four.
  Batch pooled_logs(Batch ratios) const {
    Index count = ratios.size();
    for (int round = 0; round < 2; ++round) {
      const Index half = count / 2;
      count -= half;
      ratios.head(half) *= ratios.segment(count, half);
    }
    return log(ratios.head(count));
  }

 private:
  // Edges have about this size on standardised data.
  static constexpr double kSlabScale = 0.5;

  // tau has the density g / (sqrt(tau) (g^2 + tau)).
  void weigh(Scales& scales) const {
    // The prior over the sum of both halves of the proposal is a ratio of two lines in tau.
    scales.weight = scale_ / (scale_ + kSlabScale) * (kSlabScale * kSlabScale + scales.tau) /
                    (kSlabScale * scale_ + scales.tau);
    context().kernels.log(scales.weight.data(), scales.weight.size());
  }

  const double& scale_ = global("global_scale");
};

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_PRIORS_HORSESHOE_H_
