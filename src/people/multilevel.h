// The multilevel model. Subject g has its own means, lagged effects and precision matrix:
//   y_t - mu_g = C' x_t + B_g' (y_(t-1) - mu_g, ...) + e_t,   e_t ~ N(0, Omega_g^-1),
//   mu_g ~ N(m, Omega_between^-1),   B_g = B + D_g,   Omega_g ~ Wishart(nu, Omega / nu).
// A row with too few before it has an equation of the same form, which all subjects share.
#ifndef SHRINKGRAPH_PEOPLE_MULTILEVEL_H_
#define SHRINKGRAPH_PEOPLE_MULTILEVEL_H_

#include "latent/augmentation.h"

namespace shrinkgraph {

std::unique_ptr<Augmentation> make_multilevel_model(const Model& model, const ChainState& state,
                                                    Random& random, Prior& prior);

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_PEOPLE_MULTILEVEL_H_
