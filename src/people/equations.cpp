#include "people/equations.h"

namespace shrinkgraph {

void Equation::write_level(Dense& a) const {
  a.setIdentity();
  for (Index lag = 1; lag <= lags; ++lag) a += weights.middleCols(lag * p, p);
}

void Equation::refresh(const double* mu, const Kernels& kernels) {
  for (Index j = 0; j < p; ++j) {
    double* const row = weights.row_data(j);
    double level = mu[j];
    for (Index lag = 1; lag <= lags; ++lag) level += kernels.dot(row + lag * p, mu, p);
    row[width() - 1] = -level;
  }
  multiply(kernels, weights, sums, moments);
}

// With v = u - c and s the sum of u, they are those of u u' less c s' + (s - n c) c'.
void Equation::write_centred(const double* mu, Dense& out) const {
  Eigen::ArrayXd centre = Eigen::ArrayXd::Zero(width());
  for (Index lag = 0; lag <= lags; ++lag) centre.segment(lag * p, p) = ConstArray(mu, p);
  const ConstArray totals(sums.row_data(width() - 1), width());
  for (Index i = 0; i < width(); ++i) {
    Array(out.row_data(i), width()) = ConstArray(sums.row_data(i), width()) - centre[i] * totals -
                                      (totals[i] - count() * centre[i]) * centre;
  }
}

Person::Person(const Model& model, double* state, Dense& precision)
    : mu(state), effects(mu + model.p), network(effects + model.effect_count()), omega(precision) {}

Panel::Panel(const Model& given, const ChainState& state, Random& generator)
    : model(given),
      random(generator),
      parameters(state.parameters),
      values(Eigen::Map<const Eigen::MatrixXd>(given.data.data(), given.rows, given.p).transpose()),
      latent_(state.latent) {
  gaps = claim(values.array().isNaN().count());
  const Index count = model.subject_count;
  for (Index g = 0; g < count; ++g)
    people.emplace_back(model, claim(Person::size_for(model)).data(), precisions_[g]);
  for (Index depth = 0; depth <= lags; ++depth) {
    const Index width = p * (depth + 1) + covariates + 1;
    Stack& sums = stacks_.emplace_back(count, width, width);
    Stack& weights = stacks_.emplace_back(count, p, width);
    Stack& moments = stacks_.emplace_back(count, p, width);
    for (Index g = 0; g < count; ++g) {
      const Dense& precision = depth < lags ? first_precisions[depth] : precisions_[g];
      weights[g].leftCols(p).setIdentity();
      people[g].equations.push_back({p, depth, precision, sums[g], weights[g], moments[g]});
    }
  }
  for (Index t = 0; t < model.rows; ++t) {
    people[model.subjects[t]].equations[model.people.depths[t]].rows.push_back(t);
  }
}

Span<double> Panel::claim(Index size) {
  if (claimed_ + size > latent_.size())
    throw std::invalid_argument("the saved `latent` is damaged");
  claimed_ += size;
  return latent_.slice(claimed_ - size, size);
}

void Panel::read_row(Index t, double* u) const {
  for (Index lag = 0; lag <= model.people.depths[t]; ++lag)
    u = std::copy_n(&values(0, t - lag), p, u);
  for (Index k = 0; k < covariates; ++k) *u++ = model.design[k * model.rows + t];
  *u = 1.0;
}

void Panel::sum_rows(Person& person) {
  for (Equation& equation : person.equations) {
    const auto count = static_cast<Index>(equation.rows.size());
    for (Index start = 0; start < count; start += kChunk) {
      const Index size = std::min(kChunk, count - start);
      for (Index k = 0; k < size; ++k) read_row(equation.rows[start + k], chunk_.row_data(k));
      const auto rows = chunk_.topLeftCorner(size, equation.width());
      multiply(kernels, rows.transpose(), rows, equation.sums, start > 0);
    }
  }
}

void Panel::refresh_own(Person& person) const {
  Equation& own = person.own();
  const Index width = model.lagged_width();
  const double* const coefficients = parameters.data() + model.coefficient_index();
  for (Index j = 0; j < p; ++j) {
    Array(own.weights.row_data(j) + p, width) = -ConstArray(person.effects + j * width, width);
    for (Index k = 0; k < covariates; ++k) own.weights(j, p + width + k) = -coefficients[k * p + j];
  }
  own.refresh(person.mu, kernels);
}

}  // namespace shrinkgraph
