// What one draw of a vector autoregression implies further ahead. `effects` has a row for each
// outcome, with its p coefficients for each lag in turn.
#ifndef SHRINKGRAPH_DYNAMICS_RESPONSES_H_
#define SHRINKGRAPH_DYNAMICS_RESPONSES_H_

#include "linalg/arrays.h"

namespace shrinkgraph {

struct Autoregression {
  Index p;
  Index lags;
  const double* effects;
  const Kernels& kernels;
};

// Pesaran and Shin's generalised variance decomposition, by columns. With the moving-average
// matrices A_h, theta_ij = sum_{h < horizon} (A_h Sigma)_ij^2 / Sigma_jj, and each row is scaled to
// add up to 1. `omega` is the packed inverse of Sigma.
void decompose_variance(const Autoregression& model, const double* omega, Index horizon,
                        double* theta);

// The largest modulus of the companion matrix's eigenvalues, which is under 1 if the series is
// stationary.
double spectral_radius(const Autoregression& model);

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_DYNAMICS_RESPONSES_H_
