// Entry points for the tests: single variates, and each kernel beside a plain Eigen expression.
#include <Eigen/Cholesky>

#include "convert.h"
#include "linalg/tiles.h"

namespace sg = shrinkgraph;

namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;
using sg::Index;

VectorXd pack(const MatrixXd& m) {
  VectorXd packed(sg::packed_size(m.rows()));
  for (Index j = 0; j < m.rows(); ++j) {
    for (Index i = 0; i <= j; ++i) packed[sg::packed_index(m.rows(), i, j)] = m(i, j);
  }
  return packed;
}

Rcpp::List beside(const VectorXd& kernel, const VectorXd& eigen) {
  const auto to_r = [](const VectorXd& x) {
    return Rcpp::NumericVector(x.data(), x.data() + x.size());
  };
  return Rcpp::List::create(Rcpp::Named("kernel") = to_r(kernel),
                            Rcpp::Named("eigen") = to_r(eigen));
}

VectorXd pad(const VectorXd& x) {
  VectorXd out = VectorXd::Zero(sg::padded(x.size()));
  out.head(x.size()) = x;
  return out;
}

// A covariance matrix with both outer products pending, and the same matrix written out.
struct OpenColumn {
  OpenColumn(const MatrixXd& base, const VectorXd& plus, const sg::Kernels& kernels)
      : covariance(base.rows(), kernels), v(pad(plus)), diagonal(pad(plus)) {
    const Index i = base.rows() / 2;
    covariance.load(pack(base).data(), plus.data());
    covariance.detach(i, v.data(), diagonal.data());
    a = base + plus * plus.transpose();
    a -= (a.col(i) * a.row(i) / a(i, i)).eval();
  }

  sg::Covariance covariance;
  VectorXd v;
  VectorXd diagonal;
  MatrixXd a;
};

// A scan after moves of some coordinates, which reach v as a joint draw's moves do.
Rcpp::List compare_scan(OpenColumn& open, const VectorXd& s, const sg::Kernels& kernels) {
  const Index p = s.size();
  sg::Random random(kernels);
  random.seed(1, 1);
  const auto uniforms = [&] {
    VectorXd u(sg::padded(p));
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
  VectorXd change = VectorXd::Zero(sg::padded(p));
  for (Index j = 1; j < p; j += 3) change[members.emplace_back(j)] = u[j];
  VectorXd v = pad(open.a * (beta - change).head(p));
  VectorXd work(sg::kScanWork * sg::padded(p));
  open.covariance.add_rows(members, change.data(), v.data());
  open.covariance.scan({sg::padded(p), c, open.diagonal.data(), pad(s).data(), new_tau.data(),
                        new_weight.data(), u.data(), z.data(), tau.data(), weight.data(),
                        beta.data(), change.data(), v.data(), work.data()});
  return beside((VectorXd(3 * p) << tau.head(p), beta.head(p), v.head(p)).finished(),
                (VectorXd(3 * p) << plain_tau, plain_beta, open.a * plain_beta).finished());
}

// The tiles' log determinant, a solve with their factor, and their inverse, in reverse order.
Rcpp::List compare_tiles(const MatrixXd& m, const VectorXd& x, const sg::Kernels& kernels) {
  const Index p = x.size();
  sg::Order order(sg::tile_count(p) * sg::kTile, sg::kNoVariable);
  for (Index j = 0; j < p; ++j) order[order.size() - 1 - j] = j;
  sg::TileMath math(kernels);
  sg::Tiles tiles(p);
  tiles.gather(pack(m).data(), order);
  const double log_determinant = tiles.factorize(math);
  VectorXd solved = VectorXd::Zero(static_cast<Index>(order.size()));
  solved.tail(p) = x;
  tiles.solve_upper(solved.data(), kernels);
  sg::Buffer panel((tiles.count() + 1) * sg::kTileArea);
  sg::Buffer scratch(panel.size());
  tiles.invert(math, panel.data(), scratch.data());
  VectorXd inverse(sg::packed_size(p));
  tiles.for_each(
      order, [&](Index i, Index j, double entry) { inverse[sg::packed_index(p, i, j)] = entry; });

  const Eigen::LLT<MatrixXd> plain(m.reverse());
  const Index size = 1 + p + inverse.size();
  return beside((VectorXd(size) << log_determinant, solved.tail(p), inverse).finished(),
                (VectorXd(size) << 2.0 * plain.matrixLLT().diagonal().array().log().sum(),
                 plain.matrixU().solve(x), pack(plain.solve(MatrixXd::Identity(p, p)).reverse()))
                    .finished());
}

// Eigen's matrices are by columns, so the kernel sees their transposes.
Rcpp::List compare_product(const MatrixXd& m, const sg::Kernels& kernels) {
  const Index p = m.rows();
  const Index rows = p / 4 * 4;
  const Index columns = p / 8 * 8;
  MatrixXd out = m;
  kernels.product({out.data(), p, {m.data(), 1, p}, m.data(), p, rows, columns, p - 1, -2.0, true});
  MatrixXd plain = m;
  plain.topLeftCorner(columns, rows) -=
      2.0 * m.topLeftCorner(columns, p - 1).lazyProduct(m.topLeftCorner(rows, p - 1).transpose());
  return beside(Eigen::Map<VectorXd>(out.data(), p * p), Eigen::Map<VectorXd>(plain.data(), p * p));
}

}  // namespace

// `matrix` is positive definite, and `vector` is positive and as long as its side.
// [[Rcpp::export(rng = false)]]
Rcpp::List probe_kernel(const std::string& name, const Rcpp::NumericMatrix& matrix,
                        const Rcpp::NumericVector& vector, const std::string& path) {
  const sg::Kernels& kernels = sg::choose_kernels(path);
  const Index p = vector.size();
  const VectorXd x = Eigen::Map<const VectorXd>(vector.begin(), p);
  VectorXd out = pad(x);
  if (name == "log" || name == "exp") {
    (name == "log" ? kernels.log : kernels.exp)(out.data(), p);
    return name == "log" ? beside(out.head(p), x.array().log())
                         : beside(out.head(p), x.array().exp());
  }

  const MatrixXd m = Eigen::Map<const MatrixXd>(matrix.begin(), p, p);
  if (name == "tiles") return compare_tiles(m, x, kernels);
  if (name == "product") return compare_product(m, kernels);
  if (name == "dot") {
    return beside(VectorXd::Constant(1, kernels.dot(x.data(), m.data(), p)),
                  VectorXd::Constant(1, x.dot(m.col(0))));
  }
  if (name == "multiply" || name == "scan") {
    OpenColumn open(m, x, kernels);
    if (name == "scan") return compare_scan(open, x, kernels);
    open.covariance.multiply(pad(x).data(), out.data());
    return beside(out.head(p), open.a * x);
  }

  sg::Cholesky factor(p, kernels);
  factor.factorize_packed(p, pack(m).data());
  const Eigen::LLT<MatrixXd> plain(m);
  if (name == "solve_lower") {
    factor.solve_lower(out.data());
    return beside(out.head(p), plain.matrixL().solve(x));
  }
  if (name == "solve_upper") {
    factor.solve_upper(out.data());
    return beside(out.head(p), plain.matrixU().solve(x));
  }
  if (name != "invert") Rcpp::stop("unknown kernel");
  out.resize(sg::packed_size(p));
  factor.invert(out.data());
  return beside(out, pack(plain.solve(MatrixXd::Identity(p, p))));
}

// [[Rcpp::export(rng = false)]]
std::vector<double> probe_variates(const std::string& name, int count,
                                   const std::vector<double>& with, int seed,
                                   const std::string& path) {
  sg::Random random(sg::choose_kernels(path));
  random.seed(static_cast<std::uint32_t>(seed), 0);
  const auto next = [&](Index size) -> sg::Batch {
    const auto all = [](Index copies, double x) { return sg::Batch::Constant(copies, x); };
    if (name == "uniforms") return random.uniforms(size);
    if (name == "normals") return random.normals(size);
    if (name == "cauchys") return random.cauchys(size);
    if (name == "exponentials") return random.exponentials(size);
    if (name == "gammas") return random.gammas(with.at(0), size);
    if (name == "laplace_variances") {
      return random.laplace_variances(all(size, with.at(0)), all(size, with.at(1)));
    }
    if (name == "uniform") return all(1, random.uniform());
    if (name == "normal") return all(1, random.normal());
    if (name == "gamma") return all(1, random.gamma(with.at(0)));
    if (name != "truncated_normal") Rcpp::stop("unknown variate");
    return all(1, random.truncated_normal(with.at(0), with.at(1), with.at(2), with.at(3)));
  };
  // Batches of every length, so that the ragged ends are tested too.
  std::vector<double> out;
  for (Index size = 1; static_cast<int>(out.size()) < count; size = size % sg::kBatchSize + 1) {
    const sg::Batch batch = next(size);
    out.insert(out.end(), batch.data(), batch.data() + batch.size());
  }
  out.resize(count);
  return out;
}
