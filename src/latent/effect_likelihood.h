// What the prior of the lagged effects B (lags.h) asks of their likelihood, which is quadratic.
// Matrices shaped like B are held by outcome: row j has the effects on variable j.
#ifndef SHRINKGRAPH_LATENT_EFFECT_LIKELIHOOD_H_
#define SHRINKGRAPH_LATENT_EFFECT_LIKELIHOOD_H_

#include "linalg/eigen.h"

namespace shrinkgraph {

// The log likelihood of a step x along some change T is x slope - x^2 curvature / 2.
struct Parabola {
  double slope = 0.0;
  double curvature = 0.0;
};

// The sparse parts `beta` of the effects on one outcome, with their variances and those proposed
// (see Scales in priors/prior.h). All are padded with zeros.
struct OutcomeScan {
  Index outcome;
  const double* new_tau;
  const double* new_weight;
  double* tau;
  double* weight;
  double* beta;
};

// With N(0, tau) for an effect whose likelihood has the curvature q and the slope h at zero, the
// effect is N(h V, V), where V = tau / (1 + q tau).
inline double effect_variance(double q, double tau) { return tau / (1.0 + q * tau); }

class EffectLikelihood {
 public:
  virtual ~EffectLikelihood() = default;

  // Draws each variance with its effect integrated out, and then the effect. It is called for the
  // outcomes in their order.
  virtual void scan(const OutcomeScan& effects) = 0;

  // Changes of one lag's effects: of their diagonal; by in_i out_j for the effect of i on j; and of
  // those off the diagonal, which are listed by outcome.
  virtual Parabola along_diagonal(Index lag, const Eigen::ArrayXd& change) = 0;
  virtual Parabola along_outer(Index lag, const Eigen::ArrayXd& in, const Eigen::ArrayXd& out) = 0;
  virtual Parabola along_others(Index lag, const Eigen::ArrayXd& change) = 0;

  // Follows a step along the last of those.
  virtual void move(double step) = 0;
};

// Writes outcome j's row of a change off the diagonal.
inline void spread_others(const Eigen::ArrayXd& change, Index p, Index j, double* row) {
  const double* const others = change.data() + j * (p - 1);
  std::copy_n(others, j, row);
  row[j] = 0.0;
  std::copy_n(others + j, p - 1 - j, row + j + 1);
}

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_LATENT_EFFECT_LIKELIHOOD_H_
