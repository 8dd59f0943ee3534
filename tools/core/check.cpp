// The check that tools/cross.sh runs on each platform: every set of kernels against plain loops,
// small posteriors against their exact answers, and a file whose name is not ASCII.
#include <Eigen/Cholesky>
#include <filesystem>
#include <fstream>
#include <set>

#include "checks/comparisons.h"
#include "harness.h"
#include "system/files.h"

namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr std::uint32_t kChains = 20;

// With 20 chains, a right sampler is this many standard errors off once in 13,000 comparisons.
constexpr double kMostErrors = 5.0;

// A NaN counts as the worst.
void keep_worst(double& worst, double found) {
  if (!(found <= worst)) worst = std::isnan(found) ? INFINITY : found;
}

bool report(const std::string& what, double found, double limit) {
  std::printf("  %-58s %9.3g %s\n", what.c_str(), found, found <= limit ? "ok" : "FAILED");
  return found <= limit;
}

double kernel_error(const sg::Kernels& kernels) {
  sg::Random random(kernels);
  random.seed(1, 2);
  double worst = 0.0;
  for (const Index p : {2, 3, 4, 5, 6, 7, 8, 9, 13, 17, 32, 61, 97}) {
    MatrixXd rows(3 * p, p);
    VectorXd x(p);
    random.fill_normals(rows.data(), rows.size());
    random.fill_uniforms(x.data(), p);
    const MatrixXd m = rows.transpose().lazyProduct(rows) / static_cast<double>(p);
    for (const char* name : {"log", "exp", "dot", "fold", "multiply", "scan", "solve_lower",
                             "solve_upper", "invert", "product", "tiles"}) {
      const sg::Comparison both = sg::compare_kernel(name, m, x, kernels);
      keep_worst(worst, (both.kernel - both.plain).norm() / (both.plain.norm() + 1e-300));
    }
  }
  return worst;
}

// The largest number of standard errors by which the chains' means of features(sums) miss `exact`.
template <typename Features>
double largest_miss(const sg::Model& model, Index kept, const VectorXd& exact, Features features) {
  Memory memory;
  MatrixXd found(exact.size(), kChains);
  const std::vector<sg::Sums> sums = run_chains(model, kChains, kept, 0, memory);
  for (std::uint32_t k = 0; k < kChains; ++k) found.col(k) = features(sums[k]) - exact;
  double worst = 0.0;
  for (Index k = 0; k < exact.size(); ++k) {
    const double mean = found.row(k).mean();
    const double variance = (found.row(k).array() - mean).square().sum() / (kChains - 1);
    keep_worst(worst, std::abs(mean) / std::sqrt(variance / kChains));
  }
  return worst;
}

// Two close variables under the adaptive lasso. The exact means of the entries and their squares
// come from a grid over the logs of the diagonal and the partial correlation.
double shrinkage_miss(const sg::Kernels& kernels) {
  Memory memory;
  sg::Model model = chain_model(2, 10, 1.5, kernels, memory);
  model.prior = "adaptive_lasso";
  model.prior_settings = {{"shape", 0.5}, {"rate", 0.3}, {"diagonal_rate", 0.7}};
  model.warmup = 20;
  constexpr Index kKept = 3000;
  model.thin = kKept + 1;
  const sg::Span<const double> s = model.scatter;
  VectorXd exact = VectorXd::Zero(6);
  double mass = 0.0;
  for (Index i = -30; i < 20; ++i) {
    for (Index j = -30; j < 20; ++j) {
      for (Index k = -199; k < 200; k += 2) {
        const double a = std::exp(0.15 * static_cast<double>(i));
        const double c = std::exp(0.15 * static_cast<double>(j));
        const double b = static_cast<double>(k) / 200.0 * std::sqrt(a * c);
        const double weight = std::pow(a * c - b * b, 5) *
                              std::pow(a * c / (0.3 + std::abs(b)), 1.5) *
                              std::exp(-(0.5 * s[0] + 0.7) * a - (0.5 * s[1] + 0.7) * c - s[2] * b);
        mass += weight;
        exact += weight * (VectorXd(6) << a, c, b, a * a, c * c, b * b).finished();
      }
    }
  }
  return largest_miss(model, kKept, exact / mass, [&](const sg::Sums& sums) {
    const sg::ConstArray mean(sums.mean.data(), 3);
    const sg::ConstArray squares(sums.squares.data(), 3);
    return (VectorXd(6) << mean, squares / kKept + mean.square()).finished();
  });
}

// Under a flat prior the posterior is a Wishart, and 70 variables are swept by tiles. The features
// are the mean errors of the diagonal and of the links, and the mean square of all, in sds.
double wishart_miss(const sg::Kernels& kernels) {
  constexpr Index kVariables = 70;
  constexpr Index kKept = 16;
  Memory memory;
  sg::Model model = chain_model(kVariables, 400, 0.3, kernels, memory);
  model.prior = "ridge";
  model.prior_settings = {{"lambda", 1e-12}, {"diagonal_rate", 1.0}};
  model.warmup = 16;
  model.thin = kKept + 1;
  const MatrixXd identity = MatrixXd::Identity(kVariables, kVariables);
  const MatrixXd scatter = MatrixXd::NullaryExpr(kVariables, kVariables, [&](Index i, Index j) {
    return model.scatter[sg::packed_index(kVariables, i, j)];
  });
  const MatrixXd scale = (scatter + 2.0 * identity).llt().solve(identity);
  const double df = model.dof + kVariables + 1.0;
  return largest_miss(model, kKept, Eigen::Vector3d(0.0, 0.0, 1.0), [&](const sg::Sums& sums) {
    VectorXd found = VectorXd::Zero(3);
    for (Index j = 0; j < kVariables; ++j) {
      for (Index i = 0; i <= j; ++i) {
        const Index k = sg::packed_index(kVariables, i, j);
        const double variance = df * (scale(i, j) * scale(i, j) + scale(i, i) * scale(j, j));
        const double z = (sums.mean[k] - df * scale(i, j)) / std::sqrt(variance);
        if (j - i < 2) found[j - i] += z / kVariables;
        found[2] += (z * z + sums.squares[k] / kKept / variance) / sg::packed_size(kVariables);
      }
    }
    return found;
  });
}

int file_faults() {
  const std::string name = "r\xC3\xA9seau-\xE7\xBD\x91\xE7\xBB\x9C.rds";
  const std::filesystem::path path = std::filesystem::u8path(name);
  std::ofstream(path, std::ios::binary) << "0123456789\r\nabcdef";
  const std::vector<bool> right{sg::flush_file(name),
                                !sg::flush_file(name + ".absent"),
                                sg::file_tail(name, 8) == "\r\nabcdef",
                                sg::file_tail(name, 99).empty(),
                                sg::file_checksum(name, 13) == "4a4e71cb4c485c8d",
                                std::filesystem::remove(path)};
  return static_cast<int>(std::count(right.begin(), right.end(), false));
}

}  // namespace

int main() {
  bool passed = report("faults with a file whose name is not ASCII", file_faults(), 0.0);
  std::set<std::string> seen;
  for (const sg::Kernels* kernels :
       {&sg::portable_kernels(), &sg::avx2_kernels(), &sg::fastest_kernels()}) {
    const std::string name = kernels->name;
    if (!seen.insert(name).second) continue;
    passed &= report(name + ": relative error of the kernels", kernel_error(*kernels), 1e-12);
    passed &= report(name + ": standard errors from the exact lasso", shrinkage_miss(*kernels),
                     kMostErrors);
    passed &= report(name + ": standard errors from the exact Wishart", wishart_miss(*kernels),
                     kMostErrors);
  }
  return passed ? 0 : 1;
}
