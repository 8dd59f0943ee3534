#include "sweeps/shear.h"

namespace shrinkgraph {
namespace {

constexpr double kShearLikeness = 0.8;  // squared correlation

// The most trials for a member. Where relinks are idle, a block shares out the second number for
// each of its members, so that a long chain of near-twins costs little.
constexpr double kMostShears = 8.0;
constexpr double kIdleShears = 0.3;

// Its links may be this much weaker than those that a stretch takes.
constexpr double kShearLinkShare = 0.25;

}  // namespace

Shear::Shear(Block& block, const SweepContext& context)
    : block_(block), context_(context), image_(padded(block.size())), third_(image_.size()) {}

void Shear::update() {
  const auto is_twin = [](const Block::Alike& other) { return other.likeness > kShearLikeness; };
  middles_.clear();
  for (Index member = 0; member < block_.size(); ++member) {
    const std::vector<Block::Alike>& alike = block_.alike(member);
    if (std::count_if(alike.begin(), alike.end(), is_twin) >= 2) middles_.push_back(member);
  }
  const double share =
      kIdleShears * static_cast<double>(block_.size()) / static_cast<double>(middles_.size());
  const double trials =
      context_.position.tuning.idle[kRelinks] ? std::min(share, kMostShears) : kMostShears;
  for (const Index member : middles_)
    try_about(member, static_cast<Index>(trials + context_.random.uniform()));
}

// No trial changes the scales of b's own pairs.
void Shear::try_about(Index member, Index trials) {
  linked_.clear();
  for (const Block::Alike& other : block_.alike(member)) {
    if (other.likeness > kShearLikeness &&
        block_.mean_square(member, other) > kShearLinkShare * other.least_link) {
      linked_.push_back(other.member);
    }
  }
  const auto count = static_cast<Index>(linked_.size());
  for (Index trial = 0; count >= 2 && trial < trials; ++trial) {
    const Index first = context_.random.below(count);
    const Index second = (first + 1 + context_.random.below(count - 1)) % count;
    try_move({linked_[first], member, linked_[second]});
  }
}

// Apart from the determinant, the likelihood of omega_ca along the move has the curvature q =
// z'S z / k, and the slope h at zero. Neither changes on the way, so the entry is proposed from
// those as in a scan. The determinant grows by (1 + x w'Sigma z)^2 - x^2 z'Sigma z (w'Sigma w - 1 /
// k).
void Shear::try_move(const Places& places) {
  const Index p = context_.p;
  const Pairs& pairs = context_.pairs;
  Places at{};
  for (Index k = 0; k < 3; ++k) at[k] = block_.members()[places[k]];
  const Index pair = pair_index(at[0], at[2]);
  if (pairs.tau[pair] == 0.0) return;
  const auto entry = [&](Index j, Index k) -> double& {
    return pairs.omega[packed_index(p, at[j], at[k])];
  };
  const auto form = [](const auto& matrix, const Three& x, const Three& y) {
    double total = 0.0;
    for (Index j = 0; j < 3; ++j) {
      for (Index k = 0; k < 3; ++k) total += x[j] * matrix(j, k) * y[k];
    }
    return total;
  };
  const auto scatter = [&](Index j, Index k) {
    return context_.scatter[packed_index(p, at[j], at[k])];
  };
  const auto sigma = [&](Index j, Index k) {
    return block_.covariance().entry(places[j], places[k]);
  };
  const double size = entry(0, 0);
  const Three w(1.0, entry(0, 1) / size, entry(0, 2) / size);
  const Three z(0.0, -scatter(1, 2) / scatter(1, 1), 1.0);
  const double q = form(scatter, z, z) / size;
  const double h = q * entry(0, 2) - form(scatter, w, z);
  if (!(q * size > 1e-6 * scatter(2, 2))) return;  // a and b are copies

  const PairPrior kept = pairs.prior(pair);
  const double unit = context_.prior.unit(at[0], at[2]);
  PairPrior proposal{};
  Scales scales{Array(&proposal.tau, 1), Array(&proposal.weight, 1), Array(&proposal.mean, 1)};
  propose_in_units(context_.prior, &kept.tau, &unit, &kept.mean, scales);
  const double spread = 1.0 + q * proposal.tau;
  const double drawn = (h * proposal.tau + proposal.mean) / spread +
                       std::sqrt(proposal.tau / spread) * context_.random.normal();
  const double x = drawn - entry(0, 2);
  const double growth = std::pow(1.0 + x * form(sigma, w, z), 2) -
                        x * x * form(sigma, z, z) * (form(sigma, w, w) - 1.0 / size);
  if (!(growth > 0.0)) return;

  const Three moved = w + x / size * z;
  const auto after = [&](Index j, Index k) {
    return entry(j, k) + size * (moved[j] * moved[k] - w[j] * w[k]);
  };
  double log_ratio = log_marginal(q, h, proposal.tau, proposal.mean) + proposal.weight -
                     log_marginal(q, h, kept.tau, kept.mean) - kept.weight +
                     0.5 * context_.dof * std::log(growth);
  for (const Index k : {0, 2}) {
    const Index link = pair_index(at[k], at[1]);
    log_ratio += 0.5 *
                 (std::pow(entry(k, 1) - pairs.mean_of(link), 2) -
                  std::pow(after(k, 1) - pairs.mean_of(link), 2)) /
                 pairs.tau[link];
  }
  for (const Index k : {1, 2})
    log_ratio += context_.prior.log_diagonal_ratio(at[k], after(k, k), entry(k, k));
  if (!context_.random.accepts(log_ratio)) return;

  entry(0, 1) = after(0, 1);
  entry(1, 1) = after(1, 1);
  entry(2, 1) = after(2, 1);
  entry(2, 2) = after(2, 2);
  entry(0, 2) = drawn;
  pairs.set_prior(pair, proposal);
  // Omega has changed by x (u z' + z u'), for u halfway between the old and the new w. As the
  // difference of the two terms k w w', that would multiply Sigma's error by 1 / (1 - R^2). So
  // it is split into two terms that are as small as can be. The positive one goes first, so that
  // the matrix in between is positive definite too.
  const Three u = 0.5 * (w + moved);
  const double u_variance = std::max(form(sigma, u, u), 1.0 / size);
  const double z_variance = std::max(form(sigma, z, z), 1.0 / entry(2, 2));
  const double r = std::copysign(std::sqrt(u_variance / z_variance), x);
  add_term(places, 0.5 * x / r, u + r * z);
  add_term(places, -0.5 * x / r, u - r * z);
}

// Sigma follows Omega += size w w'.
void Shear::add_term(const Places& places, double size, const Three& w) {
  Covariance& covariance = block_.covariance();
  covariance.read_pair(places[0], places[1], w[1], image_.data());
  covariance.read_pair(places[2], places[2], 0.0, third_.data());
  Array(image_.data(), block_.size()) += w[2] * ConstArray(third_.data(), block_.size());
  const double variance = image_[places[0]] + w[1] * image_[places[1]] + w[2] * image_[places[2]];
  covariance.add_outer(-size / (1.0 + size * variance), image_.data());
}

}  // namespace shrinkgraph
