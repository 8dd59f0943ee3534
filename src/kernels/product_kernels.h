// Matrix products and triangular solves on row-major blocks. Each entry is summed in the same order
// for any number of lanes.
#ifndef SHRINKGRAPH_KERNELS_PRODUCT_KERNELS_H_
#define SHRINKGRAPH_KERNELS_PRODUCT_KERNELS_H_

#include "kernels/simd.h"

namespace shrinkgraph {

// The vectors across a patch of kBand rows, whose sums fill half the registers.
constexpr Index kPatchVectors = kRegisters / 2 / kBand;

// Among tiles the compiler is told the strides, and so needs no sums of addresses. ARM then loads
// several numbers or vectors at a time. Strides of 0 stand for any.
template <Index kVectors, Index kDown, Index kAcross>
SHRINKGRAPH_INLINE void product_patch(const Product& in, Index row, Index column) {
  constexpr bool kIsTile = kDown != 0;
  constexpr Index kSteps = kIsTile ? kBand : 1;
  const Index down = kIsTile ? kDown : in.x.down;
  const Index across = kIsTile ? kAcross : in.x.across;
  const Index y_stride = kIsTile ? kTile : in.y_stride;
  std::array<std::array<Vec, kVectors>, kBand> sums{};
  const double* x = in.x.data + row * down;
  const double* y = in.y + column;
  for (const double* const end = y + in.depth * y_stride; y != end; x += kSteps * across) {
    // In a tile, x's factors lie side by side along either its rows or its columns.
    std::array<decltype(load_factors(x)), kBand> lines{};
    SHRINKGRAPH_UNROLL
    for (Index r = 0; r < kBand; ++r) {
      if (kAcross == 1) lines[r] = load_factors(x + r * down);
    }
    SHRINKGRAPH_UNROLL
    for (Index step = 0; step < kSteps; ++step, y += y_stride) {
      if (kDown == 1) lines[step] = load_factors(x + step * across);
      const std::array<Vec, kVectors> right = load_run<kVectors>(y);
      SHRINKGRAPH_UNROLL
      for (Index r = 0; r < kBand; ++r) {
        const double factor = kAcross == 1 ? lines[r][step]
                              : kDown == 1 ? lines[step][r]
                                           : x[r * down];
        SHRINKGRAPH_UNROLL
        for (Index v = 0; v < kVectors; ++v) sums[r][v] += factor * right[v];
      }
      hold_loads();
    }
  }
  const Index out_stride = kIsTile ? kTile : in.out_stride;
  double* out = in.out + row * out_stride + column;
  SHRINKGRAPH_UNROLL
  for (Index r = 0; r < kBand; ++r, out += out_stride) {
    SHRINKGRAPH_UNROLL
    for (Index v = 0; v < kVectors; ++v)
      sums[r][v] = load(out + v * kLanes) + in.factor * sums[r][v];
    SHRINKGRAPH_UNROLL
    for (Index v = 0; v < kVectors; ++v) store(out + v * kLanes, sums[r][v]);
  }
}

template <Index kDown, Index kAcross>
SHRINKGRAPH_KERNEL void product_patches(const Product& problem) {
  const Product in = problem;
  Index column = 0;
  for (; column + kPatchVectors * kLanes <= in.columns; column += kPatchVectors * kLanes) {
    const Index rows = in.is_symmetric ? column + kPatchVectors * kLanes : in.rows;
    for (Index row = 0; row < rows; row += kBand) {
      product_patch<kPatchVectors, kDown, kAcross>(in, row, column);
    }
    for (Index row = column; in.is_symmetric && row < rows; ++row) {
      for (Index k = 0; k < column; k += kBand) {
        SHRINKGRAPH_UNROLL
        for (Index c = k; c < k + kBand; ++c) in.out[row * kTile + c] = in.out[c * kTile + row];
      }
    }
  }
  for (; column < in.columns; column += kLanes) {
    for (Index row = 0; row < in.rows; row += kBand) product_patch<1, 0, 0>(in, row, column);
  }
}

SHRINKGRAPH_KERNEL void product(const Product& in) {
  for (Index row = 0; !in.adds && row < in.rows; ++row) {
    std::fill_n(in.out + row * in.out_stride, in.columns, 0.0);
  }
  const bool is_tile = in.depth % kBand == 0 && in.y_stride == kTile && in.out_stride == kTile;
  if (is_tile && in.x.down == kTile && in.x.across == 1) {
    product_patches<kTile, 1>(in);
  } else if (is_tile && in.x.down == 1 && in.x.across == kTile) {
    product_patches<1, kTile>(in);
  } else {
    product_patches<0, 0>(in);
  }
}

// Two rows at a time, which share their loads of the rows before.
SHRINKGRAPH_KERNEL void solve_tile(Strided lower, double* y, Index y_stride) {
  constexpr Index kVectors = std::min(kTile / kLanes, kRegisters / 4);
  for (Index column = 0; column < kTile; column += kVectors * kLanes) {
    for (Index row = 0; row < kTile; row += 2) {
      const double* const first = lower.data + row * lower.down;
      const double* const second = first + lower.down;
      double* const place = y + row * y_stride + column;
      std::array<std::array<Vec, kVectors>, 2> sums;
      SHRINKGRAPH_UNROLL
      for (Index v = 0; v < kVectors; ++v) {
        sums[0][v] = load(place + v * kLanes);
        sums[1][v] = load(place + y_stride + v * kLanes);
      }
      for (Index k = 0; k < row; ++k) {
        SHRINKGRAPH_UNROLL
        for (Index v = 0; v < kVectors; ++v) {
          const Vec solved = load(y + k * y_stride + column + v * kLanes);
          sums[0][v] -= first[k * lower.across] * solved;
          sums[1][v] -= second[k * lower.across] * solved;
        }
      }
      const double first_share = 1.0 / first[row * lower.across];
      const double between = second[row * lower.across];
      const double second_share = 1.0 / second[(row + 1) * lower.across];
      SHRINKGRAPH_UNROLL
      for (Index v = 0; v < kVectors; ++v) {
        sums[0][v] *= first_share;
        store(place + v * kLanes, sums[0][v]);
      }
      SHRINKGRAPH_UNROLL
      for (Index v = 0; v < kVectors; ++v) {
        store(place + y_stride + v * kLanes, (sums[1][v] - between * sums[0][v]) * second_share);
      }
    }
  }
}

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_KERNELS_PRODUCT_KERNELS_H_
