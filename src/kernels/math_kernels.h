// Logarithm, exponential and dot product. The series run to the last bits of a double.
#ifndef SHRINKGRAPH_KERNELS_MATH_KERNELS_H_
#define SHRINKGRAPH_KERNELS_MATH_KERNELS_H_

#include "kernels/simd.h"

namespace shrinkgraph {

constexpr double kLog2 = 0.6931471805599453;
constexpr std::uint64_t kBitsOfOne = 0x3FF0000000000000;

// The coefficients sign^k / (first + step k)! for k = 0, 1, ...
template <std::size_t kTerms>
static constexpr std::array<double, kTerms> factorial_series(int first, int step, double sign) {
  std::array<double, kTerms> terms{};
  double term = 1.0;
  int order = first;
  for (std::size_t k = 0; k < kTerms; ++k) {
    terms[k] = term;
    for (int i = 0; i < step; ++i) term /= ++order;
    term *= sign;
  }
  return terms;
}

// Horner's rule on the even and the odd terms apart, which halves the chain of dependent steps.
template <std::size_t kTerms>
SHRINKGRAPH_INLINE Vec polynomial(const std::array<double, kTerms>& terms, Vec x) {
  static_assert(kTerms % 2 == 0);
  const Vec square = x * x;
  Vec even = splat(terms[kTerms - 2]);
  Vec odd = splat(terms[kTerms - 1]);
  SHRINKGRAPH_UNROLL
  for (std::size_t k = kTerms - 2; k > 0; k -= 2) {
    even = even * square + terms[k - 2];
    odd = odd * square + terms[k - 1];
  }
  return odd * x + even;
}

// x = 2^e m with m in [sqrt(1/2), sqrt(2)), and log m = 2 atanh((m - 1) / (m + 1)).
SHRINKGRAPH_INLINE Vec logarithm(Vec x) {
  constexpr std::uint64_t kBitsOfRootHalf = 0x3FE6A09E667F3BCD;
  constexpr std::uint64_t kMantissa = 0x000FFFFFFFFFFFFF;
  constexpr std::array<double, 10> kSeries{2.0,      2.0 / 3,  2.0 / 5,  2.0 / 7,  2.0 / 9,
                                           2.0 / 11, 2.0 / 13, 2.0 / 15, 2.0 / 17, 2.0 / 19};
  const Bits shifted = as_bits(x) + (kBitsOfOne - kBitsOfRootHalf);
  // An integer placed in the mantissa of 2^52 is converted by subtracting 2^52.
  const Vec exponent = as_vec((shifted >> 52) | as_bits(splat(0x1p52))) - (0x1p52 + 1023.0);
  const Vec m = as_vec((shifted & kMantissa) + kBitsOfRootHalf);
  const Vec ratio = (m - 1.0) / (m + 1.0);
  return exponent * kLog2 + ratio * polynomial(kSeries, ratio * ratio);
}

// x = k log 2 + r with |r| <= log(2) / 2. log 2 is split so that k times its head is exact.
SHRINKGRAPH_INLINE Vec exponential(Vec x) {
  constexpr double kRounder = 0x1.8p52;
  constexpr double kLog2Head = 0.693145751953125;
  constexpr double kLog2Tail = 1.4286068203094173e-06;
  constexpr std::array<double, 14> kSeries = factorial_series<14>(0, 1, 1.0);
  const Vec rounded = x * (1.0 / kLog2) + kRounder;
  const Vec k = rounded - kRounder;
  const Vec r = (x - k * kLog2Head) - k * kLog2Tail;
  return polynomial(kSeries, r) * as_vec((as_bits(rounded) << 52) + kBitsOfOne);
}

SHRINKGRAPH_KERNEL void log_in_place(double* x, Index count) {
  Index k = 0;
  for (; k + kLanes <= count; k += kLanes) store(x + k, logarithm(load(x + k)));
  if (k < count) store(x + k, logarithm(load(x + k, count - k)), count - k);
}

SHRINKGRAPH_KERNEL void exp_in_place(double* x, Index count) {
  Index k = 0;
  for (; k + kLanes <= count; k += kLanes) store(x + k, exponential(load(x + k)));
  if (k < count) store(x + k, exponential(load(x + k, count - k)), count - k);
}

// The order of the additions does not depend on where the arrays lie, as it does in Eigen. Runs
// are reproducible only if sums over memory that R allocated come through here.
SHRINKGRAPH_KERNEL double dot(const double* x, const double* y, Index count) {
  Vec first{};
  Vec second{};
  Index k = 0;
  for (; k + 2 * kLanes <= count; k += 2 * kLanes) {
    first += load(x + k) * load(y + k);
    second += load(x + k + kLanes) * load(y + k + kLanes);
  }
  double total = sum_lanes(first + second);
  for (; k < count; ++k) total += x[k] * y[k];
  return total;
}

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_KERNELS_MATH_KERNELS_H_
