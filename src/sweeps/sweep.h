// A sweep updates the entries of Omega, given the scatter matrix, and keeps as much of Sigma =
// Omega^-1 as it needs for that. There are two: by columns, and by tiles for many variables.
#ifndef SHRINKGRAPH_SWEEPS_SWEEP_H_
#define SHRINKGRAPH_SWEEPS_SWEEP_H_

#include <string>

#include "samplers/sampler.h"
#include "system/team.h"

namespace shrinkgraph {

// Where a chain stands. It may pause between any two steps of a sweep.
struct Position {
  Index sweep = 0;
  Index column = 0;  // how many are done in this sweep
  Index next_rebuild = 0;
  Index pd_violations = 0;
  double drift = 0.0;  // the largest that a rebuild of Sigma has found
  Tuning tuning;
  double log_determinant = 0.0;  // of Omega, as a tiled sweep has followed it
  bool migrated = false;         // the state is from an older format, and partly yet to be made

  // A drift above 0.01 means that the sweep before it cannot be trusted.
  void note_drift(double found) {
    if (!(found <= 1e-2)) throw PrecisionLost();
    drift = std::max(drift, found);
  }
};

// Beyond this many variables the default sampler sweeps by tiles, unless warm-up decides otherwise.
constexpr Index kFewVariables = 64;

// Most of a large sweep by tiles goes to the entries between tiles, which one visit makes nearly
// independent. So after the first few, two sweeps in three are short, and leave those entries out.
// With fewer variables the saving is less than the edges lose.
constexpr Index kManyVariables = 512;
constexpr bool is_short_sweep(Index p, Index sweep) {
  return p > kManyVariables && sweep > 9 && sweep % 3 != 0;
}

// The part of a chain's state that belongs to its sweep. Those marked "saved" are current only
// after Sweep::save().
struct SweepState {
  Span<double> sigma_base;        // saved
  Span<double> sigma_pending;     // saved
  Span<std::int32_t> order;       // the variables, in the order of this sweep's tiles
  Span<std::int32_t> neighbours;  // kNeighbours for each variable
  Span<double> affinity;          // for each neighbour
};

struct SweepContext {
  Index p;
  const Kernels& kernels;
  Random& random;
  Prior& prior;
  const std::string& sampler;
  const double* scatter;  // packed
  bool scatter_moves;     // between sweeps, with the latent variables
  double dof;             // its degrees of freedom
  Pairs pairs;            // a tau of 0 marks a known zero
  Position& position;
  const Gains& gains;
  SweepState state;
  Team& team;
};

// Between two sweeps the chain calls close(), then anything that needs the factor, then open().
class Sweep {
 public:
  virtual ~Sweep() = default;

  // Takes up the saved state, or starts from Omega alone.
  virtual void load() = 0;
  virtual void start() = 0;
  virtual void save() const = 0;

  // Updates some columns, and adds their number to the position.
  virtual void step() = 0;

  virtual void close(bool needs_factor) = 0;
  virtual void open() = 0;

  // These need the factor. try_matrix() moves Omega to a packed proposal if the log of its
  // determinant grows by more than `hurdle`. colour() turns standard normals into a draw of N(0,
  // Sigma), and needs room for padding to whole tiles.
  virtual bool try_matrix(const double* proposal, double hurdle) = 0;
  virtual void colour(double* x) = 0;

  // These need Sigma. add_covariance() adds Sigma_ij units_i units_j to a packed sum. rescale()
  // follows a change of Omega_ij to Omega_ij / (units_i units_j).
  virtual void read_variances(double* out) const = 0;
  virtual void add_covariance(const double* units, double* packed) const = 0;
  virtual void rescale(const double* units) = 0;
};

// How much tr(S Omega) / 2 grows from `omega` to the `proposal`. All three are packed.
inline double misfit_change(const Kernels& kernels, Index p, const double* scatter,
                            const double* omega, const double* proposal) {
  const auto pairs = [&](const double* matrix) {
    return kernels.dot(scatter + p, matrix + p, pair_count(p));
  };
  const double diagonal =
      (ConstArray(scatter, p) * (ConstArray(proposal, p) - ConstArray(omega, p))).sum();
  return pairs(proposal) - pairs(omega) + 0.5 * diagonal;
}

std::unique_ptr<Sweep> make_column_sweep(const SweepContext& context);
std::unique_ptr<Sweep> make_tiled_sweep(const SweepContext& context);

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_SWEEPS_SWEEP_H_
