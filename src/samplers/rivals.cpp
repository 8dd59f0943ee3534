#include "samplers/rivals.h"

namespace shrinkgraph {
namespace {

// In units of an entry's variance given the rest, a change of its prior is tried if the mean square
// is above the first on either side, and an exchange if one is above the second.
constexpr double kLeastChange = 3.0;
constexpr double kLeastLink = 6.0;

// A rival with a larger 1 / (1 - R^2) would leave the updates of K too few digits.
constexpr double kMostInflation = 1e6;

// A link of so many squared standard errors is strong. A very strong one counts for more, since no
// scan would ever have moved it.
constexpr double kStrong = 16.0;
constexpr double kVeryStrong = 100.0;
constexpr double kVeryStrongGain = 10.0;

}  // namespace

bool Rivals::update(Column& column, std::vector<Index>& links) {
  const auto is_usable = [&](Index j) {
    return column.tau[j] > 0.0 && column.a_diagonal[j] * column.diagonal[j] < kMostInflation;
  };
  const auto is_among = [](const std::vector<Index>& all, Index j) {
    return std::find(all.begin(), all.end(), j) != all.end();
  };
  members_.clear();
  std::copy_if(column.rivals.begin(), column.rivals.end(), std::back_inserter(members_), is_usable);
  count_ = static_cast<Index>(members_.size());
  if (count_ < 2) return false;
  for (const Index j : links) {
    if (members_.size() < kMostMembers && !is_among(members_, j) && is_usable(j))
      members_.push_back(j);
  }

  load(column);
  has_moved_ = false;
  for (Index round = 0; round < column.rival_rounds; ++round) {
    try_proposals(column);
    for (Index b = 1; b < count_; ++b) {
      for (Index a = 0; a < b; ++a) try_swap(column, a, b);
    }
  }
  if (!has_moved_) return false;

  for (Index a = 0; a < count_; ++a) {
    const Index j = members_[a];
    entries_[a] = column.beta[j];
    column.set_prior(j, scales_[a]);
    if (!is_among(links, j)) links.push_back(j);
  }
  std::sort(links.begin(), links.end());
  return true;
}

void Rivals::count_gains(const Column& column) const {
  for (Index a = 0; context_.gains.are_kept && a < count_; ++a) {
    const double before = information_[a] * std::pow(entries_[a], 2);
    const double after = information_[a] * std::pow(column.beta[members_[a]], 2);
    if (before < kStrong || after > 1.0) continue;
    context_.gains.add(kRivals, column.variable, before > kVeryStrong ? kVeryStrongGain : 1.0);
  }
}

// From tau = 0 and m = 0, where K is Q and u is h. The other links go first, and are then dropped.
void Rivals::load(const Column& column) {
  const auto size = static_cast<Index>(members_.size());
  for (Index a = 0; a < size; ++a) {
    for (Index b = 0; b <= a; ++b) {
      k_(a, b) = k_(b, a) = column.c * context_.covariance.entry(members_[a], members_[b]);
    }
  }
  for (Index a = 0; a < size; ++a) {
    const Index j = members_[a];
    u_[a] = -column.s[j] - column.c * column.v[j];
    for (Index b = 0; b < size; ++b) u_[a] += k_(b, a) * column.beta[members_[b]];
    information_[a] = k_(a, a);
    scales_[a] = column.prior(j);
  }
  for (Index a = size - 1; a >= count_; --a) {
    const double shrinkage = 1.0 / (1.0 + scales_[a].tau * k_(a, a));
    const double step = shrinkage * (scales_[a].tau * u_[a] + scales_[a].mean);
    for (Index b = 0; b < a; ++b) {
      u_[b] -= step * k_(b, a);
      const double factor = shrinkage * scales_[a].tau * k_(b, a);
      for (Index row = 0; row < a; ++row) k_(row, b) -= factor * k_(row, a);
    }
  }
  for (Index a = count_; a < kNeighbours; ++a) {
    k_.col(a).head<kNeighbours>() = 0.0;
    k_.row(a).head<kNeighbours>() = 0.0;
    u_[a] = 0.0;
  }
  for (Index a = 0; a < count_; ++a) add_to_prior(a, scales_[a].tau, scales_[a].mean);
}

// Row and column a are found as products, since the differences would cancel.
SHRINKGRAPH_FLAT void Rivals::add_to_prior(Index a, double t, double d) {
  const Eigen::Array<double, kNeighbours, 1> own = k_.col(a).head<kNeighbours>();
  const double shrinkage = 1.0 / (1.0 + t * own[a]);
  const double own_u = shrinkage * (u_[a] - own[a] * d);
  u_.head<kNeighbours>() -= shrinkage * (t * u_[a] + d) * own;
  u_[a] = own_u;
  for (Index b = 0; b < count_; ++b) k_.col(b).head<kNeighbours>() -= shrinkage * t * own[b] * own;
  k_.col(a).head<kNeighbours>() = shrinkage * own;
  k_.row(a).head<kNeighbours>() = shrinkage * own.transpose();
}

void Rivals::set(Index a, const PairPrior& scale) {
  add_to_prior(a, scale.tau - scales_[a].tau, scale.mean - scales_[a].mean);
  scales_[a] = scale;
  has_moved_ = true;
}

// As the scan's. A change between two small scales is not worth the trouble.
void Rivals::try_proposals(const Column& column) {
  Batch tau(count_);
  Batch unit(count_);
  Batch mean(count_);
  for (Index a = 0; a < count_; ++a) {
    tau[a] = scales_[a].tau;
    unit[a] = column.unit[members_[a]];
    mean[a] = scales_[a].mean;
  }
  std::array<std::array<double, kNeighbours>, 3> room{};
  Scales proposal{Array(room[0].data(), count_), Array(room[1].data(), count_),
                  Array(room[2].data(), count_)};
  propose_in_units(context_.prior, tau.data(), unit.data(), mean.data(), proposal);
  for (Index a = 0; a < count_; ++a) {
    const PairPrior& kept = scales_[a];
    const PairPrior moved{proposal.tau[a], proposal.mean[a], proposal.weight[a]};
    if (information_[a] * std::max(kept.mean_square(), moved.mean_square()) < kLeastChange)
      continue;
    const double t = moved.tau - kept.tau;
    const double growth =
        marginal_exponent(k_(a, a), u_[a], t, moved.mean - kept.mean) + moved.weight - kept.weight;
    if (context_.random.uniform() * std::sqrt(1.0 + t * k_(a, a)) < std::exp(growth)) set(a, moved);
  }
}

// In their units all entries have the same prior, so an exchange leaves it unchanged and only the
// marginal likelihood decides.
void Rivals::try_swap(const Column& column, Index a, Index b) {
  const double r = column.unit[members_[a]] / column.unit[members_[b]];
  PairPrior first = context_.prior.carried(scales_[b], scales_[a], r);
  // Only a link and a much smaller entry are worth it, which reads the same after an exchange.
  const double small = std::min(scales_[a].mean_square(), first.mean_square());
  const double large = std::max(scales_[a].mean_square(), first.mean_square());
  if (!(information_[a] * large > kLeastLink && large > 10.0 * small)) return;
  PairPrior second = context_.prior.carried(scales_[a], scales_[b], 1.0 / r);
  // The variance that grows goes first, which keeps r far from zero.
  if (first.tau < scales_[a].tau) {
    std::swap(a, b);
    std::swap(first, second);
  }
  const double t = first.tau - scales_[a].tau;
  const double d = first.mean - scales_[a].mean;
  const double spread = 1.0 + t * k_(a, a);
  const double k = k_(b, b) - k_(a, b) * k_(a, b) * t / spread;
  const double u = u_[b] - k_(a, b) * (t * u_[a] + d) / spread;
  const double other_t = second.tau - scales_[b].tau;
  const double growth = marginal_exponent(k_(a, a), u_[a], t, d) +
                        marginal_exponent(k, u, other_t, second.mean - scales_[b].mean);
  if (!(context_.random.uniform() * std::sqrt(spread * (1.0 + other_t * k)) < std::exp(growth)))
    return;
  set(a, first);
  set(b, second);
}

}  // namespace shrinkgraph
