// The numerical kernels, on raw pointers. Their bodies (the *_kernels.h files) are compiled with
// two lanes for any processor (portable.cpp), with four for AVX2 and FMA (avx2.cpp), and some of
// them with eight for AVX-512 (avx512.cpp).
//
// Symmetric and triangular matrices are padded to a multiple of 4 and cut into bands of 4 rows.
// The band that starts at row f holds columns 0 to f + 3, and the bands follow each other.
//   "rows":   a band is its 4 rows, one after the other. Used for the covariance matrix.
//   "panels": a band is a run of 4-row columns. Used for Cholesky factors.
// A "packed" symmetric matrix is its diagonal followed by its strict upper triangle by columns.
#ifndef SHRINKGRAPH_KERNELS_KERNELS_H_
#define SHRINKGRAPH_KERNELS_KERNELS_H_

#include <cstddef>
#include <cstdint>

namespace shrinkgraph {

using Index = std::ptrdiff_t;

constexpr Index kBand = 4;
constexpr Index padded(Index size) { return (size + kBand - 1) & ~(kBand - 1); }
constexpr Index band_start(Index row) { return row & ~(kBand - 1); }
constexpr Index band_offset(Index first_row) { return first_row * (first_row + kBand) / 2; }

// Entry (row, column) of "rows" is at row_offset(row) + column.
constexpr Index row_offset(Index row) {
  return band_offset(band_start(row)) + (band_start(row) + kBand) * (row & 3);
}

// Entry (row, column) of "panels" is at panel_row(row) + 4 * column.
constexpr Index panel_row(Index row) { return band_offset(band_start(row)) + (row & 3); }

// The number of pairs among `size` variables, which is also where column `size` of a strict upper
// triangle starts.
constexpr Index pair_count(Index size) { return size * (size - 1) >> 1; }

// The symmetric matrix A = rows + plus plus' - minus minus'. A pass over it folds the two outer
// products into the rows and copies their new diagonal to `diagonal`.
struct PendingMatrix {
  Index size;  // padded
  double* rows;
  double* diagonal;
  const double* plus;
  const double* minus;
};

// One column's coordinate scan. Every array has the padded length. A coordinate whose tau is
// zero stays at zero.
struct ScanProblem {
  Index moving;  // padded; the coordinates from here on stay, and only their v is kept current
  double c;
  const double* a_diagonal;
  const double* s;
  const double* proposed_tau;
  const double* proposed_weight;
  const double* uniforms;
  const double* normals;
  double* tau;
  double* weight;
  double* beta;
  double* change;  // in: changes to beta that only add_rows() has seen; out: scratch
  double* v;       // out: A beta
  double* work;    // kScanWork arrays
  const double* proposed_mean = nullptr;
  double* mean = nullptr;  // null where all are zero
};
constexpr Index kScanWork = 10;

// Entry (r, c) is at data[r * down + c * across].
struct Strided {
  const double* data;
  Index down;
  Index across;
};

// out = factor x y, or out += that, for row-major `out` and `y`. `rows` is a multiple of 4 and
// `columns` of 8.
struct Product {
  double* out;
  Index out_stride;
  Strided x;
  const double* y;
  Index y_stride;
  Index rows;
  Index columns;
  Index depth;
  double factor;
  bool adds;
  bool is_symmetric =
      false;  // `out` is a tile that stays so, and may be found in part by mirroring
};

// The side of a tile. Three of them fit the first-level cache.
constexpr Index kTile = 32;

// Four xoshiro256++ generators side by side: word w of lane l is at 4 w + l.
constexpr Index kLaneWords = 16;

// A normal with this sd, cut to an interval.
struct Truncation {
  double sd;
  double lower;
  double upper;
};
constexpr Index kTrialBatch = 256;

struct Kernels {
  const char* name;

  // With `v` a column of `a`'s rows and s = v + share plus: sets minus = sqrt(gamma) s, v = -gamma
  // s, and `diagonal` to that of `a` with both products in.
  void (*split_off)(const PendingMatrix& a, double share, double gamma, double* minus, double* v,
                    double* diagonal);
  // Folds the pending update into `a`. multiply() also sets out = A x.
  void (*fold)(const PendingMatrix& a);
  void (*multiply)(const PendingMatrix& a, const double* x, double* out);
  // For each of the ascending `members` j, adds x_j times A's row j, up to band_start(j), to v.
  void (*add_rows)(const PendingMatrix& a, const Index* members, Index count, const double* x,
                   double* v);
  // Folds the pending update into `a`, and moves (tau, beta) along each coordinate in turn.
  void (*scan)(const PendingMatrix& a, const ScanProblem& problem);
  double (*dot)(const double* x, const double* y, Index count);

  // Overwrites panels with their Cholesky factor L, whose diagonal is stored as reciprocals.
  // Returns false unless the matrix is positive definite.
  bool (*factorize)(double* panels, Index size);
  // x <- L^-1 x.
  void (*solve_lower)(const double* factor, Index size, double* x);
  // Writes L^-T as full-width panels, of which only the upper bands are touched.
  void (*invert_factor)(const double* factor, Index size, double* rows);
  // packed <- X X', for full-width panels X with `size` rows (unpadded) and `depth` columns.
  void (*gram)(const double* rows, Index size, Index depth, bool upper_triangular, double* packed);

  void (*product)(const Product& problem);
  // y <- lower^-1 y, for a lower triangular tile and a tile y with rows `y_stride` apart.
  void (*solve_tile)(Strided lower, double* y, Index y_stride);

  // Elementwise and in place. log needs normal positive numbers, exp needs |x| < 700.
  void (*log)(double* x, Index count);
  void (*exp)(double* x, Index count);

  void (*uniforms)(std::uint64_t* lanes, double* out, Index count);
  void (*normals)(std::uint64_t* lanes, double* out, Index count);
  void (*cauchys)(std::uint64_t* lanes, double* out, Index count);
  // One Marsaglia-Tsang trial for each entry, for shape >= 1. A rejected trial gives -1.
  void (*gamma_trials)(std::uint64_t* lanes, double shape, double* out, Index count);
  // Draws tau with 1 / tau inverse Gaussian of mean rate / size and shape rate^2.
  void (*laplace_variances)(std::uint64_t* lanes, const double* size, const double* rate,
                            double* out, Index count);
  // One trial at a truncated normal for each of up to kTrialBatch `means`. A rejected one gives
  // infinity. Plain trials are cheaper, and tilted ones pass more often where the interval is
  // unlikely.
  void (*plain_trials)(std::uint64_t* lanes, const Truncation& cut, const double* means,
                       double* out, Index count);
  void (*tilted_trials)(std::uint64_t* lanes, const Truncation& cut, const double* means,
                        double* out, Index count);
};

const Kernels& portable_kernels();

// Each falls back on the one before, where the build or the processor lacks what it needs.
const Kernels& avx2_kernels();
const Kernels& fastest_kernels();

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_KERNELS_KERNELS_H_
