// Gathers the kinds of latent variable that a model has, where all its rows share Omega.
#include <optional>

#include "latent/augmentation.h"
#include "latent/lags.h"
#include "latent/regression.h"
#include "latent/shared_effects.h"
#include "latent/subjects.h"

namespace shrinkgraph {
namespace {

class SharedModel final : public Augmentation {
 public:
  SharedModel(const Model& model, const ChainState& state, Random& random, Prior& prior);

  void start() override;
  void load() override;
  void update(Sweep& sweep) override;
  void report(const Sweep& sweep, Span<double> parameters, Span<double> latent,
              double* units) const override;
  void rescale(Sweep& sweep) override;
  const double* scatter() const override { return scatter_.data(); }

 private:
  struct Kind {
    std::unique_ptr<Latent> latent;
    Index offset;
  };

  void load_rows();

  Rows rows_;
  LatentContext context_;
  Span<double> latent_;
  Regression regression_;
  std::optional<SharedEffects> effects_;
  std::optional<Lags> lags_;
  std::vector<Kind> kinds_;  // in the order of their updates
  Buffer scatter_;
  bool has_rows_ = false;
};

SharedModel::SharedModel(const Model& model, const ChainState& state, Random& random, Prior& prior)
    : rows_(model),
      context_{model, state.parameters, state.pairs(), rows_, random, prior},
      latent_(state.latent),
      regression_(context_),
      scatter_(packed_size(model.p)) {
  for (Index j = 0; j < model.p; ++j) {
    std::copy_n(&model.data[j * model.rows], model.rows, rows_.values_of(j));
  }
  for (Index k = 0; k < model.lagged_width(); ++k) {
    std::copy_n(&model.series.lagged[k * model.rows], model.rows, rows_.values_of(model.p + k));
  }
  if (model.series.lags > 0) lags_.emplace(model, state, random, effects_.emplace(context_));
  std::fill_n(rows_.weights.data(), model.rows, 1.0);

  Index offset = 0;
  const auto add = [&](std::unique_ptr<Latent> latent) {
    const Index size = latent->size();
    if (size > 0) kinds_.push_back({std::move(latent), offset});
    offset += size;
  };
  if (model.heavy_tailed()) add(make_tails(context_));
  add(lags_ ? make_lagged_gaps(context_) : make_gaps(context_));
  add(make_ranks(context_));
  const Index means = model.subjects.empty() ? 0 : SubjectMeans::size_for(model);
  if (offset + means != latent_.size()) {
    throw std::invalid_argument("the saved `latent` is damaged");
  }
  if (means > 0) {
    auto subjects = std::make_unique<SubjectMeans>(context_, latent_.slice(offset, means));
    rows_.subjects = subjects.get();
    add(std::move(subjects));
  }
  // The weights go last, since the others read them from the rows.
  if (model.heavy_tailed()) std::rotate(kinds_.begin(), kinds_.begin() + 1, kinds_.end());
}

void SharedModel::start() {
  for (const Kind& kind : kinds_) kind.latent->start(&latent_[kind.offset]);
  if (lags_) lags_->start();
}

// Complete Gaussian rows are read once, so that a sweep costs nothing in their number.
void SharedModel::load() {
  if (!has_rows_ || !kinds_.empty()) load_rows();
  has_rows_ = true;
  if (effects_) effects_->write_scatter(scatter_.data());
}

void SharedModel::load_rows() {
  for (const Kind& kind : kinds_) kind.latent->load(&latent_[kind.offset]);
  std::copy_n(rows_.values.data(), rows_.values.size(), rows_.residuals.data());
  if (rows_.subjects != nullptr) rows_.subjects->subtract();
  regression_.fit();
  const double* const sums = regression_.scatter();
  if (effects_) return effects_->load(sums);
  const Index p = rows_.p;
  for (Index j = 0; j < p; ++j) {
    std::copy_n(sums + j * wide(p), j, scatter_.data() + p + pair_count(j));
    scatter_[j] = sums[j * wide(p) + j];
  }
}

void SharedModel::update(Sweep& sweep) {
  const Index p = rows_.p;
  const bool needs_rows = !kinds_.empty();
  const double* const omega = context_.parameters.data();
  for (Index j = 0; j < (needs_rows || lags_ ? p : 0); ++j) {
    double* const row = &rows_.omega[j * wide(p)];
    read_columns<1>({omega + p}, p, j, {row});
    row[j] = omega[j];
  }
  if (lags_) lags_->update();
  if (effects_ && needs_rows) effects_->subtract();
  regression_.update(sweep, needs_rows);
  for (const Kind& kind : kinds_) kind.latent->update(&latent_[kind.offset]);
}

void SharedModel::report(const Sweep& sweep, Span<double> parameters, Span<double> latent,
                         double* units) const {
  const Index p = rows_.p;
  std::vector<double> variances(p);
  sweep.read_variances(variances.data());
  Array scales(units, p);
  Report report{variances.data(), units, 1.0, parameters.data() + packed_size(p), nullptr};
  for (const Kind& kind : kinds_) {
    report.latent = &latent[kind.offset];
    kind.latent->report(report);
  }
  Array(parameters.data(), p) *= scales.square();
  for (Index j = 1; j < p; ++j)
    Array(&parameters[p + pair_count(j)], j) *= units[j] * scales.head(j);
  scales = std::sqrt(report.spread) / scales;
}

void SharedModel::rescale(Sweep& sweep) {
  std::vector<double> units(rows_.p, 1.0);
  bool moved = false;
  for (const Kind& kind : kinds_)
    moved |= kind.latent->rescale(&latent_[kind.offset], units.data());
  if (moved) sweep.rescale(units.data());
}

}  // namespace

std::unique_ptr<Augmentation> make_shared_model(const Model& model, const ChainState& state,
                                                Random& random, Prior& prior) {
  return std::make_unique<SharedModel>(model, state, random, prior);
}

}  // namespace shrinkgraph
