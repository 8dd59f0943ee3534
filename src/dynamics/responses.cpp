#include "dynamics/responses.h"

#include <array>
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

// The steps between two polls, if each takes so much `work` in multiplications.
Index polling_period(Index work) { return 1 + Index{10'000'000} / work; }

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
  Matrix transition(p, width);
  for (Index j = 0; j < p; ++j) std::copy_n(model.effects + j * width, width, transition.row(j));
  Matrix state(width, p);
  Matrix next(p, p);
  for (Index i = 0; i < p; ++i) {
    for (Index j = 0; j < p; ++j) state.row(i)[j] = sigma[packed_index(p, i, j)];
  }
  Eigen::ArrayXXd shares = Eigen::ArrayXXd::Zero(p, p);  // column i has row i of theta
  for (Index h = 0; h < horizon; ++h) {
    if (h % polling_period(p * p * width) == 0) model.poll();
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

// Runs the autoregression without shocks, from a start that has no pattern. After k steps the
// state's norm is about the spectral radius to the power of k. Most draws fade within a few
// hundred steps of p^2 lags multiplications each. The others are judged by their second half.
bool is_explosive(const Autoregression& model) {
  constexpr Index kSteps = Index{1} << 14;
  constexpr double kFaded = 1e-12;  // of the squared norm, which starts at 1
  constexpr double kExploded = 1e24;
  const Index p = model.p;
  const Index width = p * model.lags;
  Eigen::ArrayXd state(width);
  for (Index k = 0; k < width; ++k) state[k] = std::sin(static_cast<double>((k + 1) * (k + 1)));
  state /= std::sqrt(state.square().sum());
  Eigen::ArrayXd next(p);
  // The squared norms are added up in quarters, which evens out their oscillation.
  std::array<double, 4> quarters{};
  for (Index step = 0; step < kSteps; ++step) {
    if (step % polling_period(p * width) == 0) model.poll();
    for (Index j = 0; j < p; ++j)
      next[j] = (ConstArray(model.effects + j * width, width) * state).sum();
    std::copy_backward(state.data(), state.data() + width - p, state.data() + width);
    state.head(p) = next;
    const double squared_norm = state.square().sum();
    if (squared_norm < kFaded) return false;
    if (!(squared_norm < kExploded)) return true;
    quarters[4 * step / kSteps] += squared_norm;
  }
  return quarters[3] >= quarters[2];
}

}  // namespace shrinkgraph
