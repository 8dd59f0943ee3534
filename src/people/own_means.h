// The subjects' means mu_g ~ N(m, Omega_between^-1), where m has a flat prior. A step d of mu_g
// takes A d from each residual, so its log likelihood has the curvature P = sum n A' Omega A and
// the gradient sum A' Omega (the sum of e), over the subject's equations.
#ifndef SHRINKGRAPH_PEOPLE_OWN_MEANS_H_
#define SHRINKGRAPH_PEOPLE_OWN_MEANS_H_

#include "people/between.h"

namespace shrinkgraph {

class OwnMeans {
 public:
  explicit OwnMeans(Panel& panel) : panel_(panel) {}

  void start() { between_.start(); }

  // Draws the means and their distribution, and refreshes all equations.
  void update();

 private:
  void find_likelihood(Index g);
  void move(Index g, const double* step);
  void draw_means();
  void shift_all();
  void stretch(Index j);

  Panel& panel_;
  Index p_ = panel_.p;
  Index count_ = panel_.model.subject_count;
  BetweenNetwork between_{panel_};
  Array centre_{&panel_.parameters[panel_.model.between_index()], p_};  // m

  // A row or a matrix for each subject. The means include the subjects' centres.
  Dense means_{count_, p_};
  Dense gradients_{count_, p_};
  Stack curvatures_{count_, p_, p_};

  Cholesky factor_{p_, panel_.kernels};
  Dense level_{p_, p_};
  Dense scratch_{p_, p_};
  Dense step_{1, p_};
};

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_PEOPLE_OWN_MEANS_H_
