// A sampler moves the off-diagonal part beta of one column of Omega. With A the inverse of the rest
// of Omega, beta is Gaussian with precision Q = c A + diag(1 / tau) and mean -Q^-1 s.
#ifndef SHRINKGRAPH_SAMPLERS_SAMPLER_H_
#define SHRINKGRAPH_SAMPLERS_SAMPLER_H_

#include <memory>

#include "linalg/covariance.h"
#include "priors/prior.h"

namespace shrinkgraph {

// The open column. Its vectors have the padded length, and are zero at `index` and in the padding.
struct Column {
  Column(Index dimension, Index moving_count) : p(dimension), moving(moving_count) {}

  Index p;
  Index moving;  // the entries from here on stay as they are, and only v and A are known there
  Index index = 0;
  double c = 0.0;      // s_ii + 2 l_i, for the diagonal's rate l_i
  double gamma = 0.0;  // omega_ii - beta' A beta, before the move
  Buffer beta{padded(p)};
  Buffer v{padded(p)};  // A beta
  Buffer s{padded(p)};
  Buffer tau{padded(p)};
  Buffer weight{padded(p)};
  Buffer a_diagonal{padded(p)};
  std::vector<std::pair<Index, Index>> twins;  // disjoint pairs that may compete for a link
};

// What a sampler learns during warm-up. It is part of the chain's state.
struct Tuning {
  double dominated_share = 0.0;  // a moving average over columns
};

struct SamplerContext {
  Index p;
  const Kernels& kernels;
  Random& random;
  Prior& prior;
  Covariance& covariance;
  Tuning& tuning;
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
  virtual Moved update(Column& column, Index sweep, bool tuning) = 0;

  // Whether the column's scales are drawn from their conditionals after each column.
  virtual bool refreshes_each_column() const { return false; }
};

std::unique_ptr<Sampler> make_coordinate_sampler(const SamplerContext& context);
std::unique_ptr<Sampler> make_hit_and_run_sampler(const SamplerContext& context);
std::unique_ptr<Sampler> make_block_gibbs_sampler(const SamplerContext& context);

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_SAMPLERS_SAMPLER_H_
