// Li, Craig and Bhadra (2019): tau_ij = (g lambda_ij)^2, with each lambda_ij and, unless it is
// given, the global scale g half-Cauchy(0, 1).
#include "priors/prior.h"

namespace shrinkgraph {
namespace {

class Horseshoe final : public Prior {
 public:
  using Prior::Prior;

  // The prior: a Cauchy variate is a ratio of normals.
  void propose(const ConstArray& tau, Scales& proposal) override {
    const Batch numerator = random().normals(tau.size());
    proposal.tau = (scale_ * numerator / random().normals(tau.size())).square();
    proposal.weight = 0.0;
  }

  // Makalic and Schmidt's auxiliary variable, drawn afresh each time and so never stored.
  void refresh(const ConstArray& omega, Scales& scales) override {
    const double square = scale_ * scale_;
    const Batch auxiliary =
        random().exponentials(omega.size()) * scales.tau / (scales.tau + square);
    scales.tau = (square * auxiliary + 0.5 * omega.square()) / random().exponentials(omega.size());
    scales.weight = 0.0;
  }

  // Two interweaved steps: one holds every lambda, the other every tau.
  void update_hyper(Span<const double> omega, Span<double> tau) override {
    draw_given_lambda(omega.data() + context().p, tau);
    reflect_given_tau(tau);
  }

 private:
  // The textbook Gibbs step.
  void draw_given_lambda(const double* pairs, Span<double> tau) {
    const double square = scale_ * scale_;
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
    double centre = sum_batches(tau, [&](const ConstArray& part, Index) { return log(part); }) /
                    (2.0 * (count + 1.0));
    for (int step = 0; step < 2; ++step) {
      const double square = std::exp(2.0 * centre);
      const double shares = sum_batches(
          tau, [&](const ConstArray& part, Index) -> Batch { return square / (square + part); });
      centre += sd * sd * (count + 1.0 - 2.0 * (shares + square / (1.0 + square)));
    }

    const double old_z = (std::log(scale_) - centre) / sd;
    const double new_z =
        kReflection * old_z + std::sqrt(1.0 - kReflection * kReflection) * random().normal();
    const double old_square = scale_ * scale_;
    const double new_square = std::exp(2.0 * (centre + sd * new_z));
    const double log_ratio = (count + 1.0) * sd * (new_z - old_z) +
                             0.5 * (new_z * new_z - old_z * old_z) -
                             std::log((1.0 + new_square) / (1.0 + old_square)) -
                             sum_batches(tau, [&](const ConstArray& part, Index) {
                               return log((new_square + part) / (old_square + part));
                             });
    if (std::log(random().uniform()) < log_ratio) context().hyper[0] = std::sqrt(new_square);
  }

  template <typename Terms>
  static double sum_batches(Span<const double> tau, Terms terms) {
    double total = 0.0;
    for_each_batch(tau.size(), [&](Index start, Index count) {
      total += terms(ConstArray(tau.data() + start, count), start).sum();
    });
    return total;
  }

  const double& scale_ = global("global_scale");
};

const bool kRegistered = register_prior<Horseshoe>("horseshoe");

}  // namespace
}  // namespace shrinkgraph
