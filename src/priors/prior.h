// A prior gives the distribution of the means and variances in omega_ij ~ N(m_ij, tau_ij), and a
// rate for the exponential prior of the diagonal. Samplers know priors through this interface
// alone.
//
// Most priors have m = 0, and one distribution for all pairs. Their rate is either fixed, or
// learned for each variable under an Exp(1) prior, which leaves omega_ii the density (1 +
// omega_ii)^-2.
//
// The others have means, and a unit u_ij for each pair, in which they make their proposals:
// - with `variable_scales` s, all omega_ij / (s_i s_j) have one distribution, of which the means
//   are part. The rates are 1 / s_i^2;
// - with `pair_units`, all (omega_ij - m_ij) / u_ij have one distribution, and only the prior
//   itself moves m and u.
#ifndef SHRINKGRAPH_PRIORS_PRIOR_H_
#define SHRINKGRAPH_PRIORS_PRIOR_H_

#include <functional>
#include <limits>
#include <map>
#include <memory>
#include <optional>
#include <string>

#include "random/random.h"
#include "system/team.h"

namespace shrinkgraph {

// The scales of at most kBatchSize entries. A scale's weight is the log of its prior density over
// its proposal density, up to a constant, so that it is 0 where the prior is the proposal.
struct Scales {
  Array tau;
  Array weight;
  Array mean{nullptr, 0};  // for a prior with variable scales
};

// A point mass at zero has this variance, in any units, since 0 marks a known zero.
constexpr double kSpikeVariance = 1e-150;
constexpr double kLargestSpike = 1e-100;

// The normal prior of one entry, and its weight.
struct PairPrior {
  double tau;
  double mean;
  double weight;

  double mean_square() const { return tau + mean * mean; }
};

// An entry b with the likelihood exp(h b - q b^2 / 2) and the prior N(m, tau) is normal, with the
// variance tau / (1 + q tau) and the mean (h tau + m) / (1 + q tau). Its marginal likelihood is
//   exp(marginal_exponent()) / sqrt(1 + q tau).
inline double marginal_exponent(double q, double h, double tau, double m) {
  return 0.5 * (h * (tau * h + 2.0 * m) - q * m * m) / (1.0 + q * tau);
}
inline double log_marginal(double q, double h, double tau, double m = 0.0) {
  return marginal_exponent(q, h, tau, m) - 0.5 * std::log1p(q * tau);
}

// Packed Omega, and each pair's normal prior. `mean` is null where all are 0.
struct Pairs {
  double* omega = nullptr;
  double* tau = nullptr;
  double* weight = nullptr;
  double* mean = nullptr;

  double mean_of(Index pair) const { return mean == nullptr ? 0.0 : mean[pair]; }
  PairPrior prior(Index pair) const { return {tau[pair], mean_of(pair), weight[pair]}; }
  void set_prior(Index pair, const PairPrior& prior) const {
    tau[pair] = prior.tau;
    weight[pair] = prior.weight;
    if (mean != nullptr) mean[pair] = prior.mean;
  }
};

// The weight of a scale that the proposal cannot reach, and which must therefore stay put.
constexpr double kUnreachable = 1e300;

// Two normal components about zero, and the prior odds of the second.
struct SpikeAndSlab {
  double spike_variance;
  double slab_variance;
  double odds;
};

// What a prior needs of its chain, beyond each pair's scale. R asks for this too.
struct PriorTraits {
  bool has_point_mass = false;  // some entries are exactly zero, with the variance kSpikeVariance
  bool has_variable_scales = false;
  Index further_state = 0;  // how many numbers its state has after those scales
  bool has_terms = false;   // it regresses the pairs' means and units on PairTerms
  bool rests = true;        // after a short sweep, which leaves most entries as they were

  bool has_means() const { return has_variable_scales || has_terms; }
  Index mean_count(Index p) const { return has_means() ? pair_count(p) : 0; }
  Index state_size(Index p, Index mean_terms = 0) const {
    return (has_variable_scales ? p : 0) + further_state + mean_terms * (p + mean_terms);
  }
};

// What is known of the pairs: tables with a row for each, stored by columns. The rows of known
// zeros are 0. The hyperparameters are g, the other scales' coefficients, and then those of the
// means.
struct PairTerms {
  Span<const double> scales;  // the first column is 1, for log g
  Span<const double> means;
  Span<const double> centres;  // of the priors of the means' coefficients
  Span<const double> spreads;
};

struct PriorContext {
  const std::map<std::string, double>& settings;  // the R constructor's arguments, bar NULL ones
  bool learns_rates;
  Span<double> hyper;  // the sampled hyperparameters
  Index p;
  Index rows;
  const Kernels& kernels;
  Random& random;
  Team& team;

  // For update_hyper(): moves Omega to a packed proposal, if that passes a
  // Metropolis-Hastings test. `log_ratio` holds all terms but the likelihood's. Costs O(p^3).
  std::function<bool(const double* proposal, double log_ratio)> try_omega;

  // Whether the chain is in its first sweeps, when the hyperparameters may have far to go.
  std::function<bool()> is_starting = [] { return false; };

  Span<double> state{};  // any variable scales come first
  Pairs pairs{};
  double edge_size = 0.0;

  // For a prior with terms: those, the packed scatter matrix, and the number of the sweep while in
  // warm-up, which is 0 afterwards.
  PairTerms terms{};
  std::function<const double*()> scatter{};
  std::function<Index()> warmup_sweep{};

  PriorTraits traits{};  // set by make_prior()
};

class Prior {
 public:
  // A prior that has any declares its own.
  static constexpr PriorTraits kTraits{};

  explicit Prior(const PriorContext& context) : context_(context) {}
  virtual ~Prior() = default;

  // 0 where the rates are learned.
  virtual double fixed_rate() const { return fixed_rate_; }

  // Null unless the prior has them.
  const double* variable_scales() const {
    return context_.traits.has_variable_scales ? context_.state.data() : nullptr;
  }

  virtual const double* pair_units() const { return nullptr; }

  double unit(Index i, Index j) const {
    if (variable_scales() != nullptr) return variable_scales()[i] * variable_scales()[j];
    return pair_units() == nullptr ? 1.0 : pair_units()[pair_index(i, j)];
  }

  // One pair's prior as it would be at another, whose unit is `ratio` times as large. Means go
  // along only under variable scales.
  PairPrior carried(const PairPrior& from, const PairPrior& to, double ratio) const {
    const double mean = variable_scales() != nullptr ? from.mean * ratio : to.mean;
    return {from.tau * ratio * ratio, mean, from.weight};
  }

  bool has_means() const { return context_.traits.has_means(); }
  bool has_point_mass() const { return context_.traits.has_point_mass; }
  bool rests() const { return context_.traits.rests; }

  // Sets the prior's state and the pairs' priors to suit the starting Omega.
  virtual void start() {}

  // A variable's rate. Without variable scales, a learned one is drawn given the diagonal entry
  // whenever it is needed, and so is never stored.
  double draw_rate(Index variable, double diagonal) const {
    return draw_rate(variable, diagonal, random());
  }
  double draw_rate(Index variable, double diagonal, Random& generator) const {
    if (variable_scales() != nullptr)
      return 1.0 / (variable_scales()[variable] * variable_scales()[variable]);
    return context_.learns_rates ? generator.gamma(2.0) / (1.0 + diagonal) : fixed_rate();
  }

  // The log of the prior density of one value of a variable's diagonal entry over that of another,
  // with a learned rate integrated out.
  double log_diagonal_ratio(Index variable, double first, double second) const {
    if (variable_scales() != nullptr) return (second - first) / unit(variable, variable);
    if (!context_.learns_rates) return fixed_rate() * (second - first);
    return 2.0 * std::log((1.0 + second) / (1.0 + first));
  }

  // Proposes new scales for the collapsed Metropolis-Hastings step, without a look at omega.
  virtual void propose(const ConstArray& tau, Scales& proposal) = 0;

  // Draws the scales from their conditional given omega. A prior with means needs to know the pairs
  // for that, and does it in refresh_all() or update_hyper().
  virtual void refresh(const ConstArray& /*omega*/, Scales& /*scales*/) {}

  // The same for all pairs of packed Omega.
  virtual void refresh_all() {
    const Pairs& all = context_.pairs;
    refresh_scales(all.omega + context_.p, pair_count(context_.p), all.tau, all.weight);
  }

  // The same for `size` entries, of which known zeros stay as they are.
  void refresh_scales(const double* omega, Index size, double* tau, double* weight);

  // Updates the hyperparameters from the packed Omega and all scales. A refresh of every scale
  // follows at once, so a prior whose refresh ignores the old scales may integrate them out.
  virtual void update_hyper(Span<const double> /*omega*/, Span<double> /*tau*/) {}

  // Multiplies the hyperparameters' starting values, which are given for few variables.
  virtual double hyper_start_factor() const { return 1.0; }

  virtual bool tries_omega() const { return false; }

  // If the scales can follow Omega <- a Omega by a change of the hyperparameter alone, that is
  // multiplied by a to this power. Its log then needs its log density. Otherwise the power is 0.
  virtual double hyper_power() const { return 0.0; }
  virtual double log_hyper_density(double /*value*/) const { return 0.0; }

  // What the hyperparameters then become, and the log density of their logs.
  virtual void follow(double a, double* hyper) const { hyper[0] *= std::pow(a, hyper_power()); }
  virtual double log_followed_density(double a) const {
    return log_hyper_density(context_.hyper[0] * std::pow(a, hyper_power()));
  }

  // With learned rates: draws a, as if the likelihood did not depend on it, and multiplies packed
  // Omega by it. Returns a. If the hyperparameter follows, the scales need a refresh afterwards.
  virtual double stretch_all(Span<double> omega, Span<double> tau);

  // For a prior whose chains record each entry's probability of the slab.
  virtual std::optional<SpikeAndSlab> spike_and_slab() const { return std::nullopt; }

 protected:
  const PriorContext& context() const { return context_; }
  Random& random() const { return context_.random; }
  double setting(const std::string& name) const { return context_.settings.at(name); }
  double setting(const std::string& name, double otherwise) const;

  // The prior's one global parameter: sampled where there is a hyperparameter, else the setting.
  const double& global(const std::string& name) const;

  // These read their argument as an expression, since to copy a Batch costs the same whatever its
  // size.
  template <typename Expression>
  Batch log(const Expression& x) const {
    Batch out = x.head(x.size());
    context_.kernels.log(out.data(), out.size());
    return out;
  }
  template <typename Expression>
  Batch exp(const Expression& x) const {
    Batch out = x.head(x.size());
    context_.kernels.exp(out.data(), out.size());
    return out;
  }

 private:
  PriorContext context_;
  double fixed_rate_ = setting("diagonal_rate", 0.0);
};

using PriorFactory = std::unique_ptr<Prior> (*)(const PriorContext&);

// A prior's file names it with: const bool kMineRegistered = register_prior<Mine>("mine");
bool register_factory(const char* name, PriorFactory factory, const PriorTraits& traits);

template <typename Concrete>
bool register_prior(const char* name) {
  const PriorFactory factory = [](const PriorContext& context) -> std::unique_ptr<Prior> {
    return std::make_unique<Concrete>(context);
  };
  return register_factory(name, factory, Concrete::kTraits);
}

const PriorTraits& prior_traits(const std::string& name);
std::unique_ptr<Prior> make_prior(const std::string& name, PriorContext context);

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_PRIORS_PRIOR_H_
