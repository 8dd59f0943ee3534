// The degrees of freedom of Student-t rows. The prior is df - 2 ~ Ga(2, rate 0.1): its bulk lies
// between 5 and 50, and under it the covariance df / (df - 2) Omega^-1 has a finite mean.
#ifndef SHRINKGRAPH_CHAIN_TAIL_WEIGHT_H_
#define SHRINKGRAPH_CHAIN_TAIL_WEIGHT_H_

#include "random/random.h"

namespace shrinkgraph {

double draw_prior_df(Random& random);

// Updates df given the rows' squared Mahalanobis distances, with the weights integrated out. The
// weights must be drawn next.
double draw_df(double df, const Eigen::ArrayXd& distances, Index p, const Kernels& kernels,
               Random& random);

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_CHAIN_TAIL_WEIGHT_H_
