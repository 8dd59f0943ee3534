#include "people/own_means.h"

#include "random/slice.h"

namespace shrinkgraph {

// Where people's means differ by little more than their errors, those and their distribution hold
// each other in place. The shift and the stretches move both.
void OwnMeans::update() {
  const auto centres = [&](Index g) {
    return ConstArray(&panel_.model.people.centres[g * p_], p_);
  };
  for (Index g = 0; g < count_; ++g) {
    Array(means_.row_data(g), p_) = centres(g) + ConstArray(panel_.people[g].mu, p_);
    find_likelihood(g);
  }
  draw_means();
  shift_all();
  for (Index j = 0; j < p_; ++j) stretch(j);
  between_.update(means_);
  for (Index g = 0; g < count_; ++g) {
    Person& person = panel_.people[g];
    Array(person.mu, p_) = ConstArray(means_.row_data(g), p_) - centres(g);
    for (Equation& equation : person.equations) equation.refresh(person.mu, panel_.kernels);
  }
}

void OwnMeans::find_likelihood(Index g) {
  gradients_.row(g).setZero();
  bool adds = false;
  for (const Equation& equation : panel_.people[g].equations) {
    equation.write_level(level_);
    multiply(panel_.kernels, equation.omega, level_, scratch_);
    for (Index j = 0; j < p_; ++j)
      gradients_.row(g) += equation.moments(j, equation.width() - 1) * scratch_.row(j);
    level_ *= equation.count();
    multiply(panel_.kernels, level_.transpose(), scratch_, curvatures_[g], adds);
    adds = true;
  }
}

void OwnMeans::move(Index g, const double* step) {
  Array(means_.row_data(g), p_) += ConstArray(step, p_);
  for (Index j = 0; j < p_; ++j) gradients_.row(g) -= step[j] * curvatures_[g].row(j);
}

void OwnMeans::draw_means() {
  Dense& precision = scratch_;
  between_.write_precision(precision);
  for (Index g = 0; g < count_; ++g) {
    step_ = gradients_.row(g);
    for (Index j = 0; j < p_; ++j) step_ -= (means_(g, j) - centre_[j]) * precision.row(j);
    factorize(precision + curvatures_[g], factor_);
    draw_normal(factor_, p_, panel_.random, step_.data());
    move(g, step_.data());
  }
}

// One step for m and all the means.
void OwnMeans::shift_all() {
  scratch_.setZero();
  for (const Dense& curvature : curvatures_) scratch_ += curvature;
  step_ = gradients_.colwise().sum();
  factorize(scratch_, factor_);
  draw_normal(factor_, p_, panel_.random, step_.data());
  centre_ += ConstArray(step_.data(), p_);
  for (Index g = 0; g < count_; ++g) move(g, step_.data());
}

// Variable j's means go a times as far from m.
void OwnMeans::stretch(Index j) {
  double slope = 0.0;
  double curvature = 0.0;
  for (Index g = 0; g < count_; ++g) {
    const double distance = means_(g, j) - centre_[j];
    slope += distance * gradients_(g, j);
    curvature += distance * distance * curvatures_[g](j, j);
  }
  const auto log_density = [&](double log_a) {
    const double x = std::expm1(log_a);
    return x * slope - 0.5 * x * x * curvature + between_.log_stretch_density(j, log_a);
  };
  const double a = std::exp(slice_step(0.0, 2.0, log_density, panel_.random));
  between_.stretch(j, a);
  for (Index g = 0; g < count_; ++g) {
    const double step = (a - 1.0) * (means_(g, j) - centre_[j]);
    means_(g, j) += step;
    gradients_.row(g) -= step * curvatures_[g].row(j);
  }
}

}  // namespace shrinkgraph
