#include "linalg/covariance.h"

#include <cmath>

#include "linalg/eigen.h"

namespace shrinkgraph {

Covariance::Covariance(Index p, const Kernels& kernels)
    : kernels_(kernels),
      p_(p),
      rows_(band_offset(padded(p))),
      diagonal_(padded(p)),
      plus_(padded(p)),
      minus_(padded(p)) {}

void Covariance::load(const double* base, const double* pending) {
  for (Index row = 0; row < p_; ++row) {
    const Index end = std::min(p_, band_start(row) + kBand);
    for (Index column = 0; column < end; ++column) {
      rows_[row_offset(row) + column] = base[packed_index(p_, row, column)];
    }
  }
  std::copy_n(base, p_, diagonal_.data());
  std::copy_n(pending, p_, plus_.data());
}

void Covariance::save(double* base, double* pending) const {
  for (Index row = 0; row < p_; ++row) {
    for (Index column = 0; column <= row; ++column) {
      base[packed_index(p_, row, column)] = rows_[row_offset(row) + column];
    }
  }
  std::copy_n(plus_.data(), p_, pending);
}

double Covariance::rebuild(const Cholesky& omega, double* scratch) {
  omega.invert(scratch);
  const Eigen::ArrayXd unit = ConstArray(scratch, p_).sqrt().inverse();
  double drift = 0.0;
  for (Index row = 0; row < p_; ++row) {
    for (Index column = 0; column <= row; ++column) {
      const double change = sigma(row, column) - scratch[packed_index(p_, row, column)];
      drift = std::max(drift, std::abs(change) * unit[row] * unit[column]);
    }
  }
  load(scratch, Buffer(p_).data());
  return drift;
}

void Covariance::add_to(double factor, double* packed) const {
  for (Index row = 0; row < p_; ++row) {
    Array(packed + p_ + pair_count(row), row) +=
        factor * (ConstArray(rows_.data() + row_offset(row), row) +
                  plus_[row] * ConstArray(plus_.data(), row));
    packed[row] += factor * sigma(row, row);
  }
}

double Covariance::detach(Index i, double* v, double* a_diagonal) {
  std::copy_n(rows_.data() + row_offset(i), i + 1, v);
  for (Index j = i + 1; j < p_; ++j) v[j] = rows_[row_offset(j) + i];

  Array sigma_i(v, p_);
  const ConstArray plus(plus_.data(), p_);
  Array minus(minus_.data(), p_);
  sigma_i += plus[i] * plus;
  const double gamma = 1.0 / sigma_i[i];
  if (!(gamma > 0.0 && std::isfinite(gamma))) throw PrecisionLost();
  minus = sigma_i * std::sqrt(gamma);
  Array(a_diagonal, p_) = ConstArray(diagonal_.data(), p_) + plus.square() - minus.square();
  sigma_i *= -gamma;
  v[i] = 0.0;
  a_diagonal[i] = 0.0;
  return gamma;
}

void Covariance::attach(Index i, const double* v, double gamma) {
  const double scale = 1.0 / std::sqrt(gamma);
  Array(plus_.data(), p_) = -scale * ConstArray(v, p_);
  plus_[i] = scale;
  minus_.clear();
}

}  // namespace shrinkgraph
