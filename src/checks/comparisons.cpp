#include "checks/comparisons.h"

#include "linalg/covariance.h"
#include "linalg/tiles.h"
#include "random/random.h"

namespace shrinkgraph {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

VectorXd pack(const MatrixXd& m) {
  VectorXd packed(packed_size(m.rows()));
  for (Index j = 0; j < m.rows(); ++j) {
    for (Index i = 0; i <= j; ++i) packed[packed_index(m.rows(), i, j)] = m(i, j);
  }
  return packed;
}

Comparison beside(const VectorXd& kernel, const VectorXd& plain) { return {kernel, plain}; }

VectorXd pad(const VectorXd& x) {
  VectorXd out = VectorXd::Zero(padded(x.size()));
  out.head(x.size()) = x;
  return out;
}

// Eigen's own products, factors and solves would add a tenth to the time of the install.
MatrixXd times(const MatrixXd& x, const MatrixXd& y) { return x.lazyProduct(y); }
MatrixXd turned(const MatrixXd& x) { return x.transpose(); }
MatrixXd outer(const MatrixXd& x) { return times(x, turned(x)); }

// L^-1 for m = L L', by elimination.
MatrixXd inverse_root(MatrixXd m) {
  const Index p = m.rows();
  MatrixXd out = MatrixXd::Identity(p, p);
  for (Index k = 0; k < p; ++k) {
    for (Index i = k + 1; i < p; ++i) {
      const double factor = m(i, k) / m(k, k);
      for (Index j = 0; j < p; ++j) {
        m(i, j) -= factor * m(k, j);
        out(i, j) -= factor * out(k, j);
      }
    }
    out.row(k) /= std::sqrt(m(k, k));
  }
  return out;
}

// A covariance matrix with both outer products pending, and the same matrix written out.
struct OpenColumn {
  OpenColumn(const MatrixXd& base, const VectorXd& plus, const Kernels& kernels)
      : covariance(base.rows(), kernels), v(pad(plus)), diagonal(pad(plus)) {
    const Index i = base.rows() / 2;
    covariance.load(pack(base).data(), plus.data());
    covariance.detach(i, v.data(), diagonal.data());
    a = base + outer(plus);
    a -= outer(a.col(i)) / a(i, i);
  }

  Covariance covariance;
  VectorXd v;
  VectorXd diagonal;
  MatrixXd a;
};

// A scan after moves of some coordinates, which reach v as a joint draw's moves do.
Comparison compare_scan(OpenColumn& open, const VectorXd& s, const Kernels& kernels) {
  const Index p = s.size();
  Random random(kernels);
  random.seed(1, 1);
  const auto uniforms = [&] {
    VectorXd u(padded(p));
    random.fill_uniforms(u.data(), u.size());
    return u;
  };
  const double c = 3.0;
  const VectorXd u = uniforms();
  const VectorXd z = uniforms().array() - 0.5;
  const VectorXd new_tau = pad(uniforms().head(p));
  const VectorXd new_weight = uniforms();
  VectorXd tau = pad(uniforms().head(p));
  VectorXd weight = uniforms();
  VectorXd beta = pad(uniforms().head(p));

  VectorXd plain_tau = tau.head(p);
  VectorXd plain_beta = beta.head(p);
  for (Index j = 0; j < p; ++j) {
    const double q = c * open.a(j, j);
    const double h = q * plain_beta[j] - s[j] - c * open.a.col(j).dot(plain_beta);
    const auto evidence = [&](double t) {
      return 0.5 * (h * h * t / (1.0 + q * t) - std::log1p(q * t));
    };
    if (std::log(u[j]) < evidence(new_tau[j]) + new_weight[j] - evidence(tau[j]) - weight[j]) {
      plain_tau[j] = new_tau[j];
    }
    const double precision = q + 1.0 / plain_tau[j];
    plain_beta[j] = h / precision + z[j] / std::sqrt(precision);
  }

  std::vector<Index> members;
  VectorXd change = VectorXd::Zero(padded(p));
  for (Index j = 1; j < p; j += 3) change[members.emplace_back(j)] = u[j];
  VectorXd v = pad(times(open.a, (beta - change).head(p)));
  VectorXd work(kScanWork * padded(p));
  open.covariance.add_rows(members, change.data(), v.data());
  open.covariance.scan({padded(p), c, open.diagonal.data(), pad(s).data(), new_tau.data(),
                        new_weight.data(), u.data(), z.data(), tau.data(), weight.data(),
                        beta.data(), change.data(), v.data(), work.data()});
  return beside((VectorXd(3 * p) << tau.head(p), beta.head(p), v.head(p)).finished(),
                (VectorXd(3 * p) << plain_tau, plain_beta, times(open.a, plain_beta)).finished());
}

// The tiles' log determinant, a solve with their factor, and their inverse, in reverse order.
Comparison compare_tiles(const MatrixXd& m, const VectorXd& x, const Kernels& kernels) {
  const Index p = x.size();
  Order order(tile_count(p) * kTile, kNoVariable);
  for (Index j = 0; j < p; ++j) order[order.size() - 1 - j] = j;
  TileMath math(kernels);
  Team team;
  Tiles tiles(p, team);
  tiles.gather(pack(m).data(), order);
  const double log_determinant = tiles.factorize(math);
  VectorXd solved = VectorXd::Zero(static_cast<Index>(order.size()));
  solved.tail(p) = x;
  tiles.solve_upper(solved.data(), kernels);
  Buffer panel((tiles.count() + 1) * kTileArea);
  Buffer scratch(panel.size());
  tiles.invert(math, panel.data(), scratch.data());
  VectorXd inverse(packed_size(p));
  tiles.for_each(order, [&](Index, Index, Index place, double entry) { inverse[place] = entry; });

  const MatrixXd plain = turned(inverse_root(m.reverse()));
  const Index size = 1 + p + inverse.size();
  return beside((VectorXd(size) << log_determinant, solved.tail(p), inverse).finished(),
                (VectorXd(size) << -2.0 * plain.diagonal().array().log().sum(), times(plain, x),
                 pack(outer(plain).reverse()))
                    .finished());
}

// Eigen's matrices are by columns, so the kernel sees their transposes.
Comparison compare_product(const MatrixXd& m, const Kernels& kernels) {
  const Index p = m.rows();
  const Index rows = p / 4 * 4;
  const Index columns = p / 8 * 8;
  MatrixXd out = m;
  kernels.product({out.data(), p, {m.data(), 1, p}, m.data(), p, rows, columns, p - 1, -2.0, true});
  MatrixXd plain = m;
  plain.topLeftCorner(columns, rows) -=
      2.0 * times(m.topLeftCorner(columns, p - 1), turned(m.topLeftCorner(rows, p - 1)));
  return beside(Eigen::Map<VectorXd>(out.data(), p * p), Eigen::Map<VectorXd>(plain.data(), p * p));
}

// Outer products of both signs, each of a column that is read while others are pending.
Comparison compare_fold(MatrixXd m, const VectorXd& x, const Kernels& kernels) {
  const Index p = x.size();
  Covariance covariance(p, kernels);
  covariance.load(pack(m).data(), x.data());
  m += outer(x);
  VectorXd column(p);
  Index i = 0;
  for (const double factor : {0.02, -0.03, -0.01, 0.04, -0.02}) {
    const Index j = (i + p / 2) % p;
    covariance.read_pair(i, j, 0.5, column.data());
    covariance.add_outer(factor, column.data());
    column = m.col(i) + 0.5 * m.col(j);
    m += factor * outer(column);
    i = (j + 1) % p;
  }
  covariance.settle();
  VectorXd sum = VectorXd::Zero(packed_size(p));
  covariance.add_to(VectorXd::Ones(p).eval().data(), sum.data());
  return beside(sum, pack(m));
}

}  // namespace

Comparison compare_kernel(const std::string& name, const MatrixXd& m, const VectorXd& x,
                          const Kernels& kernels) {
  const Index p = x.size();
  VectorXd out = pad(x);
  if (name == "log" || name == "exp") {
    (name == "log" ? kernels.log : kernels.exp)(out.data(), p);
    return name == "log" ? beside(out.head(p), x.array().log())
                         : beside(out.head(p), x.array().exp());
  }

  if (name == "tiles") return compare_tiles(m, x, kernels);
  if (name == "product") return compare_product(m, kernels);
  if (name == "fold") return compare_fold(m, x, kernels);
  if (name == "dot") {
    return beside(VectorXd::Constant(1, kernels.dot(x.data(), m.data(), p)),
                  VectorXd::Constant(1, x.dot(m.col(0))));
  }
  if (name == "multiply" || name == "scan") {
    OpenColumn open(m, x, kernels);
    if (name == "scan") return compare_scan(open, x, kernels);
    open.covariance.multiply(pad(x).data(), out.data());
    return beside(out.head(p), times(open.a, x));
  }

  Cholesky factor(p, kernels);
  factor.factorize_packed(p, pack(m).data());
  const MatrixXd plain = inverse_root(m);
  if (name == "solve_lower") {
    factor.solve_lower(out.data());
    return beside(out.head(p), times(plain, x));
  }
  if (name == "solve_upper") {
    factor.solve_upper(out.data());
    return beside(out.head(p), times(turned(plain), x));
  }
  if (name != "invert") throw std::invalid_argument("unknown kernel");
  out.resize(packed_size(p));
  factor.invert(out.data());
  return beside(out, pack(outer(turned(plain))));
}

}  // namespace shrinkgraph
