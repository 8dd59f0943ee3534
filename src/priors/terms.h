// A table X with a row for each pair and a column for each term, and a precision for the terms'
// coefficients, under which informed.cpp takes its steps.
#ifndef SHRINKGRAPH_PRIORS_TERMS_H_
#define SHRINKGRAPH_PRIORS_TERMS_H_

#include "linalg/cholesky.h"
#include "linalg/eigen.h"

namespace shrinkgraph {

class Terms {
 public:
  Terms(Span<const double> values, Index pairs, const Kernels& kernels)
      : values_(values), pairs_(pairs), kernels_(kernels) {}

  Index count() const { return values_.size() / pairs_; }
  ConstArray column(Index k) const { return {&values_[k * pairs_], pairs_}; }

  // out <- X c
  void combine(const Eigen::ArrayXd& coefficients, Eigen::ArrayXd& out) const {
    out = coefficients[0] * column(0);
    for (Index k = 1; k < count(); ++k) out += coefficients[k] * column(k);
  }

  // X' y
  Eigen::ArrayXd project(const Eigen::ArrayXd& y) const {
    Eigen::ArrayXd out(count());
    for (Index k = 0; k < count(); ++k) out[k] = kernels_.dot(column(k).data(), y.data(), pairs_);
    return out;
  }

  // Sets the precision L L' to X' diag(weights) X + rest.
  void set_precision(const Eigen::ArrayXd& weights, const Eigen::ArrayXXd& rest) {
    factor_.factorize_rows(count(), [&](Index row, double* values) {
      weighted_ = weights * column(row);
      for (Index k = 0; k <= row; ++k) {
        values[kBand * k] = kernels_.dot(weighted_.data(), column(k).data(), pairs_) + rest(row, k);
      }
      values[kBand * row] *= 1.0 + 1e-9;  // terms may be collinear
    });
  }

  // L^-1 x and L^-T x
  Eigen::ArrayXd whiten(const Eigen::ArrayXd& x) { return solve(x, &Cholesky::solve_lower); }
  Eigen::ArrayXd colour(const Eigen::ArrayXd& x) { return solve(x, &Cholesky::solve_upper); }

 private:
  Eigen::ArrayXd solve(const Eigen::ArrayXd& x, void (Cholesky::*solver)(double*) const) {
    Array(solved_.data(), count()) = x;
    (factor_.*solver)(solved_.data());
    return ConstArray(solved_.data(), count());
  }

  Span<const double> values_;
  Index pairs_;
  const Kernels& kernels_;
  Cholesky factor_{count(), kernels_};
  Buffer solved_{padded(count())};
  Eigen::ArrayXd weighted_;
};

// Where variables share a factor, the likelihood pins each row's sum, so a term M can move far only
// if the diagonal makes up for it. With C the inverse of packed `omega`, a change D of Omega costs
// rows tr(C D C D) / 4. That is least for D = M + diag(d), where (C o C) d = -diag(C M C).
// Writes each term's d to `diagonals`, and rows tr(C D_k C D_l) / 2 to `curvature`.
void balance_terms(const Terms& terms, Index p, double rows, const double* omega,
                   const Kernels& kernels, double* diagonals, double* curvature);

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_PRIORS_TERMS_H_
