// Moves for variables that nearly determine each other. Their entries of Omega are large, and each
// column is pinned by the others, so that column updates change them by a slow walk.
//
// For a clique C of such variables and a direction u on it, Omega moves along the line Omega + d u
// u'. With a = u' Sigma u, the line is positive definite for t = 1 + d a > 0, and t has the density
//   t^(n / 2) exp(-d u' (S + 2 diag(l)) u / 2)  times the normal priors of the entries within C.
// Directions are drawn from N(0, S_CC^-1), so they favour the combinations that hardly vary.
// Cliques and directions depend on tau and the data, and never on Omega.
#ifndef SHRINKGRAPH_SWEEPS_CLIQUES_H_
#define SHRINKGRAPH_SWEEPS_CLIQUES_H_

#include "sweeps/block.h"

namespace shrinkgraph {

class Cliques {
 public:
  Cliques(Block& block, const SweepContext& context);

  // Grows a clique from one member of the block, and moves it if its columns are pinned.
  void update(Index member);

 private:
  Index pair_of(Index first, Index second) const;
  void grow(Index member);
  bool extend_factor(Index member);
  void move_along_line();

  Block& block_;
  SweepContext context_;
  std::vector<std::pair<double, Index>> candidates_;
  std::vector<Index> clique_;  // places in the block
  std::vector<double> rates_;
  Eigen::MatrixXd root_;  // lower, of S_CC
  double pinning_ =
      0.0;  // the largest 1 / (1 - R^2) of a member on those before it, over their number
  Buffer direction_;
  Buffer image_;  // Sigma u
};

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_SWEEPS_CLIQUES_H_
