#include "chain/augmentation.h"

#include "chain/tail_weight.h"

namespace shrinkgraph {

Augmentation::Augmentation(const Model& model, const ChainState& state, Random& random)
    : model_(model),
      parameters_(state.parameters),
      latent_(state.latent),
      random_(random),
      completed_(
          Eigen::Map<const Eigen::MatrixXd>(model.data.data(), model.rows, model.p).transpose()),
      weights_(Eigen::VectorXd::Ones(model.rows)),
      centre_(Eigen::VectorXd::Zero(model.p)),
      mean_(centre_),
      gap_factor_(model.p, *model.kernels),
      panels_(padded(model.p) * model.rows),
      scatter_(packed_size(model.p)),
      step_(padded(model.p)) {
  Index expected = model.heavy_tailed() ? model.rows : 0;
  for (Index t = 0; t < model.rows; ++t) {
    Gap gap{t, {}};
    for (Index j = 0; j < model.p; ++j) {
      if (std::isnan(completed_(j, t))) gap.columns.push_back(j);
    }
    expected += static_cast<Index>(gap.columns.size());
    if (!gap.columns.empty()) gaps_.push_back(std::move(gap));
  }
  if (expected != latent_.size()) throw std::invalid_argument("the saved `latent` is damaged");
}

// Missing cells start as noise with their column's spread, since constants would look too precise.
void Augmentation::start() {
  const Eigen::ArrayXXd observed = completed_.array().isNaN().select(0.0, completed_.array());
  const Eigen::ArrayXd counts = (!completed_.array().isNaN()).cast<double>().rowwise().sum();
  const Eigen::ArrayXd spread = (observed.square().rowwise().sum() / counts).sqrt();
  double* value = latent_.data();
  if (model_.heavy_tailed()) value = std::fill_n(value, model_.rows, 1.0);
  for (const Gap& gap : gaps_) {
    for (const Index j : gap.columns) *value++ = spread[j] * random_.normal();
  }
  if (model_.estimates_df) parameters_[model_.df_index()] = draw_prior_df(random_);
}

void Augmentation::load() {
  const double* value = latent_.data();
  if (model_.heavy_tailed()) {
    std::copy_n(value, model_.rows, weights_.data());
    value += model_.rows;
  }
  for (const Gap& gap : gaps_) {
    for (const Index j : gap.columns) completed_(j, gap.row) = *value++;
  }
  if (model_.centred) centre_.noalias() = completed_ * (weights_ / weights_.sum());

  // S = R R', where column t of R is sqrt(w_t) (y_t - centre).
  for (Index t = 0; t < model_.rows; ++t) {
    const double root = std::sqrt(weights_[t]);
    for (Index j = 0; j < model_.p; ++j) {
      panels_[band_start(j) * model_.rows + kBand * t + j % kBand] =
          root * (completed_(j, t) - centre_[j]);
    }
  }
  model_.kernels->gram(panels_.data(), model_.p, model_.rows, false, scatter_.data());
}

void Augmentation::update(const Cholesky& factor) {
  if (model_.centred) draw_mean(factor);
  impute();
  if (model_.heavy_tailed()) draw_weights();
  load();
}

double Augmentation::covariance_factor() const {
  return model_.heavy_tailed() ? df() / (df() - 2.0) : 1.0;
}

// mu ~ N(centre, (Omega sum w)^-1).
void Augmentation::draw_mean(const Cholesky& factor) {
  random_.fill_normals(step_.data(), model_.p);
  factor.solve_upper(step_.data());
  mean_ = centre_.array() + ConstArray(step_.data(), model_.p) / std::sqrt(weights_.sum());
  std::copy_n(mean_.data(), model_.p, &parameters_[model_.mean_index()]);
}

// With Omega_mm = L L' for a row's missing cells m and g = Omega_m. (y - mu), the cells move by
// L^-T (z / sqrt(w) - L^-1 g).
void Augmentation::impute() {
  const Index p = model_.p;
  const double* const omega = parameters_.data();
  double* value = latent_.data() + (model_.heavy_tailed() ? model_.rows : 0);
  const std::vector<Index>* factored = nullptr;
  Eigen::VectorXd residual(p);
  Eigen::VectorXd column(p);
  for (const Gap& gap : gaps_) {
    const std::vector<Index>& missing = gap.columns;
    const auto count = static_cast<Index>(missing.size());
    // Late listings give long runs of rows with the same gaps.
    if (factored == nullptr || *factored != missing) {
      gap_factor_.factorize_rows(count, [&](Index row, double* values) {
        for (Index k = 0; k <= row; ++k) {
          values[kBand * k] = omega[packed_index(p, missing[k], missing[row])];
        }
      });
      factored = &missing;
    }
    residual = completed_.col(gap.row) - mean_;
    for (Index k = 0; k < count; ++k) {
      read_column(omega + p, p, missing[k], column.data());
      column[missing[k]] = omega[missing[k]];
      step_[k] = -model_.kernels->dot(column.data(), residual.data(), p);
    }
    gap_factor_.solve_lower(step_.data());
    random_.fill_normals(column.data(), count);
    Array(step_.data(), count) += column.head(count).array() / std::sqrt(weights_[gap.row]);
    gap_factor_.solve_upper(step_.data());
    for (Index k = 0; k < count; ++k) *value++ = completed_(missing[k], gap.row) += step_[k];
  }
}

// w_t ~ Ga((df + p) / 2, (df + d_t) / 2), where d_t = (y_t - mu)' Omega (y_t - mu).
void Augmentation::draw_weights() {
  const Index p = model_.p;
  const Eigen::MatrixXd residuals = (completed_.colwise() - mean_).transpose();
  Eigen::ArrayXd distances = Eigen::ArrayXd::Zero(model_.rows);
  Eigen::VectorXd products(model_.rows);
  for (Index j = 0; j < p; ++j) {
    const Eigen::Map<const Eigen::VectorXd> above(parameters_.data() + p + pair_count(j), j);
    products = 0.5 * parameters_[j] * residuals.col(j);
    products.noalias() += residuals.leftCols(j) * above;
    distances += 2.0 * residuals.col(j).array() * products.array();
  }
  if (model_.estimates_df) {
    parameters_[model_.df_index()] = draw_df(df(), distances, p, *model_.kernels, random_);
  }
  const double shape = 0.5 * (df() + static_cast<double>(p));
  for_each_batch(model_.rows, [&](Index start, Index count) {
    Array(latent_.data() + start, count) =
        2.0 * random_.gammas(shape, count) / (df() + distances.segment(start, count));
  });
}

}  // namespace shrinkgraph
