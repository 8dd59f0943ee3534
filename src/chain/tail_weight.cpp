#include "chain/tail_weight.h"

#include <cmath>

namespace shrinkgraph {
namespace {

constexpr double kPriorShape = 2.0;
constexpr double kPriorRate = 0.1;

// log Gamma(x) up to a constant, by Stirling's series. std::lgamma writes a global, so threads
// cannot share it.
double log_gamma(double x) {
  double skipped = 1.0;
  while (x < 16.0) skipped *= x++;
  const double r = 1.0 / (x * x);
  const double series = (1.0 / 12 - r * (1.0 / 360 - r * (1.0 / 1260 - r / 1680))) / x;
  return (x - 0.5) * std::log(x) - x + series - std::log(skipped);
}

}  // namespace

double draw_prior_df(Random& random) { return 2.0 + random.gamma(kPriorShape) / kPriorRate; }

// Neal's slice sampler on x = log(df - 2), shrinking a window placed at random around x.
double draw_df(double df, const Eigen::ArrayXd& distances, Index p, const Kernels& kernels,
               Random& random) {
  const auto rows = static_cast<double>(distances.size());
  const double half_p = 0.5 * static_cast<double>(p);
  Eigen::ArrayXd terms(distances.size());
  const auto log_density = [&](double x) {
    const double nu = 2.0 + std::exp(x);
    terms = 1.0 + distances / nu;
    kernels.log(terms.data(), terms.size());
    return kPriorShape * x - kPriorRate * nu - (0.5 * nu + half_p) * terms.sum() +
           rows * (log_gamma(0.5 * nu + half_p) - log_gamma(0.5 * nu) - half_p * std::log(nu));
  };

  constexpr double kWindow = 4.0;
  const double current = std::log(df - 2.0);
  const double level = log_density(current) + std::log(random.uniform());
  if (!std::isfinite(level)) throw PrecisionLost();
  double lower = current - kWindow * random.uniform();
  double upper = lower + kWindow;
  while (true) {
    const double x = lower + (upper - lower) * random.uniform();
    if (log_density(x) >= level) return 2.0 + std::exp(x);
    (x < current ? lower : upper) = x;
  }
}

}  // namespace shrinkgraph
