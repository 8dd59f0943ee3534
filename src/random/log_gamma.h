#ifndef SHRINKGRAPH_RANDOM_LOG_GAMMA_H_
#define SHRINKGRAPH_RANDOM_LOG_GAMMA_H_

#include <cmath>

namespace shrinkgraph {

// log Gamma(x) up to a constant, by Stirling's series. std::lgamma writes a global, so threads
// cannot share it.
inline double log_gamma(double x) {
  double skipped = 1.0;
  while (x < 16.0) skipped *= x++;
  const double r = 1.0 / (x * x);
  const double series = (1.0 / 12 - r * (1.0 / 360 - r * (1.0 / 1260 - r / 1680))) / x;
  return (x - 0.5) * std::log(x) - x + series - std::log(skipped);
}

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_RANDOM_LOG_GAMMA_H_
