#include "linalg/cholesky.h"

#include <array>
#include <cmath>

namespace shrinkgraph {

void Cholesky::factorize_packed(Index size, const double* packed) {
  factorize_rows(size, [=](Index row, double* values) {
    const double* const pairs = packed + size + pair_count(row);
    for (Index column = 0; column < row; ++column) values[kBand * column] = pairs[column];
    values[kBand * row] = packed[row];
  });
}

void Cholesky::pad_and_factorize(Index size) {
  size_ = size;
  for (Index row = size; row < padded(size); ++row) {
    for (Index column = 0; column <= row; ++column) {
      panels_[panel_row(row) + kBand * column] = row == column ? 1.0 : 0.0;
    }
  }
  if (!kernels_.factorize(panels_.data(), padded(size))) throw PrecisionLost();
}

void Cholesky::solve_lower(double* x) const {
  std::fill(x + size_, x + padded(size_), 0.0);
  kernels_.solve_lower(panels_.data(), padded(size_), x);
}

void Cholesky::solve_upper(double* x) const {
  std::fill(x + size_, x + padded(size_), 0.0);
  for (Index first = padded(size_) - kBand; first >= 0; first -= kBand) {
    const double* const band = panels_.data() + band_offset(first);
    const double* const corner = band + kBand * first;
    const double x3 = x[first + 3] * corner[15];
    const double x2 = (x[first + 2] - corner[11] * x3) * corner[10];
    const double x1 = (x[first + 1] - corner[7] * x3 - corner[6] * x2) * corner[5];
    const double x0 = (x[first] - corner[3] * x3 - corner[2] * x2 - corner[1] * x1) * corner[0];
    std::copy_n(std::array<double, kBand>{x0, x1, x2, x3}.data(), kBand, x + first);
    for (Index k = 0; k < first; ++k) {
      const double* const column = band + kBand * k;
      x[k] -= (column[0] * x0 + column[1] * x1) + (column[2] * x2 + column[3] * x3);
    }
  }
}

double Cholesky::log_determinant() const {
  double total = 0.0;
  for (Index j = 0; j < size_; ++j) total -= 2.0 * std::log(panels_[panel_row(j) + kBand * j]);
  return total;
}

void Cholesky::write_factor(double* out) const {
  for (Index row = 0; row < size_; ++row, out += size_) {
    const double* const values = panels_.data() + panel_row(row);
    for (Index k = 0; k < row; ++k) out[k] = values[kBand * k];
    out[row] = 1.0 / values[kBand * row];
    std::fill(out + row + 1, out + size_, 0.0);
  }
}

// M^-1 = X X' with X = L^-T.
void Cholesky::invert(double* packed) const {
  const Index width = padded(size_);
  Buffer rows(width * width);
  kernels_.invert_factor(panels_.data(), width, rows.data());
  kernels_.gram(rows.data(), size_, width, true, packed);
}

}  // namespace shrinkgraph
