// Neal's (2003) slice sampler for one number, shrinking a window placed at random around it.
#ifndef SHRINKGRAPH_RANDOM_SLICE_H_
#define SHRINKGRAPH_RANDOM_SLICE_H_

#include <cmath>

#include "random/random.h"

namespace shrinkgraph {

// `window` must not depend on `current`. The log density may be NaN outside its support.
template <typename LogDensity>
double slice_step(double current, double window, LogDensity log_density, Random& random) {
  const double level = log_density(current) + std::log(random.uniform());
  if (!std::isfinite(level) || !std::isfinite(window)) throw PrecisionLost();
  double lower = current - window * random.uniform();
  double upper = lower + window;
  // By then the window has shrunk below the spacing of doubles.
  for (int trial = 0; trial < 300; ++trial) {
    const double x = lower + (upper - lower) * random.uniform();
    if (log_density(x) >= level) return x;
    (x < current ? lower : upper) = x;
  }
  return current;
}

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_RANDOM_SLICE_H_
