// The factorisation M = L L' of a positive definite matrix of any size up to a fixed capacity.
#ifndef SHRINKGRAPH_LINALG_CHOLESKY_H_
#define SHRINKGRAPH_LINALG_CHOLESKY_H_

#include "linalg/arrays.h"

namespace shrinkgraph {

class Cholesky {
 public:
  Cholesky(Index capacity, const Kernels& kernels)
      : kernels_(kernels), panels_(band_offset(padded(capacity))) {}

  // fill(row, values) must put entry (row, column) at values[kBand * column], for column <= row.
  // Throws PrecisionLost unless the matrix is positive definite.
  template <typename Fill>
  void factorize_rows(Index size, Fill fill) {
    for (Index row = 0; row < size; ++row) fill(row, panels_.data() + panel_row(row));
    pad_and_factorize(size);
  }
  void factorize_packed(Index size, const double* packed);

  // x <- L^-1 x and x <- L^-T x. x needs the padded length, and its padding is set to zero.
  void solve_lower(double* x) const;
  void solve_upper(double* x) const;

  double log_determinant() const;

  // Writes L by rows, with its zeros.
  void write_factor(double* out) const;

  // Writes M^-1, packed.
  void invert(double* packed) const;

 private:
  void pad_and_factorize(Index size);

  const Kernels& kernels_;
  Buffer panels_;
  Index size_ = 0;
};

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_LINALG_CHOLESKY_H_
