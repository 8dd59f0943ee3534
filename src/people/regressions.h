// The parts of a multilevel model that all subjects share: the covariates' coefficients, and the
// equations of the rows that start a run.
#ifndef SHRINKGRAPH_PEOPLE_REGRESSIONS_H_
#define SHRINKGRAPH_PEOPLE_REGRESSIONS_H_

#include "people/equations.h"

namespace shrinkgraph {

// C has a flat prior.
void draw_coefficients(Panel& panel);

// A row with `depth` before it, where that is under the lags, is regressed on those and on its
// covariates. The residuals' covariance is inverse Wishart with p + 2 degrees of freedom and the
// series' variances for its mean. The slopes are matrix normal with that covariance across, and the
// identity down. All are drawn before each use, and so are no part of the state.
void draw_first_equation(Panel& panel, Index depth);

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_PEOPLE_REGRESSIONS_H_
