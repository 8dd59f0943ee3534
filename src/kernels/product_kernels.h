// Matrix products and triangular solves on row-major blocks. Each entry is summed in the same order
// for any number of lanes.
#ifndef SHRINKGRAPH_KERNELS_PRODUCT_KERNELS_H_
#define SHRINKGRAPH_KERNELS_PRODUCT_KERNELS_H_

#include "kernels/simd.h"

namespace shrinkgraph {

// The vectors across a patch of kBand rows whose sums fit the registers: 32 for AVX-512, else 16.
constexpr Index kPatchVectors = kLanes == 8 ? 4 : 2;

template <Index kVectors>
SHRINKGRAPH_INLINE void product_patch(const Product& in, Index row, Index column) {
  std::array<std::array<Vec, kVectors>, kBand> sums{};
  const double* x = in.x.data + row * in.x.down;
  const double* y = in.y + column;
  for (Index k = 0; k < in.depth; ++k, x += in.x.across, y += in.y_stride) {
    std::array<Vec, kVectors> right;
    SHRINKGRAPH_UNROLL
    for (Index v = 0; v < kVectors; ++v) right[v] = load(y + v * kLanes);
    SHRINKGRAPH_UNROLL
    for (Index r = 0; r < kBand; ++r) {
      SHRINKGRAPH_UNROLL
      for (Index v = 0; v < kVectors; ++v) sums[r][v] += x[r * in.x.down] * right[v];
    }
  }
  SHRINKGRAPH_UNROLL
  for (Index r = 0; r < kBand; ++r) {
    SHRINKGRAPH_UNROLL
    for (Index v = 0; v < kVectors; ++v) {
      double* const place = in.out + (row + r) * in.out_stride + column + v * kLanes;
      store(place, (in.adds ? load(place) : Vec{}) + in.factor * sums[r][v]);
    }
  }
}

SHRINKGRAPH_KERNEL void product(const Product& problem) {
  const Product in = problem;
  Index column = 0;
  for (; column + kPatchVectors * kLanes <= in.columns; column += kPatchVectors * kLanes) {
    for (Index row = 0; row < in.rows; row += kBand) product_patch<kPatchVectors>(in, row, column);
  }
  for (; column < in.columns; column += kLanes) {
    for (Index row = 0; row < in.rows; row += kBand) product_patch<1>(in, row, column);
  }
}

SHRINKGRAPH_KERNEL void solve_tile(Strided lower, double* y, Index y_stride) {
  constexpr Index kVectors = kLanes == 8 ? 4 : 8;
  for (Index column = 0; column < kTile; column += kVectors * kLanes) {
    for (Index row = 0; row < kTile; ++row) {
      const double* const factors = lower.data + row * lower.down;
      double* const place = y + row * y_stride + column;
      std::array<Vec, kVectors> sums;
      SHRINKGRAPH_UNROLL
      for (Index v = 0; v < kVectors; ++v) sums[v] = load(place + v * kLanes);
      for (Index k = 0; k < row; ++k) {
        SHRINKGRAPH_UNROLL
        for (Index v = 0; v < kVectors; ++v) {
          sums[v] -= factors[k * lower.across] * load(y + k * y_stride + column + v * kLanes);
        }
      }
      const double reciprocal = 1.0 / factors[row * lower.across];
      SHRINKGRAPH_UNROLL
      for (Index v = 0; v < kVectors; ++v) store(place + v * kLanes, sums[v] * reciprocal);
    }
  }
}

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_KERNELS_PRODUCT_KERNELS_H_
