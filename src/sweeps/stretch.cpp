#include "sweeps/stretch.h"

namespace shrinkgraph {

Stretch::Stretch(Block& block, const SweepContext& context)
    : block_(block), context_(context), image_(padded(block.size())) {}

void Stretch::update(Index member) {
  std::array<Block::Alike, 2> closest{};
  for (const Block::Alike& other : block_.alike(member)) {
    if (other.member < member || other.likeness <= std::max(kClose, closest[1].likeness)) continue;
    if (!(block_.mean_square(member, other) > other.least_link)) continue;
    closest[1] = other;
    if (other.likeness > closest[0].likeness) std::swap(closest[0], closest[1]);
  }
  for (const Block::Alike& other : closest) {
    if (other.likeness > 0.0F) move(member, other.member);
  }
}

void Stretch::move(Index first, Index second) {
  Covariance& sigma = block_.covariance();
  const Index i = block_.members()[first];
  const Index j = block_.members()[second];
  const Index pair = pair_index(i, j);
  double* const omega = context_.pairs.omega;
  double& link = omega[context_.p + pair];

  const double slope = -sigma.entry(first, second) / sigma.entry(first, first);
  const double a = sigma.entry(second, second) + slope * sigma.entry(first, second);
  if (!(a > 0.0)) return;  // the pair is one variable, to rounding error
  const double misfit = block_.draw_c(second) + slope * (2.0 * context_.scatter[context_.p + pair] +
                                                         slope * block_.draw_c(first));
  const double t = context_.random.gamma(0.5 * context_.dof + 2.0) * 2.0 * a / misfit;
  const double d = (t - 1.0) / a;
  const double deviation = link - context_.pairs.mean_of(pair);
  const double log_ratio = -d * slope * (deviation + 0.5 * d * slope) / context_.pairs.tau[pair];
  if (!(misfit > 0.0 && context_.random.accepts(log_ratio))) return;

  link += d * slope;
  for (const Index k : {i, j}) {
    const double change = k == i ? d * slope * slope : d;
    context_.gains.add_plain(k, Gains::step(omega[k], omega[k] + change));
    omega[k] += change;
  }
  sigma.read_pair(second, first, slope, image_.data());
  sigma.add_outer(-d / t, image_.data());
}

}  // namespace shrinkgraph
