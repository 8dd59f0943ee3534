// The missing cells of continuous columns. Those of one row are drawn together.
#include "latent/latent.h"

namespace shrinkgraph {
namespace {

class Gaps final : public Latent {
 public:
  explicit Gaps(const LatentContext& context) : context_(context) {
    const Model& model = context.model;
    for (Index t = 0; t < model.rows; ++t) {
      Gap gap{t, {}};
      for (Index j = 0; j < model.p; ++j) {
        if (model.categories[j] == 0 && std::isnan(model.data[j * model.rows + t])) {
          gap.columns.push_back(j);
        }
      }
      size_ += static_cast<Index>(gap.columns.size());
      if (!gap.columns.empty()) gaps_.push_back(std::move(gap));
    }
  }

  Index size() const override { return size_; }

  // As noise with their column's spread, since constants would look too precise.
  void start(double* values) override {
    const Model& model = context_.model;
    const Eigen::ArrayXXd data =
        Eigen::Map<const Eigen::ArrayXXd>(model.data.data(), model.rows, model.p);
    const Eigen::ArrayXXd observed = data.isNaN().select(0.0, data);
    const Eigen::ArrayXd spread =
        (observed.square().colwise().sum() / (!data.isNaN()).cast<double>().colwise().sum()).sqrt();
    for (const Gap& gap : gaps_) {
      for (const Index j : gap.columns) *values++ = spread[j] * context_.random.normal();
    }
  }

  void load(const double* values) override {
    for (const Gap& gap : gaps_) {
      for (const Index j : gap.columns) context_.rows.values_of(j)[gap.row] = *values++;
    }
  }

  // With Omega_mm = L L' for a row's missing cells m and g = Omega_m. r for its residuals r, the
  // cells move by L^-T (z / sqrt(w) - L^-1 g).
  void update(double* values) override {
    Rows& rows = context_.rows;
    const std::vector<Index>* factored = nullptr;
    for (const Gap& gap : gaps_) {
      const std::vector<Index>& missing = gap.columns;
      const auto count = static_cast<Index>(missing.size());
      // Late listings give long runs of rows with the same gaps.
      if (factored == nullptr || *factored != missing) {
        factor_.factorize_rows(count, [&](Index row, double* entries) {
          for (Index k = 0; k <= row; ++k) {
            entries[kBand * k] = rows.omega_row(missing[row])[missing[k]];
          }
        });
        factored = &missing;
      }
      for (Index j = 0; j < rows.p; ++j) row_[j] = rows.residuals_of(j)[gap.row];
      for (Index k = 0; k < count; ++k) {
        step_[k] = -context_.model.kernels->dot(rows.omega_row(missing[k]), row_.data(), rows.p);
      }
      factor_.solve_lower(step_.data());
      context_.random.fill_normals(row_.data(), count);
      Array(step_.data(), count) +=
          ConstArray(row_.data(), count) / std::sqrt(rows.weights[gap.row]);
      factor_.solve_upper(step_.data());
      for (Index k = 0; k < count; ++k) {
        *values++ += step_[k];
        rows.residuals_of(missing[k])[gap.row] += step_[k];
      }
    }
  }

 private:
  struct Gap {
    Index row;
    std::vector<Index> columns;
  };

  LatentContext context_;
  std::vector<Gap> gaps_;
  Index size_ = 0;
  Cholesky factor_{context_.model.p, *context_.model.kernels};
  Buffer row_{context_.model.p};
  Buffer step_{padded(context_.model.p)};
};

}  // namespace

std::unique_ptr<Latent> make_gaps(const LatentContext& context) {
  return std::make_unique<Gaps>(context);
}

}  // namespace shrinkgraph
