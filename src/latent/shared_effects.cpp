#include "latent/shared_effects.h"

namespace shrinkgraph {
namespace {

// The outcomes whose R Omega_j come from one product.
constexpr Index kOutcomes = 8;

}  // namespace

void SharedEffects::load(const double* sums) {
  const Index step = wide(p_ + width_);
  for (Index j = 0; j < p_; ++j) {
    for (Index i = 0; i <= j; ++i) outcomes_[packed_index(p_, i, j)] = sums[j * step + i];
  }
  for (Index k = 0; k < width_; ++k) {
    const double* const own = sums + (p_ + k) * step;
    for (Index j = 0; j < p_; ++j) row(cross_, j)[k] = own[j];
    for (Index i = 0; i <= k; ++i) row(gram_, k)[i] = row(gram_, i)[k] = own[p_ + i];
    gram_diagonal_[k] = own[p_ + k];
  }
  scanned_gram_.assign(
      [&](Index k, Index count, double* out) { std::copy_n(row(gram_, k), count, out); });
}

// out = x y, where the rows of y are `stride_` apart.
void SharedEffects::multiply(double* out, Index out_stride, Strided x, const double* y, Index rows,
                             Index columns, Index depth) const {
  kernels_.product(
      {out, out_stride, x, y, stride_, padded(rows), wide(columns), depth, 1.0, false});
}

Strided SharedEffects::read_effects() {
  const double* const effects = &context_.parameters[model_.effect_index()];
  for (Index j = 0; j < p_; ++j) std::copy_n(effects + j * width_, width_, row(effects_, j));
  return {effects_.data(), stride_, 1};
}

// R = X' W Y - G B, and E' W E = Y' W Y less the symmetric part of B' (X' W Y + R).
void SharedEffects::write_scatter(double* scatter) {
  const Strided by_outcome = read_effects();
  multiply(residual_.data(), stride_, by_outcome, gram_.data(), p_, width_, width_);
  for (Index j = 0; j < p_; ++j) {
    Array residual(row(residual_, j), width_);
    residual = ConstArray(row(cross_, j), width_) - residual;
    for (Index k = 0; k < width_; ++k) {
      transposed_[k * wide(p_) + j] = row(cross_, j)[k] + residual[k];
    }
  }
  Buffer& explained = scratch_[0];
  kernels_.product({explained.data(), stride_, by_outcome, transposed_.data(), wide(p_), padded(p_),
                    wide(p_), width_, 0.5, false});
  for (Index j = 0; j < p_; ++j) {
    scatter[j] = outcomes_[j] - 2.0 * row(explained, j)[j];
    const Index first = p_ + pair_count(j);
    for (Index i = 0; i < j; ++i) {
      scatter[first + i] = outcomes_[first + i] - row(explained, j)[i] - row(explained, i)[j];
    }
  }
}

void SharedEffects::subtract() {
  Rows& rows = context_.rows;
  const Strided by_outcome = read_effects();
  kernels_.product({rows.residuals.data(), rows.stride, by_outcome, rows.residuals_of(p_),
                    rows.stride, padded(p_), wide(rows.n), width_, -1.0, true});
}

// The coordinate scan of a column of Omega (kernels/scan_kernels.h), with G in the place of A. It
// starts from the gradient R Omega_j, and leaves G times the change in its place.
void SharedEffects::scan(const OutcomeScan& effects) {
  const Rows& rows = context_.rows;
  const Index j = effects.outcome;
  const Index first = j - j % kOutcomes;
  const Index count = std::min(kOutcomes, p_ - first);
  Buffer& gradients = scratch_[0];
  if (j == first) {
    multiply(gradients.data(), stride_, {rows.omega_row(first), wide(p_), 1}, residual_.data(),
             count, width_, p_);
  }
  double* const gradient = row(gradients, j - first);
  double* const s = row(vectors_, 0);
  double* const uniforms = row(vectors_, 1);
  double* const normals = row(vectors_, 2);
  double* const change = row(vectors_, 3);
  const Index size = padded(width_);
  Array(s, width_) = -ConstArray(gradient, width_);
  std::fill_n(gradient, size, 0.0);
  std::fill_n(change, size, 0.0);
  context_.random.fill_uniforms(uniforms, size);
  context_.random.fill_normals(normals, width_);
  scanned_gram_.scan({size, rows.omega_row(j)[j], gram_diagonal_.data(), s, effects.new_tau,
                      effects.new_weight, uniforms, normals, effects.tau, effects.weight,
                      effects.beta, change, gradient, row(vectors_, 4)});

  const ConstArray moved(gradient, width_);
  Array(row(residual_, j), width_) -= moved;
  for (Index later = j + 1; later < first + count; ++later) {
    Array(row(gradients, later - first), width_) -= rows.omega_row(later)[j] * moved;
  }
}

Parabola SharedEffects::along_diagonal(Index lag, const Eigen::ArrayXd& change) {
  Parabola found;
  for (Index j = 0; j < p_; ++j) {
    const ConstArray omega(context_.rows.omega_row(j), p_);
    const ConstArray gram(row(gram_, lag * p_ + j), width_);
    found.slope += (omega * ConstArray(row(residual_, j) + lag * p_, p_) * change).sum();
    found.curvature += change[j] * (omega * gram.segment(lag * p_, p_) * change).sum();
    Array(row(gram_change_, j), width_) = change[j] * gram;
  }
  return found;
}

Parabola SharedEffects::along_outer(Index lag, const Eigen::ArrayXd& in,
                                    const Eigen::ArrayXd& out) {
  Eigen::ArrayXd gram_in = Eigen::ArrayXd::Zero(width_);
  double slope = 0.0;
  double out_squares = 0.0;  // out' Omega out
  for (Index j = 0; j < p_; ++j) {
    gram_in += in[j] * ConstArray(row(gram_, lag * p_ + j), width_);
    const double omega_out = kernels_.dot(context_.rows.omega_row(j), out.data(), p_);
    slope += omega_out * kernels_.dot(row(residual_, j) + lag * p_, in.data(), p_);
    out_squares += omega_out * out[j];
  }
  for (Index j = 0; j < p_; ++j) Array(row(gram_change_, j), width_) = out[j] * gram_in;
  return {slope, out_squares * (gram_in.segment(lag * p_, p_) * in).sum()};
}

Parabola SharedEffects::along_others(Index lag, const Eigen::ArrayXd& change) {
  auto& [whole, omega_change] = scratch_;
  for (Index j = 0; j < p_; ++j) spread_others(change, p_, j, row(whole, j));
  multiply(gram_change_.data(), stride_, {whole.data(), stride_, 1}, row(gram_, lag * p_), p_,
           width_, p_);
  multiply(omega_change.data(), stride_, {context_.rows.omega_row(0), wide(p_), 1}, whole.data(),
           p_, p_, p_);
  Parabola found;
  for (Index j = 0; j < p_; ++j) {
    found.slope += kernels_.dot(row(omega_change, j), row(residual_, j) + lag * p_, p_);
    found.curvature += kernels_.dot(row(omega_change, j), row(gram_change_, j) + lag * p_, p_);
  }
  return found;
}

void SharedEffects::move(double step) {
  Array(residual_.data(), p_ * stride_) -= step * ConstArray(gram_change_.data(), p_ * stride_);
}

}  // namespace shrinkgraph
