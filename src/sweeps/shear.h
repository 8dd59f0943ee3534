// Three near-twins may be a chain c-b-a, or a triangle whose third entry c-a has either sign. The
// two differ in all three links and in the diagonal, so no column update can pass between them.
//
// With k = omega_cc and w = (1, omega_cb / k, omega_ca / k), the term k w w' of Omega is c's
// regression on b and a. This move replaces w by w + x z / k, where z is a's residual on b in the
// data. So omega_ca grows by x, and the fit barely changes. Its Jacobian is 1. The scale of
// omega_ca is proposed with it, so that the entry can come and go.
#ifndef SHRINKGRAPH_SWEEPS_SHEAR_H_
#define SHRINKGRAPH_SWEEPS_SHEAR_H_

#include "sweeps/block.h"

namespace shrinkgraph {

class Shear {
 public:
  Shear(Block& block, const SweepContext& context);

  // Takes each member for b, and tries a few pairs among the near-twins to which it has a link.
  void update();

 private:
  using Three = Eigen::Vector3d;
  using Places = std::array<Index, 3>;  // of c, b and a

  void try_about(Index member, Index trials);
  void try_move(const Places& places);
  void add_term(const Places& places, double size, const Three& w);

  Block& block_;
  SweepContext context_;
  std::vector<Index> middles_;
  std::vector<Index> linked_;
  Buffer image_;
  Buffer third_;
};

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_SWEEPS_SHEAR_H_
