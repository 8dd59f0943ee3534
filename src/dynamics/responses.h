// What one draw of a vector autoregression implies further ahead. `effects` has a row for each
// outcome, with its p coefficients for each lag in turn.
#ifndef SHRINKGRAPH_DYNAMICS_RESPONSES_H_
#define SHRINKGRAPH_DYNAMICS_RESPONSES_H_

#include <functional>

#include "linalg/arrays.h"

namespace shrinkgraph {

struct Autoregression {
  Index p;
  Index lags;
  const double* effects;
  const Kernels& kernels;
  // Long loops call this every few milliseconds. It may throw, to interrupt them.
  std::function<void()> poll = [] {};
};

// Pesaran and Shin's generalised variance decomposition, by columns. With the moving-average
// matrices A_h, theta_ij = sum_{h < horizon} (A_h Sigma)_ij^2 / Sigma_jj, and each row is scaled to
// add up to 1. `omega` is the packed inverse of Sigma.
void decompose_variance(const Autoregression& model, const double* omega, Index horizon,
                        double* theta);

// Whether the companion matrix has an eigenvalue of 1 or more in size, to within about 1e-4.
bool is_explosive(const Autoregression& model);

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_DYNAMICS_RESPONSES_H_
