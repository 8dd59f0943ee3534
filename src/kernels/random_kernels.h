// Variates in batches, without branches. Both builds step all four generators for every four
// outputs, so they read the same bits and differ by rounding alone.
#ifndef SHRINKGRAPH_KERNELS_RANDOM_KERNELS_H_
#define SHRINKGRAPH_KERNELS_RANDOM_KERNELS_H_

#include "kernels/math_kernels.h"
#include "kernels/xoshiro.h"

namespace shrinkgraph {

using LaneState = std::array<Bits, 4>;

SHRINKGRAPH_INLINE LaneState load_lanes(const std::uint64_t* lanes) {
  LaneState state;
  SHRINKGRAPH_UNROLL
  for (Index word = 0; word < 4; ++word) std::memcpy(&state[word], lanes + 4 * word, sizeof(Bits));
  return state;
}

SHRINKGRAPH_INLINE void store_lanes(std::uint64_t* lanes, const LaneState& state) {
  SHRINKGRAPH_UNROLL
  for (Index word = 0; word < 4; ++word) std::memcpy(lanes + 4 * word, &state[word], sizeof(Bits));
}

SHRINKGRAPH_INLINE Bits next_bits(LaneState& state) {
  Bits bits;
  xoshiro_step(state, bits);
  return bits;
}

// The midpoint of one of 2^52 equal cells of (0, 1), so never 0 or 1.
SHRINKGRAPH_INLINE Vec to_uniform(Bits bits) {
  return as_vec((bits >> 12) | kBitsOfOne) - (1.0 - 0x1p-53);
}

SHRINKGRAPH_KERNEL void fill_uniforms(std::uint64_t* lanes, double* out, Index count) {
  for (Index lane = 0; lane < 4; lane += kLanes) {
    LaneState state = load_lanes(lanes + lane);
    Index k = lane;
    for (; k - lane + 4 <= count; k += 4) store(out + k, to_uniform(next_bits(state)));
    if (k - lane < count) store(out + k, to_uniform(next_bits(state)), count - k);
    store_lanes(lanes + lane, state);
  }
}

// A uniform point on the unit circle. The angle is drawn within pi / 4 of an axis, where the series
// are short, and two bits that the uniform does not use pick the axis.
SHRINKGRAPH_INLINE std::array<Vec, 2> to_circle(Bits bits) {
  constexpr double kQuarterTurn = 1.5707963267948966;
  constexpr std::array<double, 8> kSine = factorial_series<8>(1, 2, -1.0);
  constexpr std::array<double, 8> kCosine = factorial_series<8>(0, 2, -1.0);
  const Vec angle = (to_uniform(bits) - 0.5) * kQuarterTurn;
  const Vec across = angle * polynomial(kSine, angle * angle);
  const Vec along = as_vec(as_bits(polynomial(kCosine, angle * angle)) ^ ((bits >> 10) << 63));
  const Mask swap = reinterpret_cast<Mask>(Bits{} - ((bits >> 11) & 1));
  return {choose(swap, across, along), choose(swap, along, across)};
}

SHRINKGRAPH_KERNEL void fill_cauchys(std::uint64_t* lanes, double* out, Index count) {
  for (Index lane = 0; lane < 4; lane += kLanes) {
    LaneState state = load_lanes(lanes + lane);
    for (Index k = lane; k - lane < count; k += 4) {
      const std::array<Vec, 2> point = to_circle(next_bits(state));
      store(out + k, point[0] / point[1], count - k);
    }
    store_lanes(lanes + lane, state);
  }
}

// Box-Muller.
SHRINKGRAPH_KERNEL void fill_normals(std::uint64_t* lanes, double* out, Index count) {
  for (Index lane = 0; lane < 4; lane += kLanes) {
    LaneState state = load_lanes(lanes + lane);
    for (Index k = lane; k - lane < count; k += 8) {
      const Vec radius = square_root(-2.0 * logarithm(to_uniform(next_bits(state))));
      const std::array<Vec, 2> point = to_circle(next_bits(state));
      store(out + k, radius * point[0], count - k);
      if (k + 4 < count) store(out + k + 4, radius * point[1], count - k - 4);
    }
    store_lanes(lanes + lane, state);
  }
}

SHRINKGRAPH_KERNEL void gamma_trials(std::uint64_t* lanes, double shape, double* out, Index count) {
  const double d = shape - 1.0 / 3.0;
  const double slope = 1.0 / std::sqrt(9.0 * d);
  fill_normals(lanes, out, count);
  for (Index lane = 0; lane < 4; lane += kLanes) {
    LaneState state = load_lanes(lanes + lane);
    for (Index k = lane; k - lane < count; k += 4) {
      const Vec z = load(out + k, count - k);
      const Vec root = 1.0 + slope * z;
      const Mask positive = root > splat(0.0);
      const Vec cube = choose(positive, root * root * root, splat(1.0));
      const Vec bound = 0.5 * z * z + d * (1.0 - cube + logarithm(cube));
      const Mask accept = positive & (logarithm(to_uniform(next_bits(state))) < bound);
      store(out + k, choose(accept, d * cube, splat(-1.0)), count - k);
    }
    store_lanes(lanes + lane, state);
  }
}

// Michael, Schucany and Haas's two roots, written for tau = 1 / x. The larger root is a sum of
// positive terms and the smaller a quotient, so nothing cancels and size = 0 is no special case.
SHRINKGRAPH_KERNEL void laplace_variances(std::uint64_t* lanes, const double* size,
                                          const double* rate, double* out, Index count) {
  fill_normals(lanes, out, count);
  for (Index lane = 0; lane < 4; lane += kLanes) {
    LaneState state = load_lanes(lanes + lane);
    for (Index k = lane; k - lane < count; k += 4) {
      const Vec scale = 1.0 / load(rate + k, count - k);
      const Vec centre = load(size + k, count - k) * scale;
      const Vec z = load(out + k, count - k) * scale;
      const Vec y = 0.5 * z * z;
      const Vec larger = centre + y + square_root(y * (y + 2.0 * centre));
      const Mask keep = to_uniform(next_bits(state)) * (larger + centre) < larger;
      store(out + k, choose(keep, larger, centre * centre / larger), count - k);
    }
    store_lanes(lanes + lane, state);
  }
}

// The trials of truncated normals. In standard units, let the interval start at a, on the side that
// is nearer to the mean, and have the width w. Draws are measured from that bound, and so are exact
// however far out it is.
struct NearBound {
  Mask is_lower;
  Vec start;  // a
};

SHRINKGRAPH_INLINE NearBound near_bound(const Truncation& cut, Vec mean) {
  const Mask is_lower = mean - cut.lower < cut.upper - mean;
  return {is_lower, choose(is_lower, cut.lower - mean, mean - cut.upper) * (1.0 / cut.sd)};
}

SHRINKGRAPH_INLINE Vec if_within(const Truncation& cut, Vec value) {
  return choose((value > cut.lower) & (value < cut.upper), value, splat(INFINITY));
}

// The value at an `excess` over a, which is accepted with the chance exp(-fall).
SHRINKGRAPH_INLINE Vec judge_excess(const Truncation& cut, Mask is_lower, Vec excess, Vec fall,
                                    Vec uniform) {
  const Vec value = choose(is_lower, cut.lower + cut.sd * excess, cut.upper - cut.sd * excess);
  const Mask accepts = uniform < exponential(-least(fall, splat(600.0)));
  return if_within(cut, choose(accepts, value, splat(INFINITY)));
}

// A cheap proposal: the normal itself for a wide interval, and a uniform for a narrow one.
SHRINKGRAPH_KERNEL void plain_trials(std::uint64_t* lanes, const Truncation& truncation,
                                     const double* means, double* out, Index count) {
  const Truncation cut = truncation;
  const double width = (cut.upper - cut.lower) / cut.sd;
  if (width > 2.0) {
    fill_normals(lanes, out, count);
    for (Index k = 0; k < count; k += kLanes) {
      const Vec value = load(means + k, count - k) + cut.sd * load(out + k, count - k);
      store(out + k, if_within(cut, value), count - k);
    }
    return;
  }
  std::array<double, kTrialBatch> uniforms;
  fill_uniforms(lanes, out, count);
  fill_uniforms(lanes, uniforms.data(), padded(count));
  for (Index k = 0; k < count; k += kLanes) {
    const auto [is_lower, a] = near_bound(cut, load(means + k, count - k));
    const Vec excess = width * load(out + k, count - k);
    const Vec behind = least(a, Vec{});
    const Vec fall = excess * (a + 0.5 * excess) + 0.5 * behind * behind;
    store(out + k, judge_excess(cut, is_lower, excess, fall, load(&uniforms[k])), count - k);
  }
}

// The excess is proposed from an exponential that is cut at w. Its rate is a + peak, and its fall
// is (excess - peak)^2 / 2. The peak is Robert's (1995), or the middle of a narrow interval. The
// steps are loops of their own, since one long chain of them would leave the processor waiting.
SHRINKGRAPH_KERNEL void tilted_trials(std::uint64_t* lanes, const Truncation& truncation,
                                      const double* means, double* out, Index count) {
  constexpr double kLeastRate = 1e-3;
  constexpr double kFarInside = -10.0;  // from this a on, every trial fails
  const Truncation cut = truncation;
  const double width = (cut.upper - cut.lower) / cut.sd;
  std::array<double, kTrialBatch> peaks;
  std::array<double, kTrialBatch> rates;
  std::array<double, kTrialBatch> logs;
  std::array<double, kTrialBatch> uniforms;
  const Index size = padded(count);
  for (Index k = 0; k < size; k += kLanes) {
    const Vec a = -least(-near_bound(cut, load(means + k, count - k)).start, splat(-kFarInside));
    const Vec best = least(2.0 / (a + square_root(a * a + 4.0)), splat(0.5 * width));
    const Vec peak = -least(-best, a - kLeastRate);
    store(&peaks[k], peak);
    store(&rates[k], a + peak);
  }
  fill_uniforms(lanes, logs.data(), size);
  for (Index k = 0; k < size; k += kLanes) {
    Vec mass = splat(1.0);
    if (width < INFINITY) mass -= exponential(-least(load(&rates[k]) * width, splat(600.0)));
    store(&logs[k], 1.0 - mass * load(&logs[k]));
  }
  log_in_place(logs.data(), size);
  fill_uniforms(lanes, uniforms.data(), size);
  for (Index k = 0; k < count; k += kLanes) {
    const auto [is_lower, a] = near_bound(cut, load(means + k, count - k));
    const Vec excess = -load(&logs[k]) / load(&rates[k]);
    const Vec miss = excess - load(&peaks[k]);
    const Vec value = judge_excess(cut, is_lower, excess, 0.5 * miss * miss, load(&uniforms[k]));
    store(out + k, choose(a > kFarInside, value, splat(INFINITY)), count - k);
  }
}

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_KERNELS_RANDOM_KERNELS_H_
