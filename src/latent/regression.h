// The coefficients B of the intercept and the covariates. With M = X' W X + ridge I, they are
// matrix normal about M^-1 X' W Y, with the covariances M^-1 down and Sigma across.
//
// Omega is updated with B integrated out, from the scatter about that centre. So B must be drawn
// before any other latent variable. Lagged columns are regressed on the design too, so that their
// effects can be drawn with B integrated out as well.
#ifndef SHRINKGRAPH_LATENT_REGRESSION_H_
#define SHRINKGRAPH_LATENT_REGRESSION_H_

#include "latent/latent.h"

namespace shrinkgraph {

class Regression {
 public:
  explicit Regression(const LatentContext& context);

  // Finds the centre for the rows' `residuals`, and takes it from them.
  void fit();

  // The lower triangle of the scatter matrix of all their columns, with rows wide(columns) apart.
  // It lasts until Omega is next written out.
  const double* scatter();

  // Draws B given the lagged effects, and moves the residuals with it if they are `needed`. `sweep`
  // must hold Omega's factor.
  void update(Sweep& sweep, bool needed);

 private:
  const double* covariate(Index k) const { return model_.design.data() + k * model_.rows; }
  void subtract(const Eigen::MatrixXd& coefficients);

  LatentContext context_;
  const Model& model_ = context_.model;
  Index width_ = model_.design_width();
  Cholesky factor_{width_, *model_.kernels};
  Eigen::MatrixXd centre_{padded(width_), context_.rows.columns};
};

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_LATENT_REGRESSION_H_
