#include "samplers/joint_draw.h"

namespace shrinkgraph {

JointDraw::JointDraw(Index capacity, const SamplerContext& context)
    : context_(context),
      factor_(capacity, context.kernels),
      step_(padded(capacity)),
      noise_(capacity) {}

// With Q_BB = L L' and the gradient g = -(s + c v + (beta - m) / tau), the move is
//   L^-T ((1 + r) L^-1 g_B + sqrt(1 - r^2) z).
// Dividing Q by c first saves a product for each entry.
void JointDraw::draw(const std::vector<Index>& members, double r, Column& column, double* change) {
  const auto count = static_cast<Index>(members.size());
  const Covariance& a = context_.covariance;
  const double spread = 1.0 / column.c;
  factor_.factorize_rows(count, [&](Index row, double* values) {
    const Index j = members[row];
    const double prior_precision = spread / column.tau[j];
    a.gather_row(j, members.data(), row + 1, values);
    values[kBand * row] += prior_precision;
    step_[row] =
        -(spread * column.s[j] + column.v[j] + prior_precision * (column.beta[j] - column.mean[j]));
  });
  factor_.solve_lower(step_.data());
  context_.random.fill_normals(noise_.data(), count);
  Array step(step_.data(), count);
  step = (1.0 + r) * step + std::sqrt(spread * (1.0 - r * r)) * ConstArray(noise_.data(), count);
  factor_.solve_upper(step_.data());
  for (Index k = 0; k < count; ++k) {
    change[members[k]] = step_[k];
    column.beta[members[k]] += step_[k];
  }
}

void JointDraw::draw_column(Column& column, double r) {
  everyone_.clear();
  for (Index k = 0; k < column.moving; ++k) {
    if (column.tau[k] > 0.0) everyone_.push_back(k);
  }
  change_.clear();
  if (!everyone_.empty()) draw(everyone_, r, column, change_.data());
  context_.covariance.multiply(change_.data(), image_.data());
  Array(column.v.data(), column.p) += ConstArray(image_.data(), column.p);
}

}  // namespace shrinkgraph
