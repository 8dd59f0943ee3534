// The horseshoe's global scale g. horseshoe.h has the local ones.
#include "priors/horseshoe.h"

#include <numeric>

namespace shrinkgraph {
namespace {

// In a chain's first sweeps, longer strides come before the usual one, up to this much in log g^2.
constexpr double kLongestStride = 0.3;

constexpr Index kPartLength = 8192;

class Horseshoe final : public HalfCauchyScales {
 public:
  using HalfCauchyScales::HalfCauchyScales;

  // Three interweaved steps, each exact. The last two together mix twice as fast as either alone.
  void update_hyper(Span<const double> omega, Span<double> tau) override {
    if (tau.empty()) {
      context().hyper[0] = std::abs(random().cauchys(1)[0]);
      return;
    }
    draw_given_lambda(omega.data() + context().p, tau);
    reflect_given_tau(tau);
    stretch(omega, tau);
  }

 private:
  // The textbook Gibbs step.
  void draw_given_lambda(const double* pairs, Span<double> tau) {
    const double square = scale() * scale();
    const double auxiliary = random().gamma(1.0) / (1.0 + square);
    const double misfit = sum_batches(tau, [&](const ConstArray& part, Index start) -> Batch {
      return ConstArray(pairs + start, part.size()).square() / part;
    });
    const double growth =
        (auxiliary + 0.5 * misfit) / random().gamma(0.5 * static_cast<double>(tau.size() + 1));
    context().hyper[0] *= std::sqrt(growth);
    Array(tau.data(), tau.size()) *= growth;
  }

  // Given tau, x = log g has the log density (pairs + 1) x - sum log(g^2 + tau) - log(1 + g^2),
  // twice as wide as under the textbook step. The proposal jumps to the far side of a normal
  // approximation, which doubles the stride again. The approximation depends on tau alone, so the
  // proposal is reversible for it and the Metropolis-Hastings test makes the move exact.
  void reflect_given_tau(Span<const double> tau) {
    constexpr double kReflection = -0.95;
    const double count = static_cast<double>(tau.size());
    const double sd = std::sqrt(2.0 / (count + 1.0));
    double centre =
        sum_batches(tau, [&](const ConstArray& part, Index) { return pooled_logs(part); }) /
        (2.0 * (count + 1.0));
    for (int step = 0; step < 2; ++step) {
      const double square = std::exp(2.0 * centre);
      const double shares = sum_batches(
          tau, [&](const ConstArray& part, Index) -> Batch { return square / (square + part); });
      centre += sd * sd * (count + 1.0 - 2.0 * (shares + square / (1.0 + square)));
    }

    const double old_z = (std::log(scale()) - centre) / sd;
    const double new_z =
        kReflection * old_z + std::sqrt(1.0 - kReflection * kReflection) * random().normal();
    const double old_square = scale() * scale();
    const double new_square = std::exp(2.0 * (centre + sd * new_z));
    const double log_ratio = (count + 1.0) * sd * (new_z - old_z) +
                             0.5 * (new_z * new_z - old_z * old_z) -
                             std::log((1.0 + new_square) / (1.0 + old_square)) -
                             sum_batches(tau, [&](const ConstArray& part, Index) {
                               return pooled_logs((new_square + part) / (old_square + part));
                             });
    if (std::log(random().uniform()) < log_ratio) context().hyper[0] = std::sqrt(new_square);
  }

  // The steps above take every entry as evidence about g, although the data say next to nothing
  // about most of them. A stretch multiplies g^2 by a, and carries along the entries with tau under
  // T = 1 / rows, which the data cannot resolve:
  //   tau <- r tau and omega <- sqrt(r) omega, with r = a / (1 + (a - 1) tau / T).
  // The map takes (0, T) onto itself, 1 / a undoes it, and its derivative is r^2 / a. It leaves the
  // number of large entries alone, so that number can set the stride. With thousands of them, such
  // strides would take hundreds of sweeps to bring g from its start. Hence the longer ones.
  void stretch(Span<const double> omega, Span<double> tau) {
    const double rows = static_cast<double>(context().rows);
    const auto large = static_cast<double>(
        std::count_if(tau.begin(), tau.end(), [=](double t) { return t * rows >= 1.0; }));
    const double root = std::sqrt(large + 2.0);
    std::vector<double> accepted;  // `omega` may be a copy, which try_omega() does not move
    for (int halvings = 0; context().is_starting(); ++halvings) {
      const double stride = std::ldexp(kLongestStride, -halvings);
      if (stride < 3.0 * kStride / root) break;
      if (!try_stretch(draw_stride() / kStride * stride, large, omega, tau)) continue;
      accepted.swap(proposal_);
      omega = {accepted.data(), omega.size()};
    }
    try_stretch(draw_stride() / root, large, omega, tau);
  }

  bool try_stretch(double log_a, double large, Span<const double> omega, Span<double> tau) {
    const double rows = static_cast<double>(context().rows);
    const double a = std::exp(log_a);
    const double square = scale() * scale();
    const auto factor = [&](const ConstArray& part) -> Batch {
      return a / (1.0 + (a - 1.0) * (rows * part).min(1.0));
    };

    // tau has the density g / (sqrt(tau) (g^2 + tau)), and log g has g / (1 + g^2).
    proposal_.assign(omega.begin(), omega.end());
    const double log_ratio =
        (large + 0.5 - 0.5 * static_cast<double>(tau.size())) * log_a -
        std::log((1.0 + a * square) / (1.0 + square)) +
        sum_batches(tau, [&](const ConstArray& part, Index start) {
          const Batch r = factor(part);
          const Batch root = r.sqrt();
          Array(proposal_.data() + context().p + start, part.size()) *= root;
          return pooled_logs(r * root * (square + part) / (a * square + r * part));
        });
    if (!context().try_omega(proposal_.data(), log_ratio)) return false;
    context().hyper[0] *= std::sqrt(a);
    for_each_batch(tau.size(), [&](Index start, Index count) {
      Array(tau.data() + start, count) *= factor(ConstArray(tau.data() + start, count));
    });
    return true;
  }

  // In parts of a fixed length, so that the sum is the same on any threads.
  template <typename Terms>
  double sum_batches(Span<const double> tau, Terms terms) {
    sums_.assign((tau.size() + kPartLength - 1) / kPartLength, 0.0);
    context().team.for_each(0, static_cast<Index>(sums_.size()), [&](Index part) {
      const Index first = part * kPartLength;
      double total = 0.0;
      for_each_batch(std::min(kPartLength, tau.size() - first), [&](Index start, Index count) {
        total += terms(ConstArray(tau.data() + first + start, count), first + start).sum();
      });
      sums_[part] = total;
    });
    return std::accumulate(sums_.begin(), sums_.end(), 0.0);
  }

  std::vector<double> proposal_;
  std::vector<double> sums_;
};

const bool kHorseshoeRegistered = register_prior<Horseshoe>("horseshoe");

}  // namespace
}  // namespace shrinkgraph
