#include "latent/regression.h"

#include "linalg/tiles.h"

namespace shrinkgraph {

Regression::Regression(const LatentContext& context) : context_(context) {}

void Regression::fit() {
  Rows& rows = context_.rows;
  const Kernels& kernels = *model_.kernels;
  if (width_ == 0) return;
  Eigen::ArrayXd weighted(rows.n);
  factor_.factorize_rows(width_, [&](Index k, double* values) {
    weighted = ConstArray(covariate(k), rows.n) * ConstArray(rows.weights.data(), rows.n);
    for (Index other = 0; other <= k; ++other) {
      values[kBand * other] = kernels.dot(weighted.data(), covariate(other), rows.n);
    }
    values[kBand * k] += model_.ridge;
    for (Index j = 0; j < rows.columns; ++j) {
      centre_(k, j) = kernels.dot(weighted.data(), rows.residuals_of(j), rows.n);
    }
  });
  for (Index j = 0; j < rows.columns; ++j) {
    factor_.solve_lower(&centre_(0, j));
    factor_.solve_upper(&centre_(0, j));
  }
  subtract(centre_);
}

SHRINKGRAPH_FLAT void Regression::subtract(const Eigen::MatrixXd& coefficients) {
  Rows& rows = context_.rows;
  for (Index j = 0; j < coefficients.cols(); ++j) {
    for (Index k = 0; k < width_; ++k) {
      Array(rows.residuals_of(j), rows.n) -= coefficients(k, j) * ConstArray(covariate(k), rows.n);
    }
  }
}

// A few rows at a time, so that they stay in the cache. The rows' copy of Omega is free for the
// sums.
const double* Regression::scatter() {
  constexpr Index kChunk = 64;
  Rows& rows = context_.rows;
  const Index p = rows.columns;
  const Index stride = odd_wide(p);
  double* const sums = rows.omega.data();
  Buffer chunk(kChunk * stride);
  for (Index start = 0; start < rows.n; start += kChunk) {
    const Index depth = std::min(kChunk, rows.n - start);
    for (Index j = 0; j < p; ++j) {
      const double* const residuals = rows.residuals_of(j) + start;
      for (Index t = 0; t < depth; ++t)
        chunk[t * stride + j] = residuals[t] * rows.weights[start + t];
    }
    for (Index first = 0; first < p; first += kTile) {
      const Index count = std::min(kTile, padded(p) - first);
      model_.kernels->product({sums + first * wide(p),
                               wide(p),
                               {rows.residuals_of(first) + start, rows.stride, 1},
                               chunk.data(),
                               stride,
                               count,
                               wide(first + count),
                               depth,
                               1.0,
                               start > 0});
    }
  }
  const double total_weight = ConstArray(rows.weights.data(), rows.n).sum();
  for (Index j = 0; j < rows.p; ++j) {
    double* const row = sums + j * wide(p);
    for (Index k = 0; k < (model_.ridge > 0.0 ? width_ : 0); ++k) {
      for (Index i = 0; i <= j; ++i) row[i] += model_.ridge * centre_(k, i) * centre_(k, j);
    }
    row[j] += total_weight * model_.jitter[j];
  }
  return sums;
}

void Regression::update(Sweep& sweep, bool needed) {
  if (width_ == 0) return;
  const Index p = model_.p;
  Eigen::MatrixXd step(padded(width_), p);
  Buffer draw(tile_count(p) * kTile);
  for (Index k = 0; k < width_; ++k) {
    context_.random.fill_normals(draw.data(), p);
    sweep.colour(draw.data());
    step.row(k) = ConstArray(draw.data(), p).transpose();
  }
  double* const coefficients = &context_.parameters[model_.coefficient_index()];
  const Index lagged = model_.lagged_width();
  const double* const effects = context_.parameters.data() + model_.effect_index();
  for (Index j = 0; j < p; ++j) factor_.solve_upper(&step(0, j));
  for (Index k = 0; k < width_; ++k) {
    const Eigen::ArrayXd lagged_centre = centre_.row(k).tail(lagged).transpose();
    for (Index j = 0; j < p; ++j) {
      const double carried =
          model_.kernels->dot(lagged_centre.data(), effects + j * lagged, lagged);
      coefficients[k * p + j] = centre_(k, j) - carried + step(k, j);
    }
  }
  if (needed) subtract(step);
}

}  // namespace shrinkgraph
