#include "latent/subjects.h"

namespace shrinkgraph {
namespace {

constexpr double kVarianceShape = 1.0;
constexpr double kVarianceScale = 0.5;

}  // namespace

SubjectMeans::SubjectMeans(const LatentContext& context, Span<double> state)
    : context_(context), state_(state) {
  unseen_ = 1.0;
  for (Index j = 0; j < model_.p; ++j) {
    for (Index t = 0; t < model_.rows; ++t) {
      if (!std::isnan(model_.data[j * model_.rows + t])) unseen_(model_.subjects[t], j) = 0.0;
    }
  }
}

void SubjectMeans::start(double* /*values*/) {
  for (Index j = 0; j < model_.p; ++j) variance(j) = 1.0;
}

void SubjectMeans::subtract() const {
  for (Index j = 0; j < model_.p; ++j) {
    double* const residuals = context_.rows.residuals_of(j);
    for (Index t = 0; t < model_.rows; ++t) residuals[t] -= means(j)[model_.subjects[t]];
  }
}

// A column at a time. With W the sum of a subject's weights, R that of its weighted residuals and d
// the prior's precision, its mean has the precision q = W omega_jj + d, and moves by
// (Omega_j R - d (mu - m)) / q on average.
void SubjectMeans::update(double* /*values*/) {
  Rows& rows = context_.rows;
  Eigen::ArrayXd totals = Eigen::ArrayXd::Zero(count_);
  Eigen::ArrayXXd sums = Eigen::ArrayXXd::Zero(rows.p, count_);
  for (Index t = 0; t < rows.n; ++t) totals[model_.subjects[t]] += rows.weights[t];
  for (Index j = 0; j < rows.p; ++j) {
    for (Index t = 0; t < rows.n; ++t) {
      sums(j, model_.subjects[t]) += rows.weights[t] * rows.residuals_of(j)[t];
    }
  }
  Buffer steps(padded(count_));
  for (Index j = 0; j < rows.p; ++j) {
    const bool ordinal = model_.categories[j] > 0;
    context_.random.fill_normals(steps.data(), count_);
    for (Index s = 0; s < count_; ++s) {
      const double prior = ordinal ? 1.0 / variance(j) : unseen_(s, j);
      const double precision = totals[s] * rows.omega_row(j)[j] + prior;
      const double slope = model_.kernels->dot(rows.omega_row(j), &sums(0, s), rows.p) -
                           prior * (means(j)[s] - centre(j));
      steps[s] = slope / precision + steps[s] / std::sqrt(precision);
      means(j)[s] += steps[s];
      sums(j, s) -= totals[s] * steps[s];
    }
    for (Index t = 0; t < rows.n; ++t) rows.residuals_of(j)[t] -= steps[model_.subjects[t]];
    if (ordinal) draw_population(j);
  }
}

void SubjectMeans::draw_population(Index j) {
  const ConstArray own(means(j), count_);
  const auto count = static_cast<double>(count_);
  variance(j) = (kVarianceScale + 0.5 * (own - centre(j)).square().sum()) /
                context_.random.gamma(kVarianceShape + 0.5 * count);
  means(j)[count_] = own.mean() + std::sqrt(variance(j) / count) * context_.random.normal();
}

// An ordinal column's means are measured from m, in the units that Ranks has set.
void SubjectMeans::report(Report& report) const {
  for (Index j = 0; j < model_.p; ++j) {
    Array reported(report.latent + j * (count_ + 2), count_);
    if (model_.categories[j] > 0) reported = (reported - centre(j)) / report.units[j];
  }
}

double SubjectMeans::rescale_rate(Index j) const { return kVarianceScale / variance(j); }

void SubjectMeans::divide(Index j, double root) const {
  Array(means(j), count_ + 1) /= root;
  variance(j) /= root * root;
}

}  // namespace shrinkgraph
