#include "sweeps/cliques.h"

#include "random/slice.h"

namespace shrinkgraph {
namespace {

constexpr Index kLargestClique = 24;

// Below this 1 / (1 - R^2), column updates do as well.
constexpr double kPinned = 4.0;

// A prior is loose when its mean square is this many times that of a sample correlation.
constexpr double kLoose = 4.0;

}  // namespace

Cliques::Cliques(Block& block, const SweepContext& context)
    : block_(block),
      context_(context),
      root_(kLargestClique, kLargestClique),
      direction_(padded(block.size())),
      image_(direction_.size()) {}

Index Cliques::pair_of(Index first, Index second) const {
  return pair_index(block_.members()[first], block_.members()[second]);
}

void Cliques::update(Index member) {
  grow(member);
  if (pinning_ < kPinned) return;
  rates_.clear();
  for (const Index k : clique_) {
    const Index variable = block_.members()[k];
    rates_.push_back(context_.prior.draw_rate(variable, context_.pairs.omega[variable]));
  }
  direction_.clear();
  for (std::size_t step = 0; step < clique_.size(); ++step) move_along_line();
}

// One tight prior within the clique would hold every line in place. So members are taken in the
// order of their scales with the first, as long as all their scales pass a bar. That bar is random,
// to give cliques of many sizes.
void Cliques::grow(Index member) {
  const Order& members = block_.members();
  const double* const scatter = context_.scatter;
  const auto looseness = [&](Index first, Index second) {
    return context_.pairs.prior(pair_of(first, second)).mean_square() * scatter[members[first]] *
           scatter[members[second]] / context_.dof;
  };
  candidates_.clear();
  for (Index k = 0; k < static_cast<Index>(members.size()); ++k) {
    if (k == member || members[k] == kNoVariable) continue;
    if (looseness(member, k) > kLoose) candidates_.emplace_back(looseness(member, k), k);
  }
  clique_.clear();
  pinning_ = 0.0;
  if (candidates_.empty()) return;
  const auto kept = std::min(kLargestClique, static_cast<Index>(candidates_.size()));
  std::nth_element(candidates_.begin(), candidates_.begin() + kept - 1, candidates_.end(),
                   std::greater<>());
  candidates_.resize(kept);
  std::sort(candidates_.rbegin(), candidates_.rend());
  const double bar =
      kLoose * std::pow(candidates_[0].first / kLoose, context_.random.uniform() * 0.8);
  const auto most = static_cast<std::size_t>(std::lround(
      2.0 * std::pow(0.5 * static_cast<double>(kLargestClique), context_.random.uniform())));
  extend_factor(member);
  for (const auto& candidate : candidates_) {
    if (candidate.first < bar || clique_.size() == most) break;
    const auto passes = [&](Index k) { return looseness(k, candidate.second) >= bar; };
    if (std::all_of(clique_.begin(), clique_.end(), passes)) extend_factor(candidate.second);
  }
}

// A fixed rate counts as part of S. A member that the others determine to rounding error stays out.
bool Cliques::extend_factor(Index member) {
  const auto size = static_cast<Index>(clique_.size());
  const double variance =
      context_.scatter[block_.members()[member]] + 2.0 * context_.prior.fixed_rate();
  double residual = variance;
  for (Index k = 0; k < size; ++k) {
    double entry = context_.scatter[context_.p + pair_of(member, clique_[k])];
    for (Index before = 0; before < k; ++before) entry -= root_(size, before) * root_(k, before);
    root_(size, k) = entry / root_(k, k);
    residual -= root_(size, k) * root_(size, k);
  }
  if (!(residual > 1e-12 * variance)) return false;
  root_(size, size) = std::sqrt(residual);
  pinning_ =
      std::max(pinning_, variance / residual / static_cast<double>(std::max<Index>(1, size)));
  clique_.push_back(member);
  return true;
}

void Cliques::move_along_line() {
  const auto size = static_cast<Index>(clique_.size());
  const Order& members = block_.members();
  double* const pairs = context_.pairs.omega + context_.p;
  Batch u = context_.random.normals(size);
  for (Index k = size - 1; k >= 0; --k) {
    u[k] /= root_(k, k);
    for (Index before = 0; before < k; ++before) u[before] -= root_(k, before) * u[k];
    direction_[clique_[k]] = u[k];
  }
  block_.covariance().settle(direction_.data(), image_.data());
  const double a = context_.kernels.dot(direction_.data(), image_.data(), direction_.size());
  if (!(a > 0.0)) throw PrecisionLost();

  // Apart from the determinant, the log density is -slope d - curvature d^2 / 2.
  double slope = 0.0;
  double curvature = 0.0;
  for (Index j = 0; j < size; ++j) {
    slope += (0.5 * context_.scatter[members[clique_[j]]] + rates_[j]) * u[j] * u[j];
    for (Index k = 0; k < j; ++k) {
      const Index pair = pair_of(clique_[j], clique_[k]);
      const double entry = u[j] * u[k];
      const double precision = 1.0 / context_.pairs.tau[pair];
      const double deviation = pairs[pair] - context_.pairs.mean_of(pair);
      slope += (context_.scatter[context_.p + pair] + deviation * precision) * entry;
      curvature += entry * entry * precision;
    }
  }
  const double shape = 0.5 * context_.dof + 1.0;
  const auto log_density = [&](double log_t) {
    const double d = std::expm1(log_t) / a;
    return shape * log_t - d * (slope + 0.5 * curvature * d);
  };
  const double log_t = slice_step(0.0, 8.0 / std::sqrt(shape), log_density, context_.random);

  const double d = std::expm1(log_t) / a;
  for (Index j = 0; j < size; ++j) {
    const Index variable = members[clique_[j]];
    double& diagonal = context_.pairs.omega[variable];
    context_.gains.add(kCliques, variable, Gains::step(diagonal, diagonal + d * u[j] * u[j]));
    diagonal += d * u[j] * u[j];
    for (Index k = 0; k < j; ++k) pairs[pair_of(clique_[j], clique_[k])] += d * u[j] * u[k];
  }
  block_.covariance().add_outer(-d * std::exp(-log_t), image_.data());
}

}  // namespace shrinkgraph
