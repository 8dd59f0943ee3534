#include "sweeps/block.h"

#include <numeric>

namespace shrinkgraph {
namespace {

// Variables are twins, and may compete for a link, when their squared correlation is above
// kTwinLikeness, and above kTwinEvidence times what chance would give.
constexpr double kTwinLikeness = 0.25;
constexpr double kTwinEvidence = 12.0;

constexpr double kLinkShare = 0.2;

// Rivals can double the cost of a short column, so idle ones are rarer still once warm-up is over.
constexpr Index kRivalsInterval = 8 * kIdleInterval;

// In a stiff posterior, little but the rivals moves the graph.
constexpr Index kStiffRounds = 8;

std::unique_ptr<Sampler> make_sampler(const std::string& name, const SamplerContext& context) {
  if (name == "coordinate") return make_coordinate_sampler(context);
  if (name == "hrs") return make_hit_and_run_sampler(context);
  if (name == "bgs") return make_block_gibbs_sampler(context);
  throw std::invalid_argument("unknown sampler: " + name);
}

}  // namespace

Block::Block(Index size, Index moving, const SweepContext& context)
    : context_(context),
      members_(size),
      places_(context.p),
      covariance_(size, context.kernels),
      column_(size, moving),
      sampler_(make_sampler(context.sampler, {size, context.kernels, context.random, context.prior,
                                              covariance_, context.gains})),
      pairs_(moving),
      alike_(moving),
      change_(padded(size)),
      old_v_(padded(size)) {
  std::iota(members_.begin(), members_.end(), 0);
  std::iota(places_.begin(), places_.end(), 0);
}

double Block::draw_c(Index member) const {
  const Index i = members_[member];
  return context_.scatter[i] + 2.0 * context_.prior.draw_rate(i, context_.pairs.omega[i]);
}

void Block::gather(Index member) {
  const Index i = members_[member];
  const double* const omega = context_.pairs.omega + context_.p;
  const double* const scatter = context_.scatter + context_.p;
  if (is_whole_) {
    read_columns<4>(
        {omega, scatter, context_.pairs.tau, context_.pairs.weight}, context_.p, i,
        {column_.beta.data(), column_.s.data(), column_.tau.data(), column_.weight.data()});
    std::copy_n(context_.pairs.omega, context_.p, column_.diagonal.data());
    return;
  }
  for (Index k = 0; k < column_.moving; ++k) {
    const Index j = members_[k];
    if (j == i || j == kNoVariable) {
      pairs_[k] = -1;
      column_.beta[k] = column_.s[k] = column_.tau[k] = column_.weight[k] = 0.0;
      continue;
    }
    const Index pair = pairs_[k] = pair_index(i, j);
    column_.diagonal[k] = context_.pairs.omega[j];
    column_.beta[k] = omega[pair];
    column_.s[k] = scatter[pair];
    column_.tau[k] = context_.pairs.tau[pair];
    column_.weight[k] = context_.pairs.weight[pair];
  }
  // A tile's pairs lie all over the packed arrays, so the next column's are prefetched.
  const Index next = members_[std::min(member + 1, size() - 1)];
  for (const Index j : Span<const Index>(members_.data(), column_.moving)) {
    if (j == next || j == kNoVariable) continue;
    const Index pair = pair_index(next, j);
    __builtin_prefetch(omega + pair);
    __builtin_prefetch(scatter + pair);
    __builtin_prefetch(context_.pairs.tau + pair);
    __builtin_prefetch(context_.pairs.weight + pair);
  }
}

void Block::gather_means(Index member) {
  const double* const s = context_.prior.variable_scales();
  const double* const units = context_.prior.pair_units();
  if (is_whole_ && units != nullptr) {
    read_columns<2>({context_.pairs.mean, units}, context_.p, member,
                    {column_.mean.data(), column_.unit.data()});
    column_.unit[member] = 1.0;
    return;
  }
  if (is_whole_) {
    read_columns<1>({context_.pairs.mean}, context_.p, member, {column_.mean.data()});
    Array(column_.unit.data(), context_.p) = s[member] * ConstArray(s, context_.p);
    return;
  }
  for (Index k = 0; k < column_.moving; ++k) {
    const Index pair = pairs_[k];
    column_.mean[k] = pair < 0 ? 0.0 : context_.pairs.mean[pair];
    if (pair < 0) {
      column_.unit[k] = 1.0;
    } else {
      column_.unit[k] = units != nullptr ? units[pair] : s[members_[member]] * s[members_[k]];
    }
  }
}

// omega_ii = gamma + beta' A beta is moved by differences. Worked out afresh, it would take the
// rounding error of A times beta^2, which for near-twins is more than gamma.
const double* Block::update_column(Index member, double c, bool draws_gamma) {
  Column& column = column_;
  const Index moving = column.moving;
  column.index = member;
  column.variable = members_[member];
  column.is_whole = context_.position.tuning.draws_whole(context_.position.sweep);
  column.c = c;
  gather(member);
  list_rivals();
  if (context_.pairs.mean != nullptr) gather_means(member);
  column.gamma = covariance_.detach(member, column.v.data(), column.a_diagonal.data());
  Array change(change_.data(), moving);
  Array v_sum(old_v_.data(), moving);
  change = ConstArray(column.beta.data(), moving);
  v_sum = ConstArray(column.v.data(), moving);

  const Moved moved = sampler_->update(column);

  change = ConstArray(column.beta.data(), moving) - change;
  v_sum += ConstArray(column.v.data(), moving);
  const double growth = context_.kernels.dot(change_.data(), old_v_.data(), moving);
  if (!std::isfinite(growth)) throw PrecisionLost();
  // With omega_ii held, the matrix is positive definite exactly when this leaves gamma positive.
  if (moved == Moved::kNothingElse && growth >= column.gamma) ++context_.position.pd_violations;

  const double gamma =
      draws_gamma ? context_.random.gamma(0.5 * context_.dof + 1.0) * 2.0 / c : column.gamma;
  double& diagonal = context_.pairs.omega[column.variable];
  const double before = diagonal;
  diagonal += growth + (gamma - column.gamma);
  context_.gains.add_plain(column.variable, Gains::step(before, diagonal));
  covariance_.attach(member, column.v.data(), gamma);

  if (sampler_->refreshes_each_column()) {
    column.tau[member] = 1.0;
    context_.prior.refresh_scales(column.beta.data(), moving, column.tau.data(),
                                  column.weight.data());
  }
  write_back(member);
  return change_.data();
}

void Block::write_back(Index member) {
  double* const mean = context_.prior.variable_scales() != nullptr ? context_.pairs.mean : nullptr;
  double* const omega = context_.pairs.omega + context_.p;
  if (is_whole_) {
    write_columns<3>({column_.beta.data(), column_.tau.data(), column_.weight.data()}, context_.p,
                     member, {omega, context_.pairs.tau, context_.pairs.weight});
    if (mean != nullptr) write_columns<1>({column_.mean.data()}, context_.p, member, {mean});
    return;
  }
  for (Index k = 0; k < column_.moving; ++k) {
    const Index pair = pairs_[k];
    if (pair < 0) continue;
    omega[pair] = column_.beta[k];
    context_.pairs.tau[pair] = column_.tau[k];
    context_.pairs.weight[pair] = column_.weight[k];
    if (mean != nullptr) mean[pair] = column_.mean[k];
  }
}

// Padding comes first among the members.
void Block::find_alike() {
  const double least = std::clamp(kTwinEvidence / context_.dof, kTwinLikeness, 0.5);
  const double* const scatter = context_.scatter;
  const Index first = std::count(members_.begin(), members_.end(), kNoVariable);
  for (std::vector<Alike>& others : alike_) others.clear();
  for (Index j = first + 1; j < column_.moving; ++j) {
    for (Index k = first; k < j; ++k) {
      const double cross = scatter[context_.p + pair_index(members_[j], members_[k])];
      const double spread = scatter[members_[j]] * scatter[members_[k]];
      if (!(cross * cross > least * spread)) continue;
      const double share = cross * cross / spread;
      const double link = kLinkShare * context_.dof / (1.000001 - share);
      const auto likeness = static_cast<float>(share);
      alike_[j].push_back({static_cast<std::int32_t>(k), likeness, link * link / spread});
      alike_[k].push_back({static_cast<std::int32_t>(j), likeness, link * link / spread});
    }
  }
}

void Block::find_places() {
  std::fill(places_.begin(), places_.end(), kNoVariable);
  for (Index member = 0; member < column_.moving; ++member) {
    if (members_[member] != kNoVariable) places_[members_[member]] = member;
  }
}

// Those of the open column's neighbours that are members. A list from before format 7 may have one
// twice.
void Block::list_rivals() {
  column_.rivals.clear();
  const Position& position = context_.position;
  if (column_.moving < size() || context_.state.neighbours.empty()) return;
  const Index interval = context_.gains.are_kept ? kIdleInterval : kRivalsInterval;
  if (!position.tuning.is_due(kRivals, position.sweep, interval)) return;
  const bool is_stiff = position.tuning.is_stiff(context_.prior.has_point_mass());
  column_.rival_rounds = is_stiff ? kStiffRounds : 1;
  for (Index k = column_.variable * kNeighbours; k < (column_.variable + 1) * kNeighbours; ++k) {
    const Index place = places_[context_.state.neighbours[k]];
    if (place == kNoVariable || !(context_.state.affinity[k] > 0.0)) continue;
    std::vector<Index>& rivals = column_.rivals;
    if (std::find(rivals.begin(), rivals.end(), place) == rivals.end()) rivals.push_back(place);
  }
}

}  // namespace shrinkgraph
