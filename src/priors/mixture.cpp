// A prior that learns the signs and sizes of the edges, and a scale s_i for each variable:
//   omega_ij / (s_i s_j) ~ sum_k pi_k N(mu_k, sd_k^2).
// components.h has the mixture, and variable_scales.h the scales. The scan moves entries into and
// out of the mixture's point mass, the spike.
//
// The prior's state is s, the centre of log s, and pi. Its two hyperparameters only report what it
// learned.
#include "priors/variable_scales.h"

namespace shrinkgraph {
namespace {

constexpr double kTwinPartial = 0.9;

class Mixture final : public Prior {
 public:
  static constexpr PriorTraits kTraits{/*has_point_mass=*/true, /*has_variable_scales=*/true,
                                       /*further_state=*/1 + Components::kCount,
                                       /*has_terms=*/false, /*rests=*/false};

  explicit Mixture(const PriorContext& context)
      : Prior(checked(context)),
        components_(&context.state[context.p + 1], context.kernels, context.random) {}

  void start() override {
    const double* const omega = pairs_.omega;
    scales_.start();
    components_.start(p_);
    for (Index j = 1; j < p_; ++j) {
      for (Index i = 0, pair = pair_count(j); i < j; ++i, ++pair) {
        if (pairs_.tau[pair] > 0.0)
          assign(pair, Components::nearest(omega[p_ + pair] / unit(i, j)), unit(i, j));
      }
    }
  }

  bool tries_omega() const override { return true; }

  void propose(const ConstArray& tau, Scales& proposal) override {
    components_.propose(tau, proposal);
  }

  void update_hyper(Span<const double> /*omega*/, Span<double> /*tau*/) override {
    const double spikes = find_nonzeros();
    report(spikes + nonzero_count());
    const auto updates = static_cast<Index>(mean_updates(spikes) + random().uniform());
    for (Index k = 0; k < updates; ++k) {
      if (k > 0) draw_weights(spikes);
      scales_.update();
    }
    scales_.stretch_small_entries();
    draw_weights(spikes);
    std::fill_n(pairs_.weight, pair_count(p_), components_.weight(Components::kSpike));
    for (Index k = 0; k < nonzeros_.size(); ++k) {
      const auto [i, j] = nonzeros_.ends[k];
      assign(pair_index(i, j), nonzeros_.allocations[k], unit(i, j));
    }
    exchange_twins();
  }

  // All but the centre's own prior stays as it is when the scales follow Omega.
  double stretch_all(Span<double> omega, Span<double> tau) override {
    const double a = std::exp(2.0 * scales_.redraw_level());
    Array(omega.data(), omega.size()) *= a;
    Array(pairs_.mean, tau.size()) *= a;
    for (double& variance : tau) variance *= variance > kLargestSpike ? a * a : 1.0;
    return a;
  }

 private:
  static const PriorContext& checked(const PriorContext& context) {
    if (context.state.size() != kTraits.state_size(context.p) || context.hyper.size() != 2 ||
        context.pairs.mean == nullptr) {
      throw std::invalid_argument("the saved `prior_state` is damaged");
    }
    return context;
  }

  double nonzero_count() const { return static_cast<double>(nonzeros_.size()); }

  // How often the scales move in a sweep. That costs in proportion to the non-zero entries, which
  // it leaves alone. Where many of a few pairs are linked, the scales, the components and their
  // weights hold each other back more than the entries do.
  double mean_updates(double spikes) const {
    const double links = 1.0 + nonzero_count();
    const double usual = std::min(1.0, 0.25 + 0.1 * spikes / links);
    return 2.0 * links > spikes ? std::max(usual, std::min(links / 6.0, 600.0 / links)) : usual;
  }

  void draw_weights(double spikes) {
    Components::Counts counts{};
    counts[Components::kSpike] = spikes;
    for (const std::uint8_t component : nonzeros_.allocations) counts[component] += 1.0;
    components_.draw_weights(counts);
  }

  void assign(Index pair, Index component, double unit) const {
    pairs_.tau[pair] = Components::variance(component) * unit * unit;
    pairs_.mean[pair] = Components::mean(component) * unit;
    pairs_.weight[pair] = components_.weight(component);
  }

  // Lists the non-zero entries, sets the spike's entries to exactly zero, and returns how many
  // those are.
  double find_nonzeros() {
    nonzeros_.ends.clear();
    nonzeros_.entries.clear();
    nonzeros_.allocations.clear();
    Index spikes = 0;
    for (Index j = 1; j < p_; ++j) {
      const double* const tau = pairs_.tau + pair_count(j);
      double* const omega = pairs_.omega + p_ + pair_count(j);
      Index found = 0;
      for (Index i = 0; i < j; ++i) {
        const bool is_nonzero = tau[i] > kLargestSpike;
        partners_[found] = i;
        found += static_cast<Index>(is_nonzero);
        spikes += static_cast<Index>(tau[i] > 0.0);
        omega[i] *= static_cast<double>(is_nonzero);
      }
      spikes -= found;
      for (const Index i : Span<Index>(partners_.data(), found)) {
        const double inverse = 1.0 / unit(i, j);
        const double mean = pairs_.mean[pair_count(j) + i];
        nonzeros_.ends.emplace_back(i, j);
        nonzeros_.entries.push_back(omega[i] * inverse);
        nonzeros_.allocations.push_back(static_cast<std::uint8_t>(
            Components::find(mean * inverse, tau[i] * inverse * inverse)));
      }
    }
    return static_cast<double>(spikes);
  }

  // The huge entry between two near-copies fixes only the product of their scales. One takes most
  // of it, and the other then holds all their links. This lets one such pair change places, in
  // Omega and in the prior. That leaves the prior's density as it is, and also the number of such
  // pairs.
  void exchange_twins() {
    const double* const omega = pairs_.omega;
    std::vector<std::pair<Index, Index>> twins;
    for (const auto& [i, j] : nonzeros_.ends) {
      if (-omega[packed_index(p_, i, j)] > kTwinPartial * std::sqrt(omega[i] * omega[j]))
        twins.emplace_back(i, j);
    }
    if (twins.empty()) return;
    const auto [a, b] = twins[random().below(static_cast<Index>(twins.size()))];
    std::vector<std::pair<Index, Index>> exchanged;
    for (Index k = 0; k < p_; ++k) {
      if (k == a || k == b) continue;
      exchanged.emplace_back(pair_index(a, k), pair_index(b, k));
      if (pairs_.tau[pair_index(a, k)] == 0.0 || pairs_.tau[pair_index(b, k)] == 0.0) return;
    }
    std::vector<double> proposal(omega, omega + packed_size(p_));
    std::swap(proposal[a], proposal[b]);
    for (const auto& [first, second] : exchanged)
      std::swap(proposal[p_ + first], proposal[p_ + second]);
    if (!context().try_omega(proposal.data(), 0.0)) return;
    std::swap(context().state[a], context().state[b]);
    for (double* const values : {pairs_.tau, pairs_.mean, pairs_.weight}) {
      for (const auto& [first, second] : exchanged) std::swap(values[first], values[second]);
    }
  }

  // Of the `free` pairs, the share whose partial correlation counts as an edge, and the share of
  // those that are positive. Each is drawn from its beta posterior under Jeffreys' prior.
  void report(double free) {
    const Eigen::ArrayXd ratio = scales_.values() * ConstArray(pairs_.omega, p_).rsqrt();
    double positive = 0.0;
    double negative = 0.0;
    for (Index k = 0; k < nonzeros_.size(); ++k) {
      const auto [i, j] = nonzeros_.ends[k];
      const double partial = -nonzeros_.entries[k] * ratio[i] * ratio[j];
      positive += static_cast<double>(partial > context().edge_size);
      negative += static_cast<double>(partial < -context().edge_size);
    }
    const auto draw_share = [this](double part, double rest) {
      const double drawn = random().gamma(part + 0.5);
      return drawn / (drawn + random().gamma(rest + 0.5));
    };
    context().hyper[0] = draw_share(positive + negative, free - positive - negative);
    context().hyper[1] = draw_share(positive, negative);
  }

  Components components_;
  Index p_ = context().p;
  Pairs pairs_ = context().pairs;
  Nonzeros nonzeros_;
  VariableScales scales_{context(), components_, nonzeros_};
  std::vector<Index> partners_ = std::vector<Index>(p_);
};

const bool kMixtureRegistered = register_prior<Mixture>("mixture");

}  // namespace
}  // namespace shrinkgraph
