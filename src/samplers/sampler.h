// A sampler moves the off-diagonal part beta of one column of Omega. With A the inverse of the rest
// of Omega, beta is Gaussian with precision Q = c A + diag(1 / tau) and mean Q^-1 (m / tau - s).
#ifndef SHRINKGRAPH_SAMPLERS_SAMPLER_H_
#define SHRINKGRAPH_SAMPLERS_SAMPLER_H_

#include <memory>

#include "linalg/covariance.h"
#include "priors/prior.h"
#include "samplers/tuning.h"

namespace shrinkgraph {

// How many neighbours of each variable a chain remembers (sweeps/clusters.h).
constexpr Index kNeighbours = 8;

// The open column. Its vectors have the padded length, and are zero at `index` and in the padding.
struct Column {
  Column(Index dimension, Index moving_count) : p(dimension), moving(moving_count) {
    std::fill_n(unit.data(), unit.size(), 1.0);
  }

  PairPrior prior(Index j) const { return {tau[j], mean[j], weight[j]}; }
  void set_prior(Index j, const PairPrior& prior) {
    tau[j] = prior.tau;
    mean[j] = prior.mean;
    weight[j] = prior.weight;
  }

  Index p;
  Index moving;  // the entries from here on stay as they are, and only v and A are known there
  Index index = 0;
  Index variable = 0;
  bool is_whole = false;  // to be drawn at once, with its scales held
  double c = 0.0;         // s_ii + 2 l_i, for the diagonal's rate l_i
  double gamma = 0.0;     // omega_ii - beta' A beta, before the move
  Buffer beta{padded(p)};
  Buffer v{padded(p)};  // A beta
  Buffer s{padded(p)};
  Buffer tau{padded(p)};
  Buffer weight{padded(p)};
  Buffer mean{padded(p)};
  Buffer unit{padded(p)};  // of each pair's prior (see prior.h), or 1
  Buffer a_diagonal{padded(p)};
  Buffer diagonal{padded(p)};  // Omega's
  std::vector<Index> rivals;   // the places that may compete for a link
  Index rival_rounds = 1;
};

// No column with more entries is drawn whole.
constexpr Index kLongestWholeColumn = 128;

// Whether a scan alone would move an entry slowly. The data must dominate it: its `strength`, the
// prior variance over its variance given the rest, is above 1. It takes more where they hardly
// couple it to others, as its variable's `inflation`, 1 / (1 - R^2) on the other variables, shows.
constexpr double kCoupled = 4.0;
inline bool needs_joint_draw(double strength, double inflation) {
  return strength * std::min(inflation - 1.0, kCoupled) > kCoupled;
}

// Prior::propose() for entries with these scales, units and means.
inline void propose_in_units(Prior& prior, const double* tau, const double* units,
                             const double* means, Scales& proposal) {
  const Index count = proposal.tau.size();
  prior.propose(ConstArray(tau, count), proposal);
  if (!prior.has_means()) return;
  const ConstArray unit(units, count);
  proposal.tau *= unit.square();
  if (prior.variable_scales() != nullptr) {
    proposal.mean *= unit;
  } else {
    proposal.mean = ConstArray(means, count);
  }
}

struct SamplerContext {
  Index p;
  const Kernels& kernels;
  Random& random;
  Prior& prior;
  Covariance& covariance;
  const Gains& gains;
};

// What changed besides beta, v and the scales.
enum class Moved : std::uint8_t {
  kNothingElse,  // omega_ii stayed, so the matrix may have left the positive definite cone
  kDiagonal      // omega_ii moved with beta, and gamma stayed
};

class Sampler {
 public:
  virtual ~Sampler() = default;

  // Moves beta, keeps v = A beta, and makes exactly one pass over the covariance matrix.
  virtual Moved update(Column& column) = 0;

  // Whether the column's scales are drawn from their conditionals after each column.
  virtual bool refreshes_each_column() const { return false; }
};

std::unique_ptr<Sampler> make_coordinate_sampler(const SamplerContext& context);
std::unique_ptr<Sampler> make_hit_and_run_sampler(const SamplerContext& context);
std::unique_ptr<Sampler> make_block_gibbs_sampler(const SamplerContext& context);

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_SAMPLERS_SAMPLER_H_
