// Student-t rows: w_t ~ Ga(df / 2, rate kappa df / 2), and df - 2 ~ Ga(2, rate 0.1) if it is
// estimated. That prior's bulk lies between 5 and 50, and under it the covariance has a finite
// mean.
//
// The data fix only the product of the weights and Omega. With a fixed diagonal rate, kappa = 1.
// With learned rates it has a flat prior on its log, and kappa w and Omega / kappa are reported, so
// that the prior of Omega has no say in the overall size of the covariance.
#include "latent/latent.h"
#include "random/log_gamma.h"
#include "random/slice.h"

namespace shrinkgraph {
namespace {

constexpr double kPriorShape = 2.0;
constexpr double kPriorRate = 0.1;

class Tails final : public Latent {
 public:
  explicit Tails(const LatentContext& context) : context_(context) {}

  Index size() const override { return n_; }

  void start(double* values) override {
    std::fill_n(values, n_, 1.0);
    if (model_.estimates_df) df_parameter() = 2.0 + random_.gamma(kPriorShape) / kPriorRate;
  }

  void load(const double* values) override {
    std::copy_n(values, n_, context_.rows.weights.data());
  }

  // kappa given the weights; df with them integrated out; then kappa w_t ~ Ga((df + p) / 2, (df +
  // d_t) / 2), where d_t is the row's squared distance under Omega / kappa.
  void update(double* values) override {
    const auto rows = static_cast<double>(n_);
    if (model_.learns_rates) {
      const double total = ConstArray(context_.rows.weights.data(), n_).sum();
      kappa_ = random_.gamma(0.5 * df() * rows) / (0.5 * df() * total);
    }
    find_distances();
    if (model_.estimates_df) draw_df();
    const double shape = 0.5 * (df() + static_cast<double>(model_.p));
    for_each_batch(n_, [&](Index start, Index count) {
      Array(values + start, count) =
          2.0 / kappa_ * random_.gammas(shape, count) / (df() + distances_.segment(start, count));
    });
  }

  void report(Report& report) const override {
    const double bounded = std::max(df(), model_.least_df);
    report.spread = bounded / (bounded - 2.0);
    Array(report.units, model_.p) /= std::sqrt(kappa_);
    Array(report.latent, n_) *= kappa_;
    if (model_.hyper_count > 0) context_.prior.follow(1.0 / kappa_, report.parameters);
  }

  // Omega <- a Omega and w <- w / a leave all but Omega's prior unchanged.
  bool rescale(double* values, double* units) override {
    if (!model_.learns_rates) return false;
    const Span<double> omega = context_.parameters.slice(0, packed_size(model_.p));
    const double a = context_.prior.stretch_all(omega, {context_.pairs.tau, pair_count(model_.p)});
    Array(values, n_) /= a;
    Array(units, model_.p) /= std::sqrt(a);
    return true;
  }

 private:
  double& df_parameter() const { return context_.parameters[model_.df_index()]; }
  double df() const { return model_.estimates_df ? df_parameter() : model_.df; }

  void find_distances() {
    Rows& rows = context_.rows;
    distances_ = model_.kernels->dot(model_.jitter.data(), context_.parameters.data(), rows.p);
    for (Index start = 0; start < n_; start += kTile) {
      const Index count = std::min(kTile, n_ - start);
      model_.kernels->product({pulls_.data(),
                               kTile,
                               {rows.omega.data(), wide(rows.p), 1},
                               rows.residuals.data() + start,
                               rows.stride,
                               padded(rows.p),
                               wide(count),
                               rows.p,
                               1.0,
                               false});
      for (Index j = 0; j < rows.p; ++j) {
        distances_.segment(start, count) +=
            ConstArray(&pulls_[j * kTile], count) * ConstArray(rows.residuals_of(j) + start, count);
      }
    }
    distances_ /= kappa_;
  }

  // On x = log(df - 2).
  void draw_df() {
    const auto rows = static_cast<double>(n_);
    const double half_p = 0.5 * static_cast<double>(model_.p);
    Eigen::ArrayXd terms(n_);
    const auto log_density = [&](double x) {
      const double nu = 2.0 + std::exp(x);
      terms = 1.0 + distances_ * (1.0 / nu);
      model_.kernels->log(terms.data(), n_);
      return kPriorShape * x - kPriorRate * nu - (0.5 * nu + half_p) * terms.sum() +
             rows * (log_gamma(0.5 * nu + half_p) - log_gamma(0.5 * nu) - half_p * std::log(nu));
    };
    df_parameter() = 2.0 + std::exp(slice_step(std::log(df() - 2.0), 4.0, log_density, random_));
  }

  LatentContext context_;
  const Model& model_ = context_.model;
  Random& random_ = context_.random;
  Index n_ = model_.rows;
  double kappa_ = 1.0;  // drawn afresh in each update
  Eigen::ArrayXd distances_{n_};
  Buffer pulls_{padded(model_.p) * kTile};
};

}  // namespace

std::unique_ptr<Latent> make_tails(const LatentContext& context) {
  return std::make_unique<Tails>(context);
}

}  // namespace shrinkgraph
