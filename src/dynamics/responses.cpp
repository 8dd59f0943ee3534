#include "dynamics/responses.h"

#include <cmath>

#include "linalg/cholesky.h"
#include "linalg/eigen.h"

namespace shrinkgraph {
namespace {

// A matrix by rows, padded with zeros for the product kernel.
struct Matrix {
  Matrix(Index rows, Index columns)
      : stride((columns + 7) / 8 * 8), values((rows + kBand) * stride) {}
  double* row(Index i) { return &values[i * stride]; }

  Index stride;
  std::vector<double> values;
};

// The first `rows` rows of out = x y.
void multiply(const Kernels& kernels, Matrix& out, Matrix& x, Matrix& y, Index rows, Index depth) {
  const Strided left{x.row(0), x.stride, 1};
  kernels.product({out.row(0), out.stride, left, y.row(0), y.stride, padded(rows), y.stride, depth,
                   1.0, false});
}

// The effects over an identity that moves each lag down by one.
Matrix companion(const Autoregression& model) {
  const Index width = model.p * model.lags;
  Matrix out(width, width);
  for (Index j = 0; j < model.p; ++j) std::copy_n(model.effects + j * width, width, out.row(j));
  for (Index k = model.p; k < width; ++k) out.row(k)[k - model.p] = 1.0;
  return out;
}

}  // namespace

// The state holds A_h Sigma over A_(h - 1) Sigma and so on.
void decompose_variance(const Autoregression& model, const double* omega, Index horizon,
                        double* theta) {
  const Index p = model.p;
  const Index width = p * model.lags;
  Cholesky factor(p, model.kernels);
  Buffer sigma(packed_size(p));
  factor.factorize_packed(p, omega);
  factor.invert(sigma.data());
  Matrix transition = companion(model);
  Matrix state(width, p);
  Matrix next(p, p);
  for (Index i = 0; i < p; ++i) {
    for (Index j = 0; j < p; ++j) state.row(i)[j] = sigma[packed_index(p, i, j)];
  }
  Eigen::ArrayXXd shares = Eigen::ArrayXXd::Zero(p, p);  // column i has row i of theta
  for (Index h = 0; h < horizon; ++h) {
    for (Index i = 0; i < p; ++i) shares.col(i) += ConstArray(state.row(i), p).square();
    // The shares of an explosive draw have long settled by the time that they near overflow.
    if (h + 1 == horizon || shares.sum() > 1e250) break;
    multiply(model.kernels, next, transition, state, p, width);
    std::copy_backward(state.row(0), state.row(width - p), state.row(width));
    std::copy(next.row(0), next.row(p), state.row(0));
  }
  for (Index i = 0; i < p; ++i) {
    shares.col(i) /= ConstArray(sigma.data(), p);
    shares.col(i) /= shares.col(i).sum();
  }
  Eigen::Map<Eigen::ArrayXXd>(theta, p, p) = shares.transpose();
}

// By Gelfand's formula, as |F^k|^(1 / k) for k = 2^14, which errs by about 1e-4.
double spectral_radius(const Autoregression& model) {
  constexpr int kSquarings = 14;
  const Index width = model.p * model.lags;
  Matrix power = companion(model);
  Matrix square(width, width);
  double log_radius = 0.0;
  for (int k = 0; k <= kSquarings; ++k) {
    const auto size = static_cast<Index>(power.values.size());
    const double norm = std::sqrt(model.kernels.dot(power.row(0), power.row(0), size));
    if (!(norm > 0.0)) return 0.0;
    log_radius += std::ldexp(std::log(norm), -k);
    Array(power.row(0), size) *= 1.0 / norm;
    multiply(model.kernels, square, power, power, width, width);
    std::swap(power, square);
  }
  return std::exp(log_radius);
}

}  // namespace shrinkgraph
