#include "dynamics/ewma.h"

#include <cmath>

namespace shrinkgraph {

// m_t = sum_{s < t} d^(t - s) x_s / sum_{s < t} d^(t - s), with the decay d = 2^(-1 / half_life).
void add_ewma(const double* values, Index n, double start, double half_life, double share,
              double* path) {
  constexpr int kStartRows = 10;
  const double decay = std::exp2(-1.0 / half_life);
  double weight = 0.0;
  for (int k = 0; k < kStartRows; ++k) weight = decay * weight + 1.0;
  double sum = weight * start;
  for (Index t = 0; t <= n; ++t) {
    path[t] += share * sum / weight;
    if (t == n || std::isnan(values[t])) continue;
    sum = decay * sum + values[t];
    weight = decay * weight + 1.0;
  }
}

}  // namespace shrinkgraph
