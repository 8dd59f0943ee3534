#include "samplers/swap.h"

namespace shrinkgraph {
namespace {

using Two = std::array<double, 2>;

// Two entries with the likelihood exp(h'b - b'Q b / 2) and the priors N(m, tau). Their precision is
// L L', and their mean is m + L^-T `whitened`, where that is L^-1 (h - Q m).
struct PairLaw {
  PairLaw(const std::array<double, 3>& q, const Two& h, const Two& tau, const Two& m)
      : first(std::sqrt(q[0] + 1.0 / tau[0])),
        cross(q[1] / first),
        second(std::sqrt(q[2] + 1.0 / tau[1] - cross * cross)) {
    const Two left{h[0] - q[0] * m[0] - q[1] * m[1], h[1] - q[1] * m[0] - q[2] * m[1]};
    whitened[0] = left[0] / first;
    whitened[1] = (left[1] - cross * whitened[0]) / second;
    exponent = 0.5 * (whitened[0] * whitened[0] + whitened[1] * whitened[1] +
                      m[0] * (h[0] + left[0]) + m[1] * (h[1] + left[1]));
  }

  double first;
  double cross;
  double second;
  Two whitened{};
  double exponent = 0.0;  // of the marginal likelihood
};

}  // namespace

// In their units all entries have the same prior, so the exchange leaves it unchanged and only the
// marginal likelihood decides. Means go along only under variable scales.
void swap_links(Column& column, const SamplerContext& context) {
  const double c = column.c;
  const bool moves_means = context.prior.variable_scales() != nullptr;
  for (const auto& [j, k] : column.twins) {
    const double r = column.unit[j] / column.unit[k];
    const Two tau{column.tau[k] * r * r, column.tau[j] / (r * r)};
    const Two mean = moves_means ? Two{column.mean[k] * r, column.mean[j] / r}
                                 : Two{column.mean[j], column.mean[k]};
    const double kept_square = column.tau[j] + column.mean[j] * column.mean[j];
    const double moved_square = tau[0] + mean[0] * mean[0];
    const double small = std::min(kept_square, moved_square);
    const double large = std::max(kept_square, moved_square);
    // Only a link and a much smaller entry are worth the trouble, which reads the same after an
    // exchange. A known zero, or the column itself, has tau = 0.
    const double information = c * column.a_diagonal[j];
    if (!(information * large > 6.0 && small > 0.0 && large > 10.0 * small)) continue;
    const std::array<double, 3> q{c * column.a_diagonal[j], c * context.covariance.entry(j, k),
                                  c * column.a_diagonal[k]};
    const Two h{q[0] * column.beta[j] + q[1] * column.beta[k] - column.s[j] - c * column.v[j],
                q[1] * column.beta[j] + q[2] * column.beta[k] - column.s[k] - c * column.v[k]};
    const PairLaw kept(q, h, {column.tau[j], column.tau[k]}, {column.mean[j], column.mean[k]});
    const PairLaw moved(q, h, tau, mean);
    const double ratio = std::exp(moved.exponent - kept.exponent) * kept.first * kept.second /
                         (moved.first * moved.second);
    if (!(context.random.uniform() < ratio)) continue;

    column.tau[j] = tau[0];
    column.tau[k] = tau[1];
    column.mean[j] = mean[0];
    column.mean[k] = mean[1];
    std::swap(column.weight[j], column.weight[k]);
    const double deviation = (moved.whitened[1] + context.random.normal()) / moved.second;
    const double second = mean[1] + deviation;
    const double first =
        mean[0] +
        (moved.whitened[0] + context.random.normal() - moved.cross * deviation) / moved.first;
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
