// Passes over the covariance matrix. A column update reads and writes one triangle once: each
// band takes its rank-two update and its share of a matrix-vector product while it is in cache.
#ifndef SHRINKGRAPH_KERNELS_COVARIANCE_KERNELS_H_
#define SHRINKGRAPH_KERNELS_COVARIANCE_KERNELS_H_

#include "kernels/simd.h"

namespace shrinkgraph {

// A number for each row of a band.
constexpr Index kParts = kBand / kLanes;
using Band = std::array<Vec, kParts>;

// With two lanes, ARM moves both parts in one instruction.
SHRINKGRAPH_INLINE Band load_band(const double* from) {
  Band x;
  SHRINKGRAPH_UNROLL
  for (Index part = 0; part < kParts; ++part) x[part] = load(from + part * kLanes);
  return x;
}

SHRINKGRAPH_INLINE void store_band(double* to, const Band& x) {
  SHRINKGRAPH_UNROLL
  for (Index part = 0; part < kParts; ++part) store(to + part * kLanes, x[part]);
}

SHRINKGRAPH_INLINE Vec4 splat_band(const double* x) {
  return {splat(x[0]), splat(x[1]), splat(x[2]), splat(x[3])};
}

// Folds the pending update into the band that starts at row `first`, and returns band * x.
SHRINKGRAPH_INLINE Band update_band(const PendingMatrix& a, Index first, const double* x) {
  const Index width = first + kBand;
  double* const band = a.rows + band_offset(first);
  const double* const plus = a.plus;
  const double* const minus = a.minus;
  const Vec4 row_plus = splat_band(plus + first);
  const Vec4 row_minus = splat_band(minus + first);
  Vec4 sums{};
  for (Index k = 0; k < width; k += kBand) {
    const Band column_plus = load_band(plus + k);
    const Band column_minus = load_band(minus + k);
    const Band column_x = load_band(x + k);
    SHRINKGRAPH_UNROLL
    for (Index r = 0; r < kBand; ++r) {
      Band values = load_band(band + r * width + k);
      SHRINKGRAPH_UNROLL
      for (Index part = 0; part < kParts; ++part) {
        values[part] += row_plus[r] * column_plus[part];
        values[part] -= row_minus[r] * column_minus[part];
        sums[r] += values[part] * column_x[part];
      }
      store_band(band + r * width + k, values);
    }
  }
  SHRINKGRAPH_UNROLL
  for (Index r = 0; r < kBand; ++r) a.diagonal[first + r] = band[r * width + first + r];
  Band products;
  SHRINKGRAPH_UNROLL
  for (Index part = 0; part < kParts; ++part) products[part] = sum_each(&sums[part * kLanes]);
  return products;
}

// v[0, end) += band' * factors, for the band at row `first`.
SHRINKGRAPH_INLINE void add_band(const PendingMatrix& a, Index first, Index end,
                                 const Vec4& factors, double* v) {
  const Index width = first + kBand;
  const double* const band = a.rows + band_offset(first);
  for (Index k = 0; k < end; k += kBand) {
    Band sums = load_band(v + k);
    SHRINKGRAPH_UNROLL
    for (Index r = 0; r < kBand; ++r) {
      const Band values = load_band(band + r * width + k);
      SHRINKGRAPH_UNROLL
      for (Index part = 0; part < kParts; ++part) sums[part] += factors[r] * values[part];
    }
    store_band(v + k, sums);
  }
}

SHRINKGRAPH_KERNEL void split_off(const PendingMatrix& matrix, double share, double gamma,
                                  double* minus, double* v, double* diagonal) {
  const PendingMatrix a = matrix;
  const double root = std::sqrt(gamma);
  for (Index k = 0; k < a.size; k += kLanes) {
    const Vec plus = load(a.plus + k);
    const Vec column = load(v + k) + share * plus;
    const Vec part = root * column;
    store(minus + k, part);
    store(v + k, -gamma * column);
    store(diagonal + k, load(a.diagonal + k) + plus * plus - part * part);
  }
}

// The compiler drops the products, which nothing reads.
SHRINKGRAPH_KERNEL void fold(const PendingMatrix& matrix) {
  const PendingMatrix a = matrix;
  for (Index first = 0; first < a.size; first += kBand) update_band(a, first, a.plus);
}

SHRINKGRAPH_KERNEL void multiply(const PendingMatrix& matrix, const double* x, double* out) {
  const PendingMatrix a = matrix;
  for (Index first = 0; first < a.size; first += kBand) {
    store_band(out + first, update_band(a, first, x));
    add_band(a, first, first, splat_band(x + first), out);
  }
}

// From the last member down, so that the pending outer products of all members that reach a stretch
// of v are added to it at once.
SHRINKGRAPH_KERNEL void add_rows(const PendingMatrix& a, const Index* members, Index count,
                                 const double* x, double* v) {
  const double* const plus = a.plus;
  const double* const minus = a.minus;
  double plus_total = 0.0;
  double minus_total = 0.0;
  for (Index m = count - 1; m >= 0; --m) {
    const Index j = members[m];
    const double* const row = a.rows + row_offset(j);
    const double factor = x[j];
    plus_total += factor * plus[j];
    minus_total += factor * minus[j];
    const Index shared = m > 0 ? band_start(members[m - 1]) : 0;
    Index k = 0;
    for (; k < shared; k += kLanes) store(v + k, load(v + k) + factor * load(row + k));
    for (; k < band_start(j); k += kLanes) {
      store(v + k, load(v + k) + factor * load(row + k) + plus_total * load(plus + k) -
                       minus_total * load(minus + k));
    }
  }
}

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_KERNELS_COVARIANCE_KERNELS_H_
