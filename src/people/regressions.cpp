#include "people/regressions.h"

namespace shrinkgraph {

// C moves by d c' for one direction d among the covariates at a time. With X'X = L L' over all
// subjects, the columns of L^-T are nearly independent directions. c has the precision
// sum (d' X_g' X_g d) Omega_g, and the gradient sum Omega_g E_g' X_g d.
void draw_coefficients(Panel& panel) {
  const Index p = panel.p;
  const Index count = panel.covariates;
  const Index first = p * (panel.lags + 1);
  Dense gram(count, count);
  for (const Person& person : panel.people)
    gram += person.own().sums.block(first, first, count, count);
  Cholesky directions(count, panel.kernels);
  factorize(gram, directions);

  Cholesky factor(p, panel.kernels);
  Dense precision(p, p);
  Dense direction(1, count);
  Dense step(1, p);
  Eigen::MatrixXd loadings(count, panel.model.subject_count);  // X_g' X_g d
  Eigen::Map<ByRows> coefficients(&panel.parameters[panel.model.coefficient_index()], count, p);
  for (Index k = 0; k < count; ++k) {
    direction.setZero();
    direction(0, k) = 1.0;
    directions.solve_upper(direction.data());
    const auto along = [&](const double* row) {
      return panel.kernels.dot(row + first, direction.data(), count);
    };
    precision.setZero();
    step.setZero();
    for (Index g = 0; g < panel.model.subject_count; ++g) {
      const Equation& own = panel.people[g].own();
      for (Index i = 0; i < count; ++i) loadings(i, g) = along(own.sums.row_data(first + i));
      precision += panel.kernels.dot(&loadings(0, g), direction.data(), count) * own.omega;
      for (Index j = 0; j < p; ++j) step += along(own.moments.row_data(j)) * own.omega.row(j);
    }
    factorize(precision, factor);
    draw_normal(factor, p, panel.random, step.data());
    for (Index i = 0; i < count; ++i) coefficients.row(i) += direction(0, i) * step;
    for (Index g = 0; g < panel.model.subject_count; ++g) {
      Dense& moments = panel.people[g].own().moments;
      for (Index j = 0; j < p; ++j) {
        Array(moments.row_data(j) + first, count) -= step(0, j) * loadings.col(g).array();
      }
    }
  }
  for (Person& person : panel.people) panel.refresh_own(person);
}

// With Z'Z + I = L L' for the predictors Z, and H = L^-1 Z'Y, the residuals' precision is
// Wishart(p + 2 + n, (prior + Y'Y - H'H)^-1), and the slopes are L^-T (H + noise).
void draw_first_equation(Panel& panel, Index depth) {
  const Index p = panel.p;
  const Index width = panel.people[0].equations[depth].width();
  const Index predictors = width - p - 1;
  Dense centred(width, width);
  Dense sums(width, width);
  for (const Person& person : panel.people) {
    person.equations[depth].write_centred(person.mu, centred);
    sums += centred;
  }

  Cholesky gram(predictors, panel.kernels);
  Dense slopes(p, predictors);  // by outcome
  if (predictors > 0) {
    sums.diagonal().segment(p, predictors).array() += 1.0;
    factorize(sums.block(p, p, predictors, predictors), gram);
    slopes = sums.block(0, p, p, predictors);
    for (Index j = 0; j < p; ++j) {
      gram.solve_lower(slopes.row_data(j));
      for (Index i = 0; i <= j; ++i) sums(j, i) -= slopes.row(j).dot(slopes.row(i));
    }
  }
  sums.diagonal().head(p).array() += ConstArray(panel.model.series.spreads.data(), p).square();
  Cholesky factor(p, panel.kernels);
  factorize(sums.topLeftCorner(p, p), factor);
  Dense root(p, p);
  const double rows = sums(width - 1, width - 1);
  draw_wishart_root(factor, static_cast<double>(p + 2) + rows, panel.random, root);
  multiply(panel.kernels, root.transpose(), root, panel.first_precisions[depth]);

  if (predictors > 0) {
    factorize(panel.first_precisions[depth], factor);
    Dense noise(1, p);
    for (Index k = 0; k < predictors; ++k) {
      noise.setZero();
      draw_normal(factor, p, panel.random, noise.data());
      slopes.col(k) += noise.transpose();
    }
    for (Index j = 0; j < p; ++j) gram.solve_upper(slopes.row_data(j));
  }
  for (Person& person : panel.people) {
    person.equations[depth].slopes() = -slopes;
    person.equations[depth].refresh(person.mu, panel.kernels);
  }
}

}  // namespace shrinkgraph
