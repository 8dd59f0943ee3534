// The Gaussian draw of a set B of beta's coordinates given the others, in O(|B|^3).
#ifndef SHRINKGRAPH_SAMPLERS_JOINT_DRAW_H_
#define SHRINKGRAPH_SAMPLERS_JOINT_DRAW_H_

#include <vector>

#include "samplers/sampler.h"

namespace shrinkgraph {

class JointDraw {
 public:
  JointDraw(Index capacity, const SamplerContext& context);

  // Adds the move to beta and writes it to `change`; v is left as it was. `members` must ascend.
  // With Adler's (1981) over-relaxation r in [0, 1), the new deviation from the conditional mean
  // has correlation -r with the old one. The conditional is invariant for any r, and 0 is Gibbs.
  void draw(const std::vector<Index>& members, double r, Column& column, double* change);

  // Draws all of beta, and brings v up to date with the column's pass over the covariance matrix.
  void draw_column(Column& column, double r);

 private:
  SamplerContext context_;
  Cholesky factor_;
  Buffer step_;
  Buffer noise_;
  Buffer change_{padded(context_.p)};
  Buffer image_{padded(context_.p)};
  std::vector<Index> everyone_;
};

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_SAMPLERS_JOINT_DRAW_H_
