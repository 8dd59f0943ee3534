#include "people/own_gaps.h"

namespace shrinkgraph {

OwnGaps::OwnGaps(Panel& panel) : panel_(panel), gaps_(panel.people.size()) {
  double* cells = panel.gaps.data();
  for (Index t = 0; t < panel.model.rows; ++t) {
    Gap gap{t, cells, {}};
    for (Index j = 0; j < p_; ++j) {
      if (std::isnan(panel.values(j, t))) gap.columns.push_back(j);
    }
    cells += gap.columns.size();
    if (!gap.columns.empty()) gaps_[panel.model.subjects[t]].push_back(std::move(gap));
  }
  for (const Equation& equation : panel.people[0].equations)
    forms_.emplace_back(equation.width(), equation.width());
}

// As noise of the residuals' size.
void OwnGaps::start() { panel_.random.fill_normals(panel_.gaps.data(), panel_.gaps.size()); }

void OwnGaps::load() {
  for (const std::vector<Gap>& gaps : gaps_) {
    for (const Gap& gap : gaps) {
      const double* cell = gap.cells;
      for (const Index j : gap.columns) panel_.values(j, gap.row) = *cell++;
    }
  }
}

void OwnGaps::update() {
  for (Index g = 0; g < panel_.model.subject_count; ++g) {
    if (gaps_[g].empty()) continue;
    Person& person = panel_.people[g];
    for (const Equation& equation : person.equations) {
      multiply(panel_.kernels, equation.omega, equation.weights, weighted_);
      multiply(panel_.kernels, equation.weights.transpose(), weighted_.leftCols(equation.width()),
               forms_[equation.lags]);
    }
    for (const Gap& gap : gaps_[g]) draw(gap);
    panel_.sum_rows(person);
    person.own().refresh(person.mu, panel_.kernels);
  }
}

// In the row l later, cell j is entry l p + j of u.
void OwnGaps::draw(const Gap& gap) {
  const Span<const std::int32_t> depths = panel_.model.people.depths;
  const auto count = static_cast<Index>(gap.columns.size());
  auto precision = precision_.topLeftCorner(count, count);
  precision.setZero();
  step_.clear();
  for (Index lag = 0; gap.row + lag < depths.size() && depths[gap.row + lag] >= lag; ++lag) {
    const Dense& form = forms_[depths[gap.row + lag]];
    panel_.read_row(gap.row + lag, row_.data());
    for (Index i = 0; i < count; ++i) {
      const double* const entries = form.row_data(lag * p_ + gap.columns[i]);
      step_[i] -= panel_.kernels.dot(entries, row_.data(), form.cols());
      for (Index k = 0; k <= i; ++k) precision(i, k) += entries[lag * p_ + gap.columns[k]];
    }
  }
  factorize(precision, factor_);
  draw_normal(factor_, count, panel_.random, step_.data());
  for (Index i = 0; i < count; ++i) {
    gap.cells[i] += step_[i];
    panel_.values(gap.columns[i], gap.row) = gap.cells[i];
  }
}

}  // namespace shrinkgraph
