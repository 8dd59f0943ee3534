// The subjects' precision matrices Omega_g ~ Wishart(nu, Omega / nu), and their spread s =
// 1 / sqrt(nu), which is uniform where nu > p + 1. For T residuals with the scatter S, Omega_g
// integrates out to
//   Gamma_p((nu + T) / 2) / Gamma_p(nu / 2) |nu Sigma|^(nu / 2) |nu Sigma + S|^(-(nu + T) / 2).
//
// Omega is updated in two ways. The sweep takes the latent scatter matrices S*, and mixes well
// where nu is above T. The steps given the Omega_g do where it is below.
#ifndef SHRINKGRAPH_PEOPLE_OWN_NETWORKS_H_
#define SHRINKGRAPH_PEOPLE_OWN_NETWORKS_H_

#include "people/equations.h"

namespace shrinkgraph {

class OwnNetworks {
 public:
  OwnNetworks(Panel& panel, Pairs pairs, const Prior& prior);

  void start();

  // Finds each S from the subject's own equation.
  void find_scatters();

  // Draws nu with the Omega_g integrated out, then those, and then Omega given them.
  void update(Sweep& sweep);

  // Draws the S* with the Omega_g integrated out. Omega then has the likelihood of as many Gaussian
  // rows as all subjects have, with their sum for its `scatter`.
  void draw_latent_scatter();
  const double* scatter() const { return latent_scatter_.data(); }

 private:
  double nu() const { return 1.0 / (spread_ * spread_); }
  double widest_spread() const { return 1.0 / std::sqrt(static_cast<double>(p_ + 1)); }
  void draw_spread(double log_determinant);
  void draw_precisions();
  void draw_entry(Index i, Index j);

  Panel& panel_;
  const Kernels& kernels_ = panel_.kernels;
  Random& random_ = panel_.random;
  Pairs pairs_;
  const Prior& prior_;
  Index p_ = panel_.p;
  double& spread_ = panel_.parameters[panel_.model.spread_index()];
  Span<double> latent_scatter_ = panel_.claim(packed_size(p_));

  Stack scatters_{panel_.model.subject_count, p_, p_};
  std::map<double, double> counts_;  // how many subjects have each positive T
  double people_ = 0.0;              // and how many have any
  Dense omega_{p_, p_};
  Dense sigma_{p_, p_};
  Dense total_{p_, p_};  // of their Omega_g
  Cholesky factor_{p_, kernels_};
  Dense root_{p_, p_};
  std::array<Dense, 3> scratch_{Dense(p_, p_), Dense(p_, p_), Dense(p_, p_)};
  Buffer packed_{p_ * p_ + p_};
};

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_PEOPLE_OWN_NETWORKS_H_
