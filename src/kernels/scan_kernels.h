// The coordinate scan. For coordinate j, with q = c A_jj and h = q beta_j - (s_j + c v_j):
//   beta_j | m, tau ~ N(h V + M, V), where V = tau / (1 + q tau) and M = m / (1 + q tau),
//   and their marginal likelihood is (1 + q tau)^(-1/2) exp(h^2 V / 2 + h M - q m M / 2).
// Only h depends on the coordinates before j. Every logarithm, root and quotient is therefore taken
// beforehand in vectors, and the test left in the loop is h (h gain + tilt) > hurdle.
#ifndef SHRINKGRAPH_KERNELS_SCAN_KERNELS_H_
#define SHRINKGRAPH_KERNELS_SCAN_KERNELS_H_

#include "kernels/covariance_kernels.h"
#include "kernels/math_kernels.h"

namespace shrinkgraph {

// Where each term lies among the kScanWork vectors that `work` holds for a vector of coordinates.
enum ScanTerm : Index {
  kOffset,  // h + c v_j
  kGain,
  kTilt,
  kHurdle,
  kKeptVariance,
  kKeptNoise,
  kMovedTau,
  kMovedMean,
  kMovedVariance,
  kMovedNoise
};

SHRINKGRAPH_INLINE void prepare_scan(const ScanProblem& problem, Index size) {
  const ScanProblem in = problem;
  for (Index j = 0; j < size; j += kLanes) {
    const Vec q = in.c * load(in.a_diagonal + j);
    const Vec kept_tau = load(in.tau + j);
    const Vec moved_tau = choose(kept_tau > 0.0, load(in.proposed_tau + j), Vec{});
    const Vec kept_shrinkage = 1.0 / (1.0 + q * kept_tau);
    const Vec moved_spread = 1.0 + q * moved_tau;
    const Vec kept = kept_tau * kept_shrinkage;
    const Vec moved = moved_tau / moved_spread;
    const Vec u = load(in.uniforms + j);
    const Vec z = load(in.normals + j);
    const Vec prior_loss = load(in.weight + j) - load(in.proposed_weight + j);
    double* const terms = in.work + kScanWork * j;
    store(terms + kOffset * kLanes, q * load(in.beta + j) - load(in.s + j));
    store(terms + kMovedTau * kLanes, moved_tau);
    store(terms + kGain * kLanes, moved - kept);
    Vec tilt{};
    Vec hurdle = logarithm(u * u * moved_spread * kept_shrinkage) + 2.0 * prior_loss;
    Vec kept_noise = z * square_root(kept);
    Vec moved_noise = z * square_root(moved);
    if (in.mean != nullptr) {
      const Vec kept_mean = load(in.mean + j);
      const Vec moved_mean = choose(kept_tau > 0.0, load(in.proposed_mean + j), Vec{});
      const Vec kept_shift = kept_mean * kept_shrinkage;
      const Vec moved_shift = moved_mean / moved_spread;
      tilt = 2.0 * (moved_shift - kept_shift);
      hurdle += q * (moved_mean * moved_shift - kept_mean * kept_shift);
      kept_noise += kept_shift;
      moved_noise += moved_shift;
      store(terms + kMovedMean * kLanes, moved_mean);
    }
    store(terms + kTilt * kLanes, tilt);
    store(terms + kHurdle * kLanes, hurdle);
    store(terms + kKeptVariance * kLanes, kept);
    store(terms + kKeptNoise * kLanes, kept_noise);
    store(terms + kMovedVariance * kLanes, moved);
    store(terms + kMovedNoise * kLanes, moved_noise);
  }
}

// Moves the coordinates of the band at `first`, given its `products` with the changes so far, and
// returns their steps. Every lane is worked out each time, and one more of them becomes final. That
// needs no branch, and a branch on a random test would be mispredicted.
SHRINKGRAPH_INLINE Vec4 scan_band(const PendingMatrix& a, const ScanProblem& in, Index first,
                                  const Band& products) {
  static constexpr std::array<double, 2 * kBand> kLater{0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 1.0};
  const double* const corner = a.rows + band_offset(first) + first;
  Band h;
  SHRINKGRAPH_UNROLL
  for (Index part = 0; part < kParts; ++part) {
    const Index j = first + part * kLanes;
    const Vec v = load(in.v + j) + products[part];
    store(in.v + j, v);
    h[part] = load(in.work + kScanWork * j + kOffset * kLanes) - in.c * v;
  }
  Vec4 steps;
  SHRINKGRAPH_UNROLL
  for (Index r = 0; r < kBand; ++r) {
    const Index j = first + r - r % kLanes;
    const double* const terms = in.work + kScanWork * j;
    const Vec own = h[r / kLanes];
    const Vec slope = own * load(terms + kGain * kLanes) + load(terms + kTilt * kLanes);
    const Mask moves = own * slope > load(terms + kHurdle * kLanes);
    const Vec drawn = choose(
        moves, own * load(terms + kMovedVariance * kLanes) + load(terms + kMovedNoise * kLanes),
        own * load(terms + kKeptVariance * kLanes) + load(terms + kKeptNoise * kLanes));
    const Vec step = drawn - load(in.beta + j);
    steps[r] = splat(step[r % kLanes]);
    SHRINKGRAPH_UNROLL
    for (Index part = (r + 1) / kLanes; part < kParts; ++part) {
      const Vec later = in.c * load(&kLater[kBand - 1 - r + part * kLanes]);
      h[part] -= later * load(corner + (first + kBand) * r + part * kLanes) * steps[r];
    }
    if ((r + 1) % kLanes != 0) continue;
    store(in.change + j, load(in.change + j) + step);
    store(in.beta + j, drawn);
    store(in.tau + j, choose(moves, load(terms + kMovedTau * kLanes), load(in.tau + j)));
    store(in.weight + j, choose(moves, load(in.proposed_weight + j), load(in.weight + j)));
    if (in.mean == nullptr) continue;
    store(in.mean + j, choose(moves, load(terms + kMovedMean * kLanes), load(in.mean + j)));
  }
  return steps;
}

// A band's steps reach v one band late, so that the processor has work while it waits for them.
SHRINKGRAPH_KERNEL void scan(const PendingMatrix& matrix, const ScanProblem& problem) {
  const PendingMatrix a = matrix;
  const ScanProblem in = problem;
  prepare_scan(in, in.moving);
  Band products = update_band(a, 0, in.change);
  for (Index first = 0; first < in.moving; first += kBand) {
    const Vec4 steps = scan_band(a, in, first, products);
    if (first + kBand < a.size) products = update_band(a, first + kBand, in.change);
    add_band(a, first, first + kBand, steps, in.v);
  }
  for (Index first = in.moving; first < a.size; first += kBand) {
    SHRINKGRAPH_UNROLL
    for (Index part = 0; part < kParts; ++part) {
      store(in.v + first + part * kLanes, load(in.v + first + part * kLanes) + products[part]);
    }
    if (first + kBand < a.size) products = update_band(a, first + kBand, in.change);
  }
}

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_KERNELS_SCAN_KERNELS_H_
