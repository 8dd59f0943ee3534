#include "samplers/swap.h"

namespace shrinkgraph {
namespace {

// Two entries with the likelihood exp(h'b - b'Q b / 2) and the prior variances tau. Their precision
// is L L', and their mean is L^-T `pull`.
struct PairLaw {
  PairLaw(const std::array<double, 3>& q, const std::array<double, 2>& h, double first_tau,
          double second_tau)
      : first(std::sqrt(q[0] + 1.0 / first_tau)),
        cross(q[1] / first),
        second(std::sqrt(q[2] + 1.0 / second_tau - cross * cross)),
        pull{h[0] / first, (h[1] - cross * h[0] / first) / second} {}

  double exponent() const { return 0.5 * (pull[0] * pull[0] + pull[1] * pull[1]); }

  double first;
  double cross;
  double second;
  std::array<double, 2> pull;
};

}  // namespace

// All entries have the same prior, so the exchange leaves it unchanged and only the marginal
// likelihood decides.
void swap_links(Column& column, const SamplerContext& context) {
  const double c = column.c;
  for (const auto& [j, k] : column.twins) {
    const double small = std::min(column.tau[j], column.tau[k]);
    const double large = std::max(column.tau[j], column.tau[k]);
    // Only a link and a much smaller entry are worth the trouble, which reads the same after an
    // exchange. A known zero, or the column itself, has tau = 0.
    const double information = c * column.a_diagonal[j];
    if (!(information * large > 6.0 && small > 0.0 && large > 10.0 * small)) continue;
    const std::array<double, 3> q{c * column.a_diagonal[j], c * context.covariance.entry(j, k),
                                  c * column.a_diagonal[k]};
    const std::array<double, 2> h{
        q[0] * column.beta[j] + q[1] * column.beta[k] - column.s[j] - c * column.v[j],
        q[1] * column.beta[j] + q[2] * column.beta[k] - column.s[k] - c * column.v[k]};
    const PairLaw kept(q, h, column.tau[j], column.tau[k]);
    const PairLaw moved(q, h, column.tau[k], column.tau[j]);
    const double ratio = std::exp(moved.exponent() - kept.exponent()) * kept.first * kept.second /
                         (moved.first * moved.second);
    if (!(context.random.uniform() < ratio)) continue;

    std::swap(column.tau[j], column.tau[k]);
    std::swap(column.weight[j], column.weight[k]);
    const double second = (moved.pull[1] + context.random.normal()) / moved.second;
    const double first =
        (moved.pull[0] + context.random.normal() - moved.cross * second) / moved.first;
    const double shift = std::min(q[0] * std::pow(first - column.beta[j], 2),
                                  q[2] * std::pow(second - column.beta[k], 2));
    const double pinned = 1.0 - q[1] * q[1] / (q[0] * q[2]);
    if (shift * pinned > kLeap) context.gains.add(kSwaps, column.variable, 1.0);
    context.covariance.add_column(j, first - column.beta[j], column.v.data());
    context.covariance.add_column(k, second - column.beta[k], column.v.data());
    column.beta[j] = first;
    column.beta[k] = second;
  }
}

}  // namespace shrinkgraph
