// Passes over the tiled covariance matrix. A column update reads and writes one triangle once: each
// band takes its rank-two update and its share of a matrix-vector product while it is in cache.
#ifndef SHRINKGRAPH_KERNELS_COVARIANCE_KERNELS_H_
#define SHRINKGRAPH_KERNELS_COVARIANCE_KERNELS_H_

#include "kernels/simd.h"

namespace shrinkgraph {

using BandValues = std::array<double, kBand>;

SHRINKGRAPH_INLINE Vec4 splat_band(const double* x) {
  return {splat(x[0]), splat(x[1]), splat(x[2]), splat(x[3])};
}

// Folds the pending update into the band that starts at row `first`, and returns band * x.
SHRINKGRAPH_INLINE BandValues update_band(const PendingMatrix& a, Index first, const double* x) {
  double* const band = a.tiles + band_offset(first);
  const double* const plus = a.plus;
  const double* const minus = a.minus;
  const Vec4 row_plus = splat_band(plus + first);
  const Vec4 row_minus = splat_band(minus + first);
  Vec4 sums{};
  for (Index tile = 0; tile <= first; tile += kBand) {
    SHRINKGRAPH_UNROLL
    for (Index lane = 0; lane < kBand; lane += kLanes) {
      const Vec column_plus = load(plus + tile + lane);
      const Vec column_minus = load(minus + tile + lane);
      const Vec column_x = load(x + tile + lane);
      SHRINKGRAPH_UNROLL
      for (Index r = 0; r < kBand; ++r) {
        double* const place = band + kBand * (tile + r) + lane;
        const Vec value = load(place) + row_plus[r] * column_plus - row_minus[r] * column_minus;
        store(place, value);
        sums[r] += value * column_x;
      }
    }
  }
  BandValues products;
  SHRINKGRAPH_UNROLL
  for (Index r = 0; r < kBand; ++r) {
    products[r] = sum_lanes(sums[r]);
    a.diagonal[first + r] = band[kBand * (first + r) + r];
  }
  return products;
}

// v[0, end) += band' * factors. It runs backwards, to start on the tiles that were touched last.
SHRINKGRAPH_INLINE void add_band(const double* band, Index end, const Vec4& factors, double* v) {
  for (Index tile = end - kBand; tile >= 0; tile -= kBand) {
    SHRINKGRAPH_UNROLL
    for (Index lane = 0; lane < kBand; lane += kLanes) {
      Vec sum = load(v + tile + lane);
      SHRINKGRAPH_UNROLL
      for (Index r = 0; r < kBand; ++r) sum += factors[r] * load(band + kBand * (tile + r) + lane);
      store(v + tile + lane, sum);
    }
  }
}

SHRINKGRAPH_KERNEL void multiply(const PendingMatrix& a, const double* x, double* out) {
  for (Index first = 0; first < a.size; first += kBand) {
    const BandValues products = update_band(a, first, x);
    SHRINKGRAPH_UNROLL
    for (Index r = 0; r < kBand; ++r) out[first + r] = products[r];
    add_band(a.tiles + band_offset(first), first, splat_band(x + first), out);
  }
}

SHRINKGRAPH_KERNEL void add_row(const PendingMatrix& a, Index row, double factor, double* v) {
  const double* const values = a.tiles + tile_row(row);
  const double* const plus = a.plus;
  const double* const minus = a.minus;
  const double row_plus = plus[row];
  const double row_minus = minus[row];
  for (Index k = 0; k < band_start(row); k += kLanes) {
    const Vec value =
        load(values + tile_column(k)) + row_plus * load(plus + k) - row_minus * load(minus + k);
    store(v + k, load(v + k) + factor * value);
  }
}

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_KERNELS_COVARIANCE_KERNELS_H_
