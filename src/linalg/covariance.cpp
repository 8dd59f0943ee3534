#include "linalg/covariance.h"

#include <cmath>

#include "linalg/eigen.h"

namespace shrinkgraph {
namespace {

bool is_zero(const Buffer& x) {
  return std::all_of(x.data(), x.data() + x.size(), [](double value) { return value == 0.0; });
}

}  // namespace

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
      const double change = entry(row, column) - scratch[packed_index(p_, row, column)];
      drift = std::max(drift, std::abs(change) * unit[row] * unit[column]);
    }
  }
  load(scratch, Buffer(p_).data());
  return drift;
}

void Covariance::write_corner(Index size, double* out) const {
  const Index first = p_ - size;
  for (Index row = 0; row < size; ++row) {
    const double* const values = rows_.data() + row_offset(first + row) + first;
    for (Index k = 0; k <= row; ++k) {
      out[row * size + k] = out[k * size + row] = values[k] + plus_[first + row] * plus_[first + k];
    }
  }
}

void Covariance::add_to(const double* units, double* packed) const {
  for (Index row = 0; row < p_; ++row) {
    Array(packed + p_ + pair_count(row), row) += units[row] * ConstArray(units, row) *
                                                 (ConstArray(rows_.data() + row_offset(row), row) +
                                                  plus_[row] * ConstArray(plus_.data(), row));
    packed[row] += units[row] * units[row] * entry(row, row);
  }
}

void Covariance::rescale(const double* units) {
  for (Index row = 0; row < p_; ++row) {
    const Index end = std::min(p_, band_start(row) + kBand);
    Array(&rows_[row_offset(row)], end) *= units[row] * ConstArray(units, end);
    diagonal_[row] = rows_[row_offset(row) + row];
    plus_[row] *= units[row];
  }
}

void Covariance::settle(const double* x, double* out) {
  multiply(x, out);
  plus_.clear();
  minus_.clear();
}

void Covariance::settle() {
  if (!is_zero(minus_)) fold();
}

void Covariance::fold() {
  kernels_.fold(pending());
  plus_.clear();
  minus_.clear();
}

void Covariance::add_outer(double factor, const double* y) {
  Buffer& slot = factor > 0.0 ? plus_ : minus_;
  if (!is_zero(slot)) fold();
  Array(slot.data(), p_) = std::sqrt(std::abs(factor)) * ConstArray(y, p_);
}

void Covariance::read_pair(Index i, Index j, double factor, double* out) const {
  const double* const rows = rows_.data();
  const Index low = std::min(i, j);
  const Index high = std::max(i, j);
  Array(out, low) =
      ConstArray(rows + row_offset(i), low) + factor * ConstArray(rows + row_offset(j), low);
  for (Index k = low; k < high; ++k) {
    out[k] = rows[row_offset(std::max(i, k)) + std::min(i, k)] +
             factor * rows[row_offset(std::max(j, k)) + std::min(j, k)];
  }
  for (Index k = high; k < p_; ++k)
    out[k] = rows[row_offset(k) + i] + factor * rows[row_offset(k) + j];
  Array(out, p_) += (plus_[i] + factor * plus_[j]) * ConstArray(plus_.data(), p_) -
                    (minus_[i] + factor * minus_[j]) * ConstArray(minus_.data(), p_);
}

void Covariance::add_column(Index j, double factor, double* v) const {
  Array(v, j) += factor * ConstArray(rows_.data() + row_offset(j), j);
  for (Index k = j; k < p_; ++k) v[k] += factor * rows_[row_offset(k) + j];
  Array(v, p_) += factor * plus_[j] * ConstArray(plus_.data(), p_) -
                  factor * minus_[j] * ConstArray(minus_.data(), p_);
}

double Covariance::detach(Index i, double* v, double* a_diagonal) {
  std::copy_n(rows_.data() + row_offset(i), i + 1, v);
  for (Index j = i + 1; j < p_; ++j) v[j] = rows_[row_offset(j) + i];
  std::fill(v + p_, v + padded(p_), 0.0);
  const double gamma = 1.0 / (v[i] + plus_[i] * plus_[i]);
  if (!(gamma > 0.0 && std::isfinite(gamma))) throw PrecisionLost();
  kernels_.split_off(pending(), plus_[i], gamma, minus_.data(), v, a_diagonal);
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
