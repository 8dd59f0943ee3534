// Normal vectors and Wishart matrices, given the factor L of a matrix P = L L'.
#ifndef SHRINKGRAPH_RANDOM_MULTIVARIATE_H_
#define SHRINKGRAPH_RANDOM_MULTIVARIATE_H_

#include "linalg/dense.h"
#include "random/random.h"

namespace shrinkgraph {

// Turns h into a draw of N(P^-1 h, P^-1), which is L^-T (L^-1 h + z). It needs the padded length.
inline void draw_normal(const Cholesky& factor, Index size, Random& random, double* h) {
  factor.solve_lower(h);
  for_each_batch(
      size, [&](Index start, Index count) { Array(h + start, count) += random.normals(count); });
  factor.solve_upper(h);
}

// Writes Z, so that Z' Z is Wishart(dof, P^-1). By Bartlett, Z = A L^-1 for an upper triangular A
// with normals above its diagonal, and A_ii^2 chi-squared with dof - i degrees of freedom.
inline void draw_wishart_root(const Cholesky& factor, double dof, Random& random, Dense& root) {
  const Index p = root.rows();
  for (Index i = 0; i < p; ++i) {
    double* const row = root.row_data(i);
    std::fill_n(row, i, 0.0);
    row[i] = std::sqrt(2.0 * random.gamma(0.5 * (dof - static_cast<double>(i))));
    random.fill_normals(row + i + 1, p - i - 1);
    factor.solve_upper(row);
  }
}

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_RANDOM_MULTIVARIATE_H_
