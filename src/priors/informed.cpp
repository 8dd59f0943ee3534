// The horseshoe, with each pair's mean and scale regressed on what is known of it:
//   omega_ij ~ N(m_ij, (s_ij lambda_ij)^2),   m = M alpha,   log s = U theta,   theta = (log g,
//   beta).
// Each beta is N(0, 2^2), and each alpha is a Student-t. The pairs' units are s / g.
//
// Given the entries, the coefficients are pinned by the many that the data cannot resolve. So each
// kind has moves that carry those along and ask the likelihood. The prior's state is the log of
// a factor on each one's stride, which warm-up learns, and then what balance_terms() finds.
#include "priors/horseshoe.h"
#include "priors/terms.h"

namespace shrinkgraph {
namespace {

constexpr double kBetaPrecision = 0.25;
constexpr double kAlphaDf = 4.0;
constexpr double kAcceptance = 0.3;
constexpr double kTiny = 1e-300;  // for a term that is 0 throughout

// A chain's first sweeps try strides of up to 2 to this power times the usual one.
constexpr int kDoublings = 4;

// Warm-up balances the terms anew in these sweeps, and then in every so many.
constexpr std::array<Index, 4> kBalancingSweeps{4, 12, 30, 70};
constexpr Index kBalancingInterval = 150;

bool is_balancing(Index sweep) {
  const auto early = std::count(kBalancingSweeps.begin(), kBalancingSweeps.end(), sweep);
  return early > 0 || (sweep > 0 && sweep % kBalancingInterval == 0);
}

Eigen::ArrayXd along(Index axis, Index count, double length) {
  Eigen::ArrayXd out = Eigen::ArrayXd::Zero(count);
  out[axis] = length;
  return out;
}

Eigen::ArrayXXd as_diagonal(const Eigen::ArrayXd& values) {
  Eigen::ArrayXXd out = Eigen::ArrayXXd::Zero(values.size(), values.size());
  out.matrix().diagonal() = values;
  return out;
}

class Informed final : public HalfCauchyScales {
 public:
  static constexpr PriorTraits kTraits{/*has_point_mass=*/false, /*has_variable_scales=*/false,
                                       /*further_state=*/3, /*has_terms=*/true, /*rests=*/false};

  explicit Informed(const PriorContext& context) : HalfCauchyScales(context) {
    fisher_.set_precision(Eigen::ArrayXd::Constant(pairs_, 0.5), as_diagonal(scale_ridge(0.5)));
    place_scales();
  }

  const double* pair_units() const override { return units_.data(); }

  void start() override {
    place_all();
    balance();
  }

  void refresh_all() override {
    work_ = (entries() - mean()) / units_;
    tau() /= units_.square();
    refresh_scales(work_.data(), pairs_, tau().data(), context().pairs.weight);
    tau() *= units_.square();
  }

  void update_hyper(Span<const double> /*omega*/, Span<double> /*tau*/) override {
    if (is_balancing(context().warmup_sweep())) balance();
    reflect_given_tau();
    stretch_scales();
    shift_means();
    place_scales();
  }

  void follow(double a, double* hyper) const override {
    hyper[0] *= a;
    Array(hyper + scales_.count(), means_.count()) *= a;
  }

  double log_followed_density(double a) const override {
    return log_hyper_density(a * scale()) + log_alpha_density(a * alpha()) +
           static_cast<double>(means_.count()) * std::log(a);
  }

  double stretch_all(Span<double> omega, Span<double> tau) override {
    const double a = Prior::stretch_all(omega, tau);
    place_all();
    return a;
  }

 private:
  Array entries() const { return {context().pairs.omega + context().p, pairs_}; }
  Array tau() const { return {context().pairs.tau, pairs_}; }
  Array mean() const { return {context().pairs.mean, pairs_}; }
  Array alpha() const { return {&context().hyper[scales_.count()], means_.count()}; }
  Array proposed_entries() { return {proposal_.data() + context().p, pairs_}; }
  Eigen::ArrayXd no_scales() const { return Eigen::ArrayXd::Zero(scales_.count()); }

  Eigen::ArrayXd theta() const {
    Eigen::ArrayXd out = ConstArray(context().hyper.data(), scales_.count());
    out[0] = std::log(out[0]);
    return out;
  }

  void set_theta(const Eigen::ArrayXd& values) const {
    Array(context().hyper.data(), scales_.count()) = values;
    context().hyper[0] = std::exp(values[0]);
  }

  Eigen::ArrayXd scale_ridge(double first) const {
    Eigen::ArrayXd ridge = no_scales() + kBetaPrecision;
    ridge[0] = first;
    return ridge;
  }

  double log_theta_density(const Eigen::ArrayXd& values) const {
    return log_hyper_density(std::exp(values[0])) -
           0.5 * (scale_ridge(0.0) * values.square()).sum();
  }

  double log_alpha_density(const Eigen::ArrayXd& values) const {
    const Eigen::ArrayXd z = (values - centres_) / spreads_;
    return -0.5 * (kAlphaDf + 1.0) * (1.0 + z.square() / kAlphaDf).log().sum();
  }

  // out <- exp(U c)
  void exponentiate(const Eigen::ArrayXd& coefficients, Eigen::ArrayXd& out) const {
    scales_.combine(coefficients, out);
    context().kernels.exp(out.data(), pairs_);
  }

  double sum_logs(const Eigen::ArrayXd& ratios) const {
    double total = 0.0;
    for_each_batch(pairs_, [&](Index start, Index count) {
      total += pooled_logs(ratios.segment(start, count)).sum();
    });
    return total;
  }

  // From the hyperparameters alone, so that a chain that is opened anew has the same bits.
  void place_scales() {
    exponentiate(theta(), units_);
    squares_ = units_.square();
    units_ /= scale();
  }

  void place_all() {
    place_scales();
    means_.combine(alpha(), work_);
    mean() = work_;
  }

  // L^-1 times the gradient in theta of the log density of theta and tau, where each tau has
  // s / (sqrt(tau) (s^2 + tau)).
  Eigen::ArrayXd whitened_slope(const Eigen::ArrayXd& values, const Eigen::ArrayXd& squares) {
    work_ = (tau() - squares) / (tau() + squares);
    Eigen::ArrayXd slope = scales_.project(work_) - scale_ridge(0.0) * values;
    slope[0] -= std::tanh(values[0]);
    return fisher_.whiten(slope);
  }

  // Given tau, theta is nearly normal, with Fisher's information for its precision. The proposal
  // jumps to the far side of the mode to which one step of scoring points. The first sweeps of
  // warm-up go to that mode itself.
  void reflect_given_tau() {
    constexpr double kReflection = -0.8;
    const Eigen::ArrayXd before = theta();
    const Eigen::ArrayXd slope = whitened_slope(before, squares_);
    const Eigen::ArrayXd noise = normals(scales_.count());
    const double spread = std::sqrt(1.0 - kReflection * kReflection);
    const bool climbs = context().is_starting() && context().warmup_sweep() > 0;
    const Eigen::ArrayXd step =
        climbs ? Eigen::ArrayXd(slope + noise) : (1.0 - kReflection) * slope + spread * noise;
    const Eigen::ArrayXd change = fisher_.colour(step);
    exponentiate(change, growth_);
    ratios_ = squares_ * growth_.square();
    const Eigen::ArrayXd back =
        (step + (1.0 - kReflection) * whitened_slope(before + change, ratios_)) / spread;
    work_ = growth_ * (squares_ + tau()) / (ratios_ + tau());
    const double log_ratio = sum_logs(work_) + log_theta_density(before + change) -
                             log_theta_density(before) +
                             0.5 * (noise.square().sum() - back.square().sum());
    if (!climbs && !random().accepts(log_ratio)) return;
    set_theta(before + change);
    squares_.swap(ratios_);
  }

  Eigen::ArrayXd normals(Index count) const {
    Eigen::ArrayXd out(count);
    random().fill_normals(out.data(), count);
    return out;
  }

  // Calls move(k, stride) for k under `count`, with strides in conditional sds.
  template <typename Move>
  void take_strides(Index count, double& log_factor, Move move) {
    for (int doublings = context().is_starting() ? kDoublings : 0; doublings > 0; --doublings) {
      move(random().below(count), std::ldexp(draw_stride(), doublings));
    }
    const auto sweep = static_cast<double>(context().warmup_sweep());
    for (Index k = 0; k < count; ++k) {
      const double miss = (move(k, std::exp(log_factor) * draw_stride()) ? 1.0 : 0.0) - kAcceptance;
      if (sweep > 0.0) log_factor += miss * std::min(0.3, 10.0 / sweep);
    }
  }

  // The horseshoe's stretch (horseshoe.cpp) about the means, with a = exp(2 U d) for each pair. It
  // leaves alone which entries are large, so those can set the stride.
  void stretch_scales() {
    work_ = (rows_ * tau() >= 1.0).select(4.0, Eigen::ArrayXd::Zero(pairs_));
    scales_.set_precision(work_, as_diagonal(no_scales() + 8.0));
    take_strides(1, context().state[0], [&](Index /*axis*/, double stride) {
      const Index axis = random().below(scales_.count());
      return stretch(scales_.colour(along(axis, scales_.count(), stride)));
    });
  }

  bool stretch(const Eigen::ArrayXd& step) {
    if (!(step.abs().maxCoeff() < 2.0)) return false;
    exponentiate(2.0 * step, growth_);
    ratios_ = growth_ / (1.0 + (growth_ - 1.0) * (rows_ * tau()).min(1.0));
    start_proposal();
    proposed_entries() = mean() + ratios_.sqrt() * (entries() - mean());
    // The density of tau, times the derivative r^2 / a of its map where that moves it.
    work_ = (rows_ * tau() < 1.0).select(ratios_.cube() / growth_, growth_).sqrt() *
            (squares_ + tau()) / (growth_ * squares_ + ratios_ * tau());
    const Eigen::ArrayXd before = theta();
    const double log_ratio =
        sum_logs(work_) + log_theta_density(before + step) - log_theta_density(before);
    if (!context().try_omega(proposal_.data(), log_ratio)) return false;
    set_theta(before + step);
    squares_ *= growth_;
    tau() *= ratios_;
    return true;
  }

  void balance() {
    balance_terms(means_, context().p, rows_, context().pairs.omega, context().kernels, diagonals(),
                  curvature());
  }

  // A step d of alpha carries each entry along by the share w = 1 / (1 + n tau) of M d. That
  // changes the entries' sum, weighted by the scatter matrix S, which the data pin. A term's
  // balancing diagonal makes up for a share v of that, and the loose entries for the rest:
  //   omega <- omega + w (M d - tau k S),   k = S' (w M d - M v d) / (n / 2 + S' w tau S).
  // None of it depends on Omega, so the move has a Jacobian of 1. Each term takes a step with
  // v = M' w M / M' M. The mean of all pairs takes one more with v = 0, which goes further where
  // the data hold the diagonal.
  void shift_means() {
    const Index count = means_.count();
    ratios_ = 1.0 / (1.0 + rows_ * tau());
    work_ = ratios_ * scatter();
    const double slack = 0.5 * rows_ + (work_ * tau() * scatter()).sum();
    pull_ = means_.project(work_) / slack;
    shares_ = Eigen::ArrayXd::Zero(count);
    const double precision = rows_ * (ratios_ * means_.column(0).square()).sum() +
                             slack * pull_[0] * pull_[0] + std::pow(spreads_[0], -2);
    take_strides(1, context().state[1], [&](Index /*axis*/, double stride) {
      return shift(along(0, count, stride / std::sqrt(precision)));
    });

    for (Index k = 0; k < count; ++k) {
      const ConstArray term = means_.column(k);
      shares_[k] = (ratios_ * term.square()).sum() / (term.square().sum() + kTiny);
      pull_[k] -= shares_[k] * (term * scatter()).sum() / slack;
    }
    Eigen::ArrayXXd rest = as_diagonal(spreads_.square().inverse());
    for (Index k = 0; k < count; ++k) {
      rest.col(k) += shares_[k] * shares_ * ConstArray(curvature() + k * count, count) +
                     slack * pull_[k] * pull_;
    }
    work_ = rows_ * ratios_ * (1.0 - ratios_);
    means_.set_precision(work_, rest);
    take_strides(count, context().state[2], [&](Index axis, double stride) {
      return shift(means_.colour(along(axis, count, stride)));
    });
  }

  bool shift(const Eigen::ArrayXd& step) {
    const Index p = context().p;
    means_.combine(step, growth_);
    // The deviations from the means fall by tau times this.
    work_ = ratios_ * (rows_ * growth_ + (pull_ * step).sum() * scatter());
    double log_ratio = (work_ * (entries() - mean() - 0.5 * tau() * work_)).sum() +
                       log_alpha_density(alpha() + step) - log_alpha_density(alpha());
    start_proposal();
    proposed_entries() = entries() + growth_ - tau() * work_;
    for (Index k = 0; k < step.size(); ++k) {
      Array(proposal_.data(), p) += shares_[k] * step[k] * ConstArray(diagonals() + k * p, p);
    }
    for (Index j = 0; j < p; ++j) {
      if (!(proposal_[j] > 0.0)) return false;
      log_ratio += log_diagonal_ratio(j, proposal_[j], context().pairs.omega[j]);
    }
    if (!context().try_omega(proposal_.data(), log_ratio)) return false;
    alpha() += step;
    mean() += growth_;
    return true;
  }

  double* diagonals() const { return &context().state[kTraits.further_state]; }
  double* curvature() const { return diagonals() + means_.count() * context().p; }
  ConstArray scatter() const { return {context().scatter() + context().p, pairs_}; }
  void start_proposal() { std::copy_n(context().pairs.omega, context().p, proposal_.data()); }

  Index pairs_ = pair_count(context().p);
  double rows_ = static_cast<double>(context().rows);
  Terms scales_{context().terms.scales, pairs_, context().kernels};
  Terms fisher_{context().terms.scales, pairs_, context().kernels};
  Terms means_{context().terms.means, pairs_, context().kernels};
  ConstArray centres_{context().terms.centres.data(), means_.count()};
  ConstArray spreads_{context().terms.spreads.data(), means_.count()};
  Eigen::ArrayXd units_;
  Eigen::ArrayXd squares_;  // s^2
  Eigen::ArrayXd shares_;   // v
  Eigen::ArrayXd pull_;     // k for each unit step
  Eigen::ArrayXd growth_;   // these three are room for a number for each pair
  Eigen::ArrayXd ratios_;
  Eigen::ArrayXd work_;
  std::vector<double> proposal_ = std::vector<double>(packed_size(context().p));
};

const bool kInformedRegistered = register_prior<Informed>("informed");

}  // namespace
}  // namespace shrinkgraph
