#include "sweeps/relink.h"

namespace shrinkgraph {
namespace {

constexpr double kLeastLikeness = 0.8;  // squared correlation

// A leap may come too seldom for warm-up to see one, so idle relinks still try as many pairs as a
// group of four has for each member.
constexpr Index kMostTrials = 12;
constexpr Index kIdleTrials = 3;

}  // namespace

Relink::Relink(Block& block, const SweepContext& context)
    : block_(block), context_(context), image_(padded(block.size())) {}

void Relink::update(Index member) {
  twins_.clear();
  for (const Block::Alike& other : block_.alike(member)) {
    if (other.likeness > kLeastLikeness) twins_.push_back(other);
  }
  const auto count = static_cast<Index>(twins_.size());
  const Index most = context_.position.tuning.idle[kRelinks] ? kIdleTrials : kMostTrials;
  for (Index trial = 0; trial < std::min(most, pair_count(count)); ++trial) {
    const Index first = context_.random.below(count);
    const Index second = (first + 1 + context_.random.below(count - 1)) % count;
    const Block::Alike& a = twins_[first];
    const Block::Alike& b = twins_[second];
    // Only a link and a much smaller entry are worth it, which reads the same after an exchange.
    const Order& members = block_.members();
    const double kept = block_.mean_square(member, a);
    const PairPrior other = carried(members[member], members[b.member], members[a.member]);
    const double moved = other.mean_square();
    const bool are_free = other.tau > 0.0 && kept > 0.0;
    const double small = std::min(kept, moved);
    const double large = std::max(kept, moved);
    if (large > std::max(10.0 * small, std::min(a.least_link, b.least_link)) && are_free) {
      exchange({member, a.member, b.member});
    }
  }
}

PairPrior Relink::carried(Index c, Index from, Index to) const {
  const Prior& prior = context_.prior;
  const Pairs& pairs = context_.pairs;
  return prior.carried(pairs.prior(pair_index(c, from)), pairs.prior(pair_index(c, to)),
                       prior.unit(c, to) / prior.unit(c, from));
}

// The places are c, a and b. Omega changes by x (w w' - u u'), with u and w the differences of c
// from a and from b, in units of their signed standard deviations f.
void Relink::exchange(const std::array<Index, 3>& places) {
  const Index p = context_.p;
  std::array<Index, 3> at{};
  for (Index k = 0; k < 3; ++k) at[k] = block_.members()[places[k]];
  const Index old_pair = pair_index(at[0], at[1]);
  const Index new_pair = pair_index(at[0], at[2]);
  const double* const tau = context_.pairs.tau;
  double* const omega = context_.pairs.omega;

  const auto scatter = [&](Index j, Index k) {
    return context_.scatter[packed_index(p, at[j], at[k])];
  };
  std::array<double, 3> f{};
  for (Index k = 0; k < 3; ++k) {
    f[k] = std::copysign(std::sqrt(scatter(k, k) / scatter(0, 0)), scatter(0, k));
  }
  const double x = omega[p + new_pair] * f[2] - omega[p + old_pair] * f[1];
  // The form (e_c - e_j / f_j)' M (e_c - e_k / f_k).
  const auto form = [&](const auto& entry, Index j, Index k) {
    return (entry(0, 0) - entry(0, k) / f[k]) - (entry(j, 0) - entry(j, k) / f[k]) / f[j];
  };
  const auto sigma = [&](Index j, Index k) {
    return block_.covariance().entry(places[j], places[k]);
  };
  const double gained = x * form(sigma, 2, 2);
  const double lost = x * form(sigma, 1, 1);
  const double growth = (1.0 + gained) * (1.0 - lost) + std::pow(x * form(sigma, 1, 2), 2);
  if (!(growth > 0.0)) return;

  const std::array<double, 2> shifts{-x / (f[1] * f[1]), x / (f[2] * f[2])};
  double log_ratio =
      0.5 * context_.dof * std::log(growth) - 0.5 * x * (form(scatter, 2, 2) - form(scatter, 1, 1));
  // Each entry's density, with the Jacobian of its own factor. A point mass has neither.
  const std::array<Index, 2> pairs{old_pair, new_pair};
  const std::array<PairPrior, 2> priors{carried(at[0], at[2], at[1]), carried(at[0], at[1], at[2])};
  std::array<double, 2> entries{};
  for (Index k = 0; k < 2; ++k) {
    const Index from = pairs[1 - k];
    if (tau[from] <= kLargestSpike) continue;
    const double factor = f[2 - k] / f[1 + k];
    entries[k] = factor * omega[p + from];
    log_ratio += 0.5 * (std::pow(omega[p + from] - context_.pairs.mean_of(from), 2) / tau[from] -
                        std::pow(entries[k] - priors[k].mean, 2) / priors[k].tau +
                        std::log(factor * factor * tau[from] / priors[k].tau));
  }
  for (Index k = 0; k < 2; ++k) {
    const double diagonal = omega[at[k + 1]];
    log_ratio += context_.prior.log_diagonal_ratio(at[k + 1], diagonal + shifts[k], diagonal);
  }
  if (!context_.random.accepts(log_ratio)) return;

  for (Index k = 0; k < 2; ++k) {
    omega[p + pairs[k]] = entries[k];
    context_.pairs.set_prior(pairs[k], priors[k]);
    double& diagonal = omega[at[k + 1]];
    if (0.5 * context_.dof * Gains::step(diagonal, diagonal + shifts[k]) > kLeap) {
      context_.gains.add(kRelinks, at[k + 1], 1.0);
    }
    diagonal += shifts[k];
  }

  // The positive term goes first, so that the matrix in between is positive definite too.
  Covariance& covariance = block_.covariance();
  for (const Index k : x > 0.0 ? std::array<Index, 2>{2, 1} : std::array<Index, 2>{1, 2}) {
    const double d = k == 2 ? x : -x;
    covariance.read_pair(places[0], places[k], -1.0 / f[k], image_.data());
    const double a = image_[places[0]] - image_[places[k]] / f[k];
    covariance.add_outer(-d / (1.0 + d * a), image_.data());
  }
}

}  // namespace shrinkgraph
