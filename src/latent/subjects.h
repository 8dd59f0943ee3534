// Each subject's means, where gaps, weights or categories keep them from being integrated out.
//
// A continuous column comes centred on each subject's observed mean, and its means have a flat
// prior. One that a subject never shows has N(0, 1). The means of an ordinal column are random
// intercepts, since a subject may always answer alike: mu_s ~ N(m, v), with m flat and v inverse
// gamma(1, 1 / 2).
#ifndef SHRINKGRAPH_LATENT_SUBJECTS_H_
#define SHRINKGRAPH_LATENT_SUBJECTS_H_

#include "latent/latent.h"

namespace shrinkgraph {

class SubjectMeans final : public Latent {
 public:
  // The `state` has, for each column, the subjects' means, m and v.
  SubjectMeans(const LatentContext& context, Span<double> state);
  static Index size_for(const Model& model) { return model.p * (model.subject_count + 2); }

  Index size() const override { return state_.size(); }
  void start(double* values) override;
  void load(const double* /*values*/) override {}
  void update(double* values) override;
  void report(Report& report) const override;

  // Takes the means from the rows' residuals.
  void subtract() const;

  // For an ordinal column: m, and the move that divides its latent values by sqrt(u). The prior of
  // m and v multiplies the density of u by u^kRescaleShape exp(-rescale_rate() u).
  double centre(Index j) const { return means(j)[count_]; }
  static constexpr double kRescaleShape = 0.5;
  double rescale_rate(Index j) const;
  void divide(Index j, double root) const;

 private:
  double* means(Index j) const { return state_.data() + j * (count_ + 2); }
  double& variance(Index j) const { return means(j)[count_ + 1]; }
  void draw_population(Index j);

  LatentContext context_;
  const Model& model_ = context_.model;
  Span<double> state_;
  Index count_ = model_.subject_count;
  Eigen::ArrayXXd unseen_{count_, model_.p};  // 1 or 0
};

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_LATENT_SUBJECTS_H_
