// Cholesky factorisation M = L L' and its relatives, on panels. All rest on one product of two
// strips (kLanes rows each) with a band (4 rows), whose eight sums stay in registers.
#ifndef SHRINKGRAPH_KERNELS_CHOLESKY_KERNELS_H_
#define SHRINKGRAPH_KERNELS_CHOLESKY_KERNELS_H_

#include "kernels/simd.h"

namespace shrinkgraph {

using Strips = std::array<Vec4, 2>;

// The products of both strips with each row of the band, over columns [begin, end).
SHRINKGRAPH_INLINE Strips strip_products(const double* upper, const double* lower,
                                         const double* band, Index begin, Index end) {
  Strips sums{};
  for (Index k = kBand * begin; k < kBand * end; k += kBand) {
    const Vec top = load(upper + k);
    const Vec bottom = load(lower + k);
    SHRINKGRAPH_UNROLL
    for (Index c = 0; c < kBand; ++c) {
      sums[0][c] += top * band[k + c];
      sums[1][c] += bottom * band[k + c];
    }
  }
  return sums;
}

// Columns [first, first + 4) of X in X L' = B, for two strips of B that are zero before column
// `begin` and already solved before column `first`. The two may be the same strip.
SHRINKGRAPH_INLINE void solve_strips(double* upper, double* lower, const double* factor,
                                     Index begin, Index first) {
  const double* const band = factor + band_offset(first);
  const double* const corner = band + kBand * first;
  Strips x = strip_products(upper, lower, band, begin, first);
  SHRINKGRAPH_UNROLL
  for (Index c = 0; c < kBand; ++c) {
    const Index place = kBand * (first + c);
    x[0][c] = load(upper + place) - x[0][c];
    x[1][c] = load(lower + place) - x[1][c];
    SHRINKGRAPH_UNROLL
    for (Index k = 0; k < c; ++k) {
      x[0][c] -= x[0][k] * corner[kBand * k + c];
      x[1][c] -= x[1][k] * corner[kBand * k + c];
    }
    x[0][c] *= corner[kBand * c + c];
    x[1][c] *= corner[kBand * c + c];
    store(upper + place, x[0][c]);
    store(lower + place, x[1][c]);
  }
}

// Factors the diagonal tile of the band at row `first`.
SHRINKGRAPH_INLINE bool factorize_corner(double* band, Index first) {
  double* const corner = band + kBand * first;
  const Strips sums = strip_products(band, band + kLanes % kBand, band, 0, first);
  std::array<std::array<double, kBand>, kBand> columns{};
  SHRINKGRAPH_UNROLL
  for (Index c = 0; c < kBand; ++c) {
    SHRINKGRAPH_UNROLL
    for (Index r = c; r < kBand; ++r) {
      columns[c][r] = corner[kBand * c + r] - sums[r / kLanes][c][r % kLanes];
      SHRINKGRAPH_UNROLL
      for (Index k = 0; k < c; ++k) columns[c][r] -= columns[k][r] * columns[k][c];
    }
    if (!(columns[c][c] > 0.0)) return false;
    const double reciprocal = std::sqrt(columns[c][c]) * (1.0 / columns[c][c]);
    corner[kBand * c + c] = reciprocal;
    SHRINKGRAPH_UNROLL
    for (Index r = c + 1; r < kBand; ++r) corner[kBand * c + r] = columns[c][r] *= reciprocal;
  }
  return true;
}

// The second strip of a pair: the next one, or the same again where the matrix ends.
SHRINKGRAPH_INLINE Index partner(Index row, Index size) {
  return row + kLanes < size ? row + kLanes : row;
}

SHRINKGRAPH_KERNEL bool factorize(double* panels, Index size) {
  for (Index first = 0; first < size; first += kBand) {
    if (!factorize_corner(panels + band_offset(first), first)) return false;
    for (Index row = first + kBand; row < size; row += 2 * kLanes) {
      solve_strips(panels + panel_row(row), panels + panel_row(partner(row, size)), panels, 0,
                   first);
    }
  }
  return true;
}

SHRINKGRAPH_KERNEL void solve_lower(const double* factor, Index size, double* x) {
  for (Index first = 0; first < size; first += kBand) {
    const double* const band = factor + band_offset(first);
    for (Index lane = 0; lane < kBand; lane += kLanes) {
      Vec4 sums{};
      for (Index k = 0; k < first; k += kBand) {
        SHRINKGRAPH_UNROLL
        for (Index c = 0; c < kBand; ++c) sums[c] += load(band + kBand * (k + c) + lane) * x[k + c];
      }
      store(x + first + lane, load(x + first + lane) - ((sums[0] + sums[1]) + (sums[2] + sums[3])));
    }
    SHRINKGRAPH_UNROLL
    for (Index r = 0; r < kBand; ++r) {
      double value = x[first + r];
      SHRINKGRAPH_UNROLL
      for (Index c = 0; c < r; ++c) value -= band[kBand * (first + c) + r] * x[first + c];
      x[first + r] = value * band[kBand * (first + r) + r];
    }
  }
}

// Where a row starts in panels that all have `depth` columns.
SHRINKGRAPH_INLINE Index full_row(Index row, Index depth) {
  return band_start(row) * depth + (row & 3);
}

SHRINKGRAPH_KERNEL void invert_factor(const double* factor, Index size, double* rows) {
  for (Index row = 0; row < size; row += 2 * kLanes) {
    for (Index r = row; r < row + 2 * kLanes && r < size; ++r) {
      for (Index k = row; k < size; ++k) rows[full_row(r, size) + kBand * k] = r == k ? 1.0 : 0.0;
    }
    for (Index first = row; first < size; first += kBand) {
      solve_strips(rows + full_row(row, size), rows + full_row(partner(row, size), size), factor,
                   row, first);
    }
  }
}

SHRINKGRAPH_KERNEL void gram(const double* rows, Index size, Index depth, bool upper_triangular,
                             double* packed) {
  for (Index row = 0; row < size; row += 2 * kLanes) {
    const double* const upper = rows + full_row(row, depth);
    const double* const lower = rows + full_row(partner(row, padded(size)), depth);
    const Index end = row + 2 * kLanes < size ? row + 2 * kLanes : size;
    for (Index first = 0; first < end; first += kBand) {
      const Strips sums = strip_products(upper, lower, rows + full_row(first, depth),
                                         upper_triangular ? row : 0, depth);
      for (Index j = row; j < end; ++j) {
        for (Index i = first; i < first + kBand && i <= j; ++i) {
          packed[i == j ? i : size + pair_count(j) + i] =
              sums[(j - row) / kLanes][i - first][(j - row) % kLanes];
        }
      }
    }
  }
}

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_KERNELS_CHOLESKY_KERNELS_H_
