#include "priors/terms.h"

namespace shrinkgraph {
namespace {

// Correlations are multiplied by this, which keeps C o C positive definite.
constexpr double kKeptCorrelation = 0.999;

// A symmetric matrix with a zero diagonal, padded for the kernels.
Eigen::ArrayXXd unpack_pairs(const double* pairs, Index p) {
  Eigen::ArrayXXd out = Eigen::ArrayXXd::Zero(wide(p), wide(p));
  for (Index j = 0; j < p; ++j) read_columns<1>({pairs}, p, j, {&out(0, j)});
  return out;
}

// C M for symmetric matrices. The kernel works by rows, and so gives the transpose of M C.
Eigen::ArrayXXd multiply_symmetric(const Eigen::ArrayXXd& c, const Eigen::ArrayXXd& m,
                                   const Kernels& kernels) {
  const Index side = c.rows();
  Eigen::ArrayXXd out(side, side);
  for (Index start = 0; start < side; start += kTile) {
    kernels.product({&out(start, 0),
                     side,
                     {m.data(), side, 1},
                     &c(start, 0),
                     side,
                     side,
                     std::min(kTile, side - start),
                     side,
                     1.0,
                     false});
  }
  return out;
}

}  // namespace

void balance_terms(const Terms& terms, Index p, double rows, const double* omega,
                   const Kernels& kernels, double* diagonals, double* curvature) {
  Cholesky factor(p, kernels);
  factor.factorize_packed(p, omega);
  std::vector<double> sigma(packed_size(p));
  factor.invert(sigma.data());
  Eigen::ArrayXXd c = kKeptCorrelation * unpack_pairs(&sigma[p], p);
  for (Index j = 0; j < p; ++j) c(j, j) = sigma[j];
  factor.factorize_rows(p, [&](Index row, double* values) {
    for (Index k = 0; k <= row; ++k) values[kBand * k] = c(k, row) * c(k, row);
  });

  const Index count = terms.count();
  std::vector<Eigen::ArrayXXd> images;  // C D for each term
  Buffer d(padded(p));
  for (Index k = 0; k < count; ++k) {
    Eigen::ArrayXXd image = multiply_symmetric(c, unpack_pairs(terms.column(k).data(), p), kernels);
    Array(d.data(), p) = -(image * c).rowwise().sum().head(p);
    factor.solve_lower(d.data());
    factor.solve_upper(d.data());
    std::copy_n(d.data(), p, diagonals + k * p);
    for (Index j = 0; j < p; ++j) image.col(j) += d[j] * c.col(j);
    images.push_back(std::move(image));
    for (Index l = 0; l <= k; ++l) {
      curvature[k * count + l] = 0.5 * rows * (images[k] * images[l].transpose()).sum();
      curvature[l * count + k] = curvature[k * count + l];
    }
  }
}

}  // namespace shrinkgraph
