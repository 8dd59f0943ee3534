#include "priors/components.h"

#include <algorithm>
#include <cmath>

namespace shrinkgraph {
namespace {

// After the spike come the sizes in ascending order, each positive and then negative.
constexpr Components::Counts kMeans{0.0,  0.04,  -0.04, 0.08,  -0.08, 0.16, -0.16,
                                    0.32, -0.32, 0.64,  -0.64, 0.0,   0.0};
constexpr Index kFirstWide = 11;
constexpr double kRelativeSd = 0.35;

constexpr Components::Counts find_variances() {
  Components::Counts variances{kSpikeVariance};
  for (Index k = 1; k < kFirstWide; ++k) {
    variances[k] = kRelativeSd * kMeans[k] * kRelativeSd * kMeans[k];
  }
  variances[kFirstWide] = 1.0;
  variances[kFirstWide + 1] = 16.0;
  return variances;
}
constexpr Components::Counts kVariances = find_variances();

// The Dirichlet prior.
constexpr double kSpikeCount = 2.0;
constexpr double kOtherCount = 0.3;

// A link is proposed the spike with this chance where pi is all on the spike, and with this one
// where it has none there.
constexpr double kMostToSpike = 0.5;
constexpr double kLeastToSpike = 0.1;

// Of the proposal's slots, those that every other component has.
constexpr Index kLeastSlots = 2;

}  // namespace

Components::Components(double* pi, const Kernels& kernels, Random& random)
    : pi_(pi, kCount), kernels_(kernels), random_(random) {
  if ((pi_ == 0.0).all()) return;
  if (!(pi_ > 0.0 && pi_ <= 1.0).all()) {
    throw std::invalid_argument("the saved `prior_state` is damaged");
  }
  choose_proposal();
}

double Components::mean(Index component) { return kMeans[component]; }
double Components::variance(Index component) { return kVariances[component]; }

Index Components::find(double mean, double variance) {
  if (mean == 0.0) return variance < 4.0 ? kFirstWide : kFirstWide + 1;
  return std::max<Index>(1, nearest(mean));
}

Index Components::nearest(double entry) {
  Index sizes = 0;
  for (Index k = 1; k < kFirstWide; k += 2) sizes += std::abs(entry) > 0.7 * kMeans[k] ? 1 : 0;
  return sizes == 0 ? kSpike : 2 * sizes - (entry > 0.0 ? 1 : 0);
}

void Components::start(Index p) {
  for (double& share : Span<double>(pi_.data(), kCount)) {
    share = std::exp(2.0 * random_.uniform() - 1.0) / static_cast<double>(p + 20);
  }
  pi_[kSpike] = 1.0;
  pi_ /= pi_.sum();
  choose_proposal();
}

void Components::draw_weights(const Counts& counts) {
  for (Index k = 0; k < kCount; ++k) {
    pi_[k] = random_.gamma(counts[k] + (k == kSpike ? kSpikeCount : kOtherCount));
  }
  pi_ /= pi_.sum();
  choose_proposal();
}

void Components::rotate_weights(bool to_smaller) {
  double* const first = pi_.data() + 1;
  double* const end = pi_.data() + kFirstWide;
  std::rotate(first, to_smaller ? first + 2 : end - 2, end);
}

// The prior itself would seldom propose an edge. So the free slots are shared out in proportion to
// sqrt(pi_k size_k), which favours the components that edges use.
void Components::choose_proposal() {
  Counts claims{};
  for (Index k = 1; k < kCount; ++k) {
    claims[k] = claims[k - 1] + std::sqrt(pi_[k] * std::abs(kMeans[std::min(k, kFirstWide - 1)]));
  }
  constexpr auto kFree = static_cast<double>(kSlots - (kCount - 1) * kLeastSlots);
  Index start = 0;
  for (Index k = 1; k < kCount; ++k) {
    const Index end = k * kLeastSlots + std::lround(kFree * claims[k] / claims.back());
    std::fill(slots_.begin() + start, slots_.begin() + end, static_cast<std::uint8_t>(k));
    weights_[k] = std::log(pi_[k] * kSlots / static_cast<double>(end - start));
    start = end;
  }
  const double to_spike = kLeastToSpike + (kMostToSpike - kLeastToSpike) * pi_[kSpike];
  reach_ = kSlots / (1.0 - to_spike);
  weights_[kSpike] = std::log(pi_[kSpike] / to_spike);
}

void Components::propose(const ConstArray& tau, Scales& proposal) {
  const Batch uniforms = random_.uniforms(tau.size());
  const std::array<double, 2> reaches{kSlots, reach_};
  for (Index j = 0; j < tau.size(); ++j) {
    const double reach = reaches[static_cast<std::size_t>(tau[j] > kLargestSpike)];
    const Index k = slots_[static_cast<Index>(uniforms[j] * reach)];
    proposal.tau[j] = kVariances[k];
    proposal.mean[j] = kMeans[k];
    proposal.weight[j] = weights_[k];
  }
}

// pi_k N(x; mu_k, sd_k^2). The floor keeps the sum of the terms a normal number.
SHRINKGRAPH_FLAT Batch Components::term(Index component, const Batch& x) const {
  const double variance = kVariances[component];
  const double log_height = std::log(pi_[component] / std::sqrt(variance));
  Batch out = (log_height - 0.5 / variance * (x - kMeans[component]).square()).max(-690.0);
  kernels_.exp(out.data(), out.size());
  return out;
}

Batch Components::log_density(const Batch& x) const {
  Batch total = term(1, x);
  for (Index k = 2; k < kCount; ++k) total += term(k, x);
  kernels_.log(total.data(), total.size());
  return total;
}

void Components::draw(const Batch& x, std::uint8_t* components) {
  std::array<Batch, kCount> sums;
  sums[1] = term(1, x);
  for (Index k = 2; k < kCount; ++k) sums[k] = sums[k - 1] + term(k, x);
  const Batch bar = random_.uniforms(x.size()) * sums.back();
  for (Index j = 0; j < x.size(); ++j) {
    int component = 1;
    for (Index k = 1; k + 1 < kCount; ++k) component += sums[k][j] < bar[j] ? 1 : 0;
    components[j] = static_cast<std::uint8_t>(component);
  }
}

}  // namespace shrinkgraph
