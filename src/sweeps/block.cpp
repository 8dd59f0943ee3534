#include "sweeps/block.h"

#include <numeric>

namespace shrinkgraph {
namespace {

// Variables are twins, and may compete for a link, when their squared correlation is above
// kTwinLikeness, and above kTwinEvidence times what chance would give.
constexpr double kTwinLikeness = 0.25;
constexpr double kTwinEvidence = 12.0;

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
      covariance_(size, context.kernels),
      column_(size, moving),
      sampler_(make_sampler(context.sampler, {size, context.kernels, context.random, context.prior,
                                              covariance_, context.position.tuning})),
      pairs_(moving),
      change_(padded(size)),
      old_v_(padded(size)) {
  std::iota(members_.begin(), members_.end(), 0);
}

double Block::draw_c(Index member) const {
  const Index i = members_[member];
  return context_.scatter[i] + 2.0 * context_.prior.draw_rate(context_.omega[i]);
}

void Block::gather(Index member) {
  const Index i = members_[member];
  const double* const omega = context_.omega + context_.p;
  const double* const scatter = context_.scatter + context_.p;
  for (Index k = 0; k < column_.moving; ++k) {
    const Index j = members_[k];
    if (j == i || j == kNoVariable) {
      pairs_[k] = -1;
      column_.beta[k] = column_.s[k] = column_.tau[k] = column_.weight[k] = 0.0;
      continue;
    }
    const Index pair = pairs_[k] = pair_index(i, j);
    column_.beta[k] = omega[pair];
    column_.s[k] = scatter[pair];
    column_.tau[k] = context_.tau[pair];
    column_.weight[k] = context_.weight[pair];
  }
}

// omega_ii = gamma + beta' A beta is moved by differences. Worked out afresh, it would take the
// rounding error of A times beta^2, which for near-twins is more than gamma.
const double* Block::update_column(Index member, double c, bool draws_gamma, bool tuning) {
  Column& column = column_;
  const Index moving = column.moving;
  column.index = member;
  column.c = c;
  gather(member);
  column.gamma = covariance_.detach(member, column.v.data(), column.a_diagonal.data());
  Array change(change_.data(), moving);
  Array v_sum(old_v_.data(), moving);
  change = ConstArray(column.beta.data(), moving);
  v_sum = ConstArray(column.v.data(), moving);

  const Moved moved = sampler_->update(column, context_.position.sweep, tuning);

  change = ConstArray(column.beta.data(), moving) - change;
  v_sum += ConstArray(column.v.data(), moving);
  const double growth = context_.kernels.dot(change_.data(), old_v_.data(), moving);
  if (!std::isfinite(growth)) throw PrecisionLost();
  // With omega_ii held, the matrix is positive definite exactly when this leaves gamma positive.
  if (moved == Moved::kNothingElse && growth >= column.gamma) ++context_.position.pd_violations;

  const double gamma =
      draws_gamma ? context_.random.gamma(0.5 * context_.dof + 1.0) * 2.0 / c : column.gamma;
  context_.omega[members_[member]] += growth + (gamma - column.gamma);
  covariance_.attach(member, column.v.data(), gamma);

  if (sampler_->refreshes_each_column()) {
    column.tau[member] = 1.0;
    refresh_scales(context_.prior, column.beta.data(), moving, column.tau.data(),
                   column.weight.data());
  }
  double* const omega = context_.omega + context_.p;
  for (Index k = 0; k < moving; ++k) {
    const Index pair = pairs_[k];
    if (pair < 0) continue;
    omega[pair] = column.beta[k];
    context_.tau[pair] = column.tau[k];
    context_.weight[pair] = column.weight[k];
  }
  return change_.data();
}

// Each member in turn, from a random start, takes a free partner with probability in proportion to
// a high power of their correlation.
void Block::match_twins(std::int32_t* twins) {
  const Index count = column_.moving;
  std::vector<Index> free;
  const Index start = context_.random.below(count);
  for (Index k = 0; k < count; ++k) {
    if (members_[(start + k) % count] != kNoVariable) free.push_back((start + k) % count);
  }
  std::iota(twins, twins + count, 0);
  const double least = std::clamp(kTwinEvidence / context_.dof, kTwinLikeness, 0.5);
  std::vector<double> reach(free.size());
  while (free.size() > 1) {
    const Index member = free.back();
    free.pop_back();
    double total = 0.0;
    for (std::size_t k = 0; k < free.size(); ++k) {
      const double alike = likeness(member, free[k]);
      const double odds = alike > least ? alike / (1.001 - alike) : 0.0;
      reach[k] = total += odds * odds;
    }
    if (!(total > 0.0)) continue;
    const auto last = reach.begin() + static_cast<Index>(free.size()) - 1;
    const auto partner =
        free.begin() +
        (std::upper_bound(reach.begin(), last, total * context_.random.uniform()) - reach.begin());
    std::swap(twins[member], twins[*partner]);
    free.erase(partner);
  }
  set_twins(twins);
}

std::vector<double> Block::greatest_likenesses() const {
  const auto size = static_cast<Index>(members_.size());
  std::vector<double> greatest(size);
  for (Index j = 1; j < size; ++j) {
    for (Index k = 0; k < j; ++k) {
      if (members_[k] == kNoVariable) continue;
      const double alike = likeness(j, k);
      greatest[j] = std::max(greatest[j], alike);
      greatest[k] = std::max(greatest[k], alike);
    }
  }
  return greatest;
}

void Block::set_twins(const std::int32_t* twins) {
  column_.twins.clear();
  for (Index member = 0; member < column_.moving; ++member) {
    if (twins[member] > member) column_.twins.emplace_back(member, twins[member]);
  }
}

void refresh_scales(Prior& prior, const double* omega, Index size, double* tau, double* weight) {
  for_each_batch(size, [&](Index start, Index count) {
    Scales scales{Array(tau + start, count), Array(weight + start, count)};
    const Batch before = scales.tau;
    prior.refresh(ConstArray(omega + start, count), scales);
    if (before.minCoeff() > 0.0) return;
    scales.tau = (before > 0.0).select(scales.tau, 0.0);
    scales.weight = (before > 0.0).select(scales.weight, 0.0);
  });
}

}  // namespace shrinkgraph
