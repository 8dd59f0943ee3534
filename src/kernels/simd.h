// The vector type that kernel bodies are written in. The including file sets SHRINKGRAPH_LANES and
// SHRINKGRAPH_TARGET. Every function is static, so that the builds never meet at link time.
#ifndef SHRINKGRAPH_KERNELS_SIMD_H_
#define SHRINKGRAPH_KERNELS_SIMD_H_

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>

#include "kernels/kernels.h"

#if SHRINKGRAPH_LANES >= 4
#include <immintrin.h>

#include "kernels/unaligned.h"
#elif defined(__SSE2__)
#include <emmintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

// Products and sums are fused where the processor can. GCC does so unasked.
#ifdef __clang__
#pragma clang fp contract(fast)
#endif

#define SHRINKGRAPH_KERNEL SHRINKGRAPH_TARGET static inline
#define SHRINKGRAPH_INLINE SHRINKGRAPH_KERNEL __attribute__((always_inline))

// R compiles with -O2, which leaves short loops rolled and so keeps their arrays out of registers.
#define SHRINKGRAPH_UNROLL _Pragma("GCC unroll 16")

namespace shrinkgraph {

constexpr Index kLanes = SHRINKGRAPH_LANES;
#if SHRINKGRAPH_LANES == 8 || defined(__aarch64__)
constexpr Index kRegisters = 32;
#else
constexpr Index kRegisters = 16;
#endif
using Vec = double __attribute__((vector_size(8 * SHRINKGRAPH_LANES)));
using Bits = std::uint64_t __attribute__((vector_size(8 * SHRINKGRAPH_LANES)));
// NOLINTNEXTLINE(modernize-use-using): clang drops the alignment of an alias.
typedef Vec Unaligned __attribute__((aligned(8), may_alias));
using Mask = decltype(Vec{} > Vec{});
using Vec4 = std::array<Vec, kBand>;

SHRINKGRAPH_INLINE Vec splat(double x) { return x - Vec{}; }
SHRINKGRAPH_INLINE Bits as_bits(Vec x) { return reinterpret_cast<Bits>(x); }
SHRINKGRAPH_INLINE Vec as_vec(Bits x) { return reinterpret_cast<Vec>(x); }

SHRINKGRAPH_INLINE Vec load(const double* from) {
  return *reinterpret_cast<const Unaligned*>(from);
}

SHRINKGRAPH_INLINE void store(double* to, Vec x) { *reinterpret_cast<Unaligned*>(to) = x; }

// kBand neighbouring numbers that are each to multiply vectors. NEON takes a factor from a lane of
// a register, so one load serves two. Elsewhere a load spreads its number over the lanes for free.
SHRINKGRAPH_INLINE auto load_factors(const double* from) {
#ifdef __aarch64__
  const Vec front = load(from);
  const Vec back = load(from + 2);
  return std::array{front[0], front[1], back[0], back[1]};
#else
  return from;
#endif
}

// Neighbouring vectors. NEON loads four at once, which older GCC cannot ask for.
template <Index kCount>
SHRINKGRAPH_INLINE std::array<Vec, kCount> load_run(const double* from) {
#if defined(__aarch64__) && (defined(__clang__) || __GNUC__ >= 12)
  if constexpr (kCount == 4) {
    const float64x2x4_t four = vld1q_f64_x4(from);
    return {four.val[0], four.val[1], four.val[2], four.val[3]};
  }
#endif
  std::array<Vec, kCount> run;
  SHRINKGRAPH_UNROLL
  for (Index v = 0; v < kCount; ++v) run[v] = load(from + v * kLanes);
  return run;
}

// For ARM, GCC moves loads up as far as it can, and then runs out of registers. They stop here.
SHRINKGRAPH_INLINE void hold_loads() {
#ifdef __aarch64__
  __asm__ volatile("");
#endif
}

// For the ragged end of an array with `left` entries to go. Missing lanes read as 1.
SHRINKGRAPH_INLINE Vec load(const double* from, Index left) {
  if (left >= kLanes) return load(from);
  Vec x = splat(1.0);
  SHRINKGRAPH_UNROLL
  for (Index lane = 0; lane < kLanes - 1; ++lane) {
    if (lane < left) x[lane] = from[lane];
  }
  return x;
}

SHRINKGRAPH_INLINE void store(double* to, Vec x, Index left) {
  if (left >= kLanes) return store(to, x);
  SHRINKGRAPH_UNROLL
  for (Index lane = 0; lane < kLanes - 1; ++lane) {
    if (lane < left) to[lane] = x[lane];
  }
}

SHRINKGRAPH_INLINE Vec choose(Mask mask, Vec yes, Vec no) {
#if SHRINKGRAPH_LANES == 4
  return _mm256_blendv_pd(no, yes, reinterpret_cast<Vec>(mask));
#else
  const Bits bits = reinterpret_cast<Bits>(mask);
  return as_vec((bits & as_bits(yes)) | (~bits & as_bits(no)));
#endif
}

SHRINKGRAPH_INLINE Vec least(Vec x, Vec y) { return choose(x < y, x, y); }

SHRINKGRAPH_INLINE double sum_lanes(Vec x) {
#if SHRINKGRAPH_LANES == 4
  const __m128d halves = _mm256_castpd256_pd128(x) + _mm256_extractf128_pd(x, 1);
  return halves[0] + halves[1];
#else
  double total = x[0];
  for (Index lane = 1; lane < kLanes; ++lane) total += x[lane];
  return total;
#endif
}

// Lane k is the sum of the lanes of x[k].
SHRINKGRAPH_INLINE Vec sum_each(const Vec* x) {
#if SHRINKGRAPH_LANES == 4
  const Vec front = _mm256_unpacklo_pd(x[0], x[1]) + _mm256_unpackhi_pd(x[0], x[1]);
  const Vec back = _mm256_unpacklo_pd(x[2], x[3]) + _mm256_unpackhi_pd(x[2], x[3]);
  return _mm256_blend_pd(front, back, 0b1100) + _mm256_permute2f128_pd(front, back, 0x21);
#elif defined(__aarch64__)
  return vpaddq_f64(x[0], x[1]);
#else
  Vec sums{};
  SHRINKGRAPH_UNROLL
  for (Index lane = 0; lane < kLanes; ++lane) sums[lane] = sum_lanes(x[lane]);
  return sums;
#endif
}

SHRINKGRAPH_INLINE Vec square_root(Vec x) {
#if SHRINKGRAPH_LANES == 4
  return _mm256_sqrt_pd(x);
#elif SHRINKGRAPH_LANES == 8
  return _mm512_sqrt_pd(x);
#elif defined(__SSE2__)
  return _mm_sqrt_pd(x);
#elif defined(__aarch64__)
  return vsqrtq_f64(x);
#else
  return Vec{std::sqrt(x[0]), std::sqrt(x[1])};
#endif
}

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_KERNELS_SIMD_H_
