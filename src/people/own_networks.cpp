#include "people/own_networks.h"

#include <utility>

#include "random/log_gamma.h"
#include "random/slice.h"

namespace shrinkgraph {
namespace {

// Below this, the terms of the density of nu would cancel to rounding error.
constexpr double kLeastSpread = 1e-3;

}  // namespace

OwnNetworks::OwnNetworks(Panel& panel, Pairs pairs, const Prior& prior)
    : panel_(panel), pairs_(pairs), prior_(prior) {
  for (const Person& person : panel.people) {
    if (person.own().rows.empty()) continue;
    counts_[static_cast<double>(person.own().rows.size())] += 1.0;
    people_ += 1.0;
  }
}

void OwnNetworks::start() {
  spread_ = widest_spread() * (0.2 + 0.6 * random_.uniform());
  total_.setZero();
  for (const Dense& scatter : scatters_) total_ += scatter;
  total_.pack(latent_scatter_.data());
}

void OwnNetworks::find_scatters() {
  Dense transposed(panel_.widest, p_);
  for (Index g = 0; g < panel_.model.subject_count; ++g) {
    const Equation& own = panel_.people[g].own();
    transposed = own.weights.transpose();
    multiply(kernels_, own.moments, transposed, scatters_[g]);
    scatters_[g].diagonal().array() += ConstArray(&panel_.model.people.noise[g * p_], p_);
  }
}

// With many variables and few subjects only some columns are drawn, so that they cost no more than
// the rest.
void OwnNetworks::update(Sweep& sweep) {
  factor_.factorize_packed(p_, pairs_.omega);
  factor_.invert(packed_.data());
  sigma_.unpack(packed_.data());
  draw_spread(factor_.log_determinant());
  draw_precisions();

  std::copy_n(pairs_.omega, packed_size(p_), packed_.data());
  const Index first = random_.below(p_);
  for (Index k = 0; k < std::min(p_, static_cast<Index>(people_)); ++k) {
    const Index j = (first + k) % p_;
    for (Index i = 0; i <= j; ++i) draw_entry(i, j);
  }
  sweep.try_matrix(packed_.data(), -std::numeric_limits<double>::infinity());
}

// The window is a few posterior sds, whether people differ much or not at all.
void OwnNetworks::draw_spread(double log_determinant) {
  const auto p = static_cast<double>(p_);
  const auto log_density = [&](double spread) {
    if (!(spread > kLeastSpread && spread < widest_spread()))
      return -std::numeric_limits<double>::infinity();
    const double dof = 1.0 / (spread * spread);
    double total = 0.0;
    for (const auto& [rows, subjects] : counts_) {
      double terms = -0.5 * (p * rows * std::log(dof) + (dof + rows) * log_determinant);
      for (Index j = 0; j < p_; ++j) {
        const double half = 0.5 * (dof - static_cast<double>(j));
        terms += log_gamma(half + 0.5 * rows) - log_gamma(half);
      }
      total += subjects * terms;
    }
    for (Index g = 0; g < panel_.model.subject_count; ++g) {
      const double rows = panel_.people[g].own().count();
      if (rows == 0.0) continue;
      factorize(sigma_ + (1.0 / dof) * scatters_[g], factor_);
      total -= 0.5 * (dof + rows) * factor_.log_determinant();
    }
    return total;
  };
  const double entries = std::sqrt(people_ * static_cast<double>(packed_size(p_)));
  const double window =
      4.0 * (std::sqrt(people_ / panel_.model.dof / entries) + widest_spread() / entries);
  spread_ = slice_step(spread_, window, log_density, random_);
}

// Omega_g ~ Wishart(nu + T, (nu Sigma + S)^-1).
void OwnNetworks::draw_precisions() {
  total_.setZero();
  for (Index g = 0; g < panel_.model.subject_count; ++g) {
    Person& person = panel_.people[g];
    factorize(nu() * sigma_ + scatters_[g], factor_);
    draw_wishart_root(factor_, nu() + person.own().count(), random_, root_);
    multiply(kernels_, root_.transpose(), root_, person.omega);
    if (person.own().count() > 0.0) total_ += person.omega;

    person.omega.pack(person.network);
    Array unit(root_.data(), p_);
    unit = ConstArray(person.network, p_).sqrt().inverse();
    for (Index j = 1; j < p_; ++j) {
      Array(person.network + packed_size(p_) + pair_count(j), j) =
          -unit[j] * unit.head(j) * ConstArray(person.omega.row_data(j), j);
    }
  }
}

// Given G matrices with the sum W, the log likelihood is -nu (G log |Omega| + tr(Sigma W)) / 2. A
// step d of an entry multiplies |Omega| by r, and takes U K U' from Sigma, where U has its columns
// i and j. Off the diagonal,
//   r = (1 + d s_ij)^2 - d^2 s_ii s_jj,   K = d / r (-d s_jj, 1 + d s_ij; 1 + d s_ij, -d s_ii).
// On it r = 1 + d s_jj, and K is d / r for the one column.
void OwnNetworks::draw_entry(Index i, Index j) {
  const bool is_diagonal = i == j;
  const double tau = is_diagonal ? INFINITY : pairs_.tau[pair_index(i, j)];
  if (tau <= kLargestSpike) return;
  double& entry = packed_[packed_index(p_, i, j)];
  const double rate = is_diagonal ? prior_.draw_rate(j, entry) : 0.0;
  const double from_mean = is_diagonal ? 0.0 : entry - pairs_.mean_of(pair_index(i, j));

  auto columns = scratch_[0].topRows(2);  // U'
  columns.row(0) = sigma_.row(i);
  columns.row(1) = sigma_.row(j);
  multiply(kernels_, columns, total_, scratch_[1]);
  const auto form = [&](Index a, Index b) { return scratch_[1].row(a).dot(columns.row(b)); };
  const Eigen::Array3d forms(form(0, 0), 2.0 * form(0, 1), form(1, 1));  // of U' W U

  // Writes K_11, K_12 and K_22, and returns r.
  Eigen::Array3d k;
  const auto find_change = [&](double d) {
    const double grown = 1.0 + d * sigma_(i, j);
    if (is_diagonal) {
      k = {d / grown, 0.0, 0.0};
      return grown;
    }
    const double r = grown * grown - d * d * sigma_(i, i) * sigma_(j, j);
    k = d / r * Eigen::Array3d(-d * sigma_(j, j), grown, -d * sigma_(i, i));
    return r;
  };
  const auto log_density = [&](double d) {
    const double r = find_change(d);
    const double log_prior = -rate * d - d * (from_mean + 0.5 * d) / tau;
    return log_prior - 0.5 * nu() * (people_ * std::log(r) - (k * forms).sum());
  };
  const double information = nu() * std::pow(people_, 3) / (total_(i, i) * total_(j, j));
  const double step =
      slice_step(0.0, 6.0 / std::sqrt(information + 1.0 / tau), log_density, random_);

  entry += step;
  find_change(step);
  for (Index row = 0; row < p_; ++row) {
    const double first = k[0] * columns(0, row) + k[1] * columns(1, row);
    const double second = k[1] * columns(0, row) + k[2] * columns(1, row);
    sigma_.row(row) -= first * columns.row(0) + second * columns.row(1);
  }
}

// With S = F F', the last factor of the marginal likelihood is |Omega|^((nu + T) / 2) times
// |nu I + F' Omega F|^(-(nu + T) / 2), which is a Wishart's normalising constant. So
//   S* = F V F',   V ~ Wishart(nu + T, (nu I + F' Omega F)^-1).
void OwnNetworks::draw_latent_scatter() {
  auto& [upper, half, whole] = scratch_;
  omega_.unpack(pairs_.omega);
  total_.setZero();
  bool adds = false;
  for (Index g = 0; g < panel_.model.subject_count; ++g) {
    const double rows = panel_.people[g].own().count();
    if (rows == 0.0) continue;
    factorize(scatters_[g], factor_);
    factor_.write_factor(packed_.data());
    root_ = Eigen::Map<const ByRows>(packed_.data(), p_, p_);
    upper = root_.transpose();
    multiply(kernels_, omega_, root_, half);
    multiply(kernels_, upper, half, whole);
    whole.diagonal().array() += nu();
    factorize(whole, factor_);
    draw_wishart_root(factor_, nu() + rows, random_, root_);
    multiply(kernels_, root_, upper, half);
    multiply(kernels_, half.transpose(), half, total_, std::exchange(adds, true));
  }
  total_.pack(latent_scatter_.data());
}

}  // namespace shrinkgraph
