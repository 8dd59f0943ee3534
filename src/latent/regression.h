// The coefficients B of the intercept and the covariates. With M = X' W X + ridge I, they are
// matrix normal about M^-1 X' W Y, with the covariances M^-1 down and Sigma across.
//
// Omega is updated with B integrated out, from the scatter about that centre. So B must be drawn
// before any other latent variable.
#ifndef SHRINKGRAPH_LATENT_REGRESSION_H_
#define SHRINKGRAPH_LATENT_REGRESSION_H_

#include "latent/latent.h"

namespace shrinkgraph {

class Regression {
 public:
  explicit Regression(const LatentContext& context);

  // Finds the centre, and sets the rows' residuals from it.
  void fit();

  // The scatter matrix of those residuals, packed.
  void write_scatter(double* scatter);

  // Draws B, and moves the residuals with it. `sweep` must hold Omega's factor.
  void update(Sweep& sweep);

 private:
  const double* covariate(Index k) const { return model_.design.data() + k * model_.rows; }
  void subtract(const Eigen::MatrixXd& coefficients);

  LatentContext context_;
  const Model& model_ = context_.model;
  Index width_ = model_.design_width();
  Cholesky factor_{width_, *model_.kernels};
  Eigen::MatrixXd centre_{padded(width_), model_.p};
};

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_LATENT_REGRESSION_H_
