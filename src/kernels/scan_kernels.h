// The coordinate scan. For coordinate j, with q = c A_jj and h = q beta_j - (s_j + c v_j):
//   beta_j | tau ~ N(h V, V), where V = tau / (1 + q tau),
//   and the marginal likelihood of tau is (1 + q tau)^(-1/2) exp(h^2 V / 2).
// Only h depends on the coordinates before j. Every logarithm, root and quotient is therefore taken
// beforehand in vectors, and the Metropolis-Hastings test left in the loop is h^2 gain > hurdle.
#ifndef SHRINKGRAPH_KERNELS_SCAN_KERNELS_H_
#define SHRINKGRAPH_KERNELS_SCAN_KERNELS_H_

#include "kernels/covariance_kernels.h"
#include "kernels/math_kernels.h"

namespace shrinkgraph {

// Where each term lies among the kScanWork vectors that `work` holds for a vector of coordinates.
enum ScanTerm : Index {
  kOffset,  // h + c v_j
  kGain,
  kHurdle,
  kKeptVariance,
  kKeptNoise,
  kMovedVariance,
  kMovedNoise,
  kScore  // h^2 gain, once the scan has passed
};

SHRINKGRAPH_INLINE void prepare_scan(const ScanProblem& problem, Index size) {
  const ScanProblem in = problem;
  for (Index j = 0; j < size; j += kLanes) {
    const Vec q = in.c * load(in.a_diagonal + j);
    const Vec kept_tau = load(in.tau + j);
    const Vec moved_tau = load(in.proposed_tau + j);
    const Vec kept_shrinkage = 1.0 / (1.0 + q * kept_tau);
    const Vec moved_spread = 1.0 + q * moved_tau;
    const Vec kept = kept_tau * kept_shrinkage;
    const Vec moved = moved_tau / moved_spread;
    const Vec u = load(in.uniforms + j);
    const Vec z = load(in.normals + j);
    const Vec prior_loss = load(in.weight + j) - load(in.proposed_weight + j);
    double* const terms = in.work + kScanWork * j;
    store(terms + kOffset * kLanes, q * load(in.beta + j) - load(in.s + j));
    store(terms + kGain * kLanes, moved - kept);
    store(terms + kHurdle * kLanes,
          logarithm(u * u * moved_spread * kept_shrinkage) + 2.0 * prior_loss);
    store(terms + kKeptVariance * kLanes, kept);
    store(terms + kKeptNoise * kLanes, z * square_root(kept));
    store(terms + kMovedVariance * kLanes, moved);
    store(terms + kMovedNoise * kLanes, z * square_root(moved));
  }
}

SHRINKGRAPH_INLINE void commit_scales(const ScanProblem& problem, Index size) {
  const ScanProblem in = problem;
  for (Index j = 0; j < size; j += kLanes) {
    const double* const terms = in.work + kScanWork * j;
    const Mask moved = load(terms + kScore * kLanes) > load(terms + kHurdle * kLanes);
    store(in.tau + j, choose(moved, load(in.proposed_tau + j), load(in.tau + j)));
    store(in.weight + j, choose(moved, load(in.proposed_weight + j), load(in.weight + j)));
  }
}

SHRINKGRAPH_KERNEL void scan(const PendingMatrix& a, const ScanProblem& problem) {
  prepare_scan(problem, problem.moving);
  const double c = problem.c;
  double* const beta = problem.beta;
  double* const change = problem.change;
  double* const v = problem.v;
  for (Index first = 0; first < problem.moving; first += kBand) {
    const double* const corner = a.rows + band_offset(first) + first;
    const BandValues products = update_band(a, first, change);

    // All lanes hold the same number here: a vector choice needs no branch, and a branch on a
    // random test would be mispredicted.
    Vec4 steps;
    SHRINKGRAPH_UNROLL
    for (Index r = 0; r < kBand; ++r) {
      const Index j = first + r;
      double* const terms = problem.work + kScanWork * (j - r % kLanes) + r % kLanes;
      v[j] += products[r];
      Vec h = splat(terms[kOffset * kLanes] - c * v[j]);
      SHRINKGRAPH_UNROLL
      for (Index k = 0; k < r; ++k) h -= (c * corner[(first + kBand) * r + k]) * steps[k];
      const Vec score = h * h * terms[kGain * kLanes];
      const Vec drawn = choose(score > splat(terms[kHurdle * kLanes]),
                               h * terms[kMovedVariance * kLanes] + terms[kMovedNoise * kLanes],
                               h * terms[kKeptVariance * kLanes] + terms[kKeptNoise * kLanes]);
      steps[r] = drawn - beta[j];
      terms[kScore * kLanes] = score[0];
      beta[j] = drawn[0];
      change[j] += steps[r][0];
    }
    add_band(a, first, first + kBand, steps, v);
  }
  for (Index first = problem.moving; first < a.size; first += kBand) {
    const BandValues products = update_band(a, first, change);
    SHRINKGRAPH_UNROLL
    for (Index r = 0; r < kBand; ++r) v[first + r] += products[r];
  }
  commit_scales(problem, problem.moving);
}

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_KERNELS_SCAN_KERNELS_H_
