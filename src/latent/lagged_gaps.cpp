// The missing cells of a vector autoregression. Those of one row are drawn together, given that row
// and the rows that it precedes. A lead has no equation of its own, so its cells have the prior
// N(0, spread^2).
#include "latent/latent.h"

namespace shrinkgraph {
namespace {

class LaggedGaps final : public Latent {
 public:
  explicit LaggedGaps(const LatentContext& context) : context_(context) {
    const Index leads = series_.leads.size() / p_;
    std::vector<Index> place(n_ + leads, -1);
    for (Index t = 0; t < n_ + leads; ++t) {
      Gap gap{t, {}, {}};
      for (Index j = 0; j < p_; ++j) {
        const double value = t < n_ ? model_.data[j * n_ + t] : series_.leads[j * leads + t - n_];
        if (std::isnan(value)) gap.columns.push_back(j);
      }
      if (gap.columns.empty()) continue;
      size_ += static_cast<Index>(gap.columns.size());
      place[t] = static_cast<Index>(gaps_.size());
      gaps_.push_back(std::move(gap));
    }
    for (Index k = 0; k < series_.sources.size(); ++k) {
      const Index source = place[series_.sources[k]];
      if (source >= 0) gaps_[source].followers.push_back({k % n_, k / n_ * p_});
    }
  }

  Index size() const override { return size_; }

  // As noise of the residuals' size. The series' own spread would drown a persistent one.
  void start(double* values) override {
    for (Index k = 0; k < size_; ++k) values[k] = context_.random.normal();
  }

  void load(const double* values) override {
    Rows& rows = context_.rows;
    for (const Gap& gap : gaps_) {
      for (const Index j : gap.columns) {
        if (gap.row < n_) rows.values_of(j)[gap.row] = *values;
        for (const Follower& next : gap.followers) {
          rows.values_of(p_ + next.first_column + j)[next.row] = *values;
        }
        ++values;
      }
    }
  }

  void update(double* values) override {
    find_products();
    for (const Gap& gap : gaps_) {
      draw(gap, values);
      values += gap.columns.size();
    }
  }

 private:
  struct Follower {
    Index row;
    Index first_column;  // of its lag, among the lagged ones
  };
  struct Gap {
    Index row;
    std::vector<Index> columns;
    std::vector<Follower> followers;
  };

  double* row(Buffer& matrix, Index k) const { return &matrix[k * wide(p_)]; }

  // B, B Omega, and each lag's B_l Omega B_l', all with a row for each lagged column.
  void find_products() {
    const double* const effects = &context_.parameters[model_.effect_index()];
    for (Index j = 0; j < p_; ++j) {
      for (Index k = 0; k < width_; ++k) row(effects_, k)[j] = effects[j * width_ + k];
    }
    const auto multiply = [&](double* out, const double* x, const double* y, Index rows) {
      model_.kernels->product(
          {out, wide(p_), {x, wide(p_), 1}, y, wide(p_), padded(rows), wide(p_), p_, 1.0, false});
    };
    multiply(weighted_.data(), effects_.data(), context_.rows.omega_row(0), width_);
    for (Index first = 0; first < width_; first += p_) {
      for (Index j = 0; j < p_; ++j) std::copy_n(effects + j * width_ + first, p_, row(block_, j));
      multiply(row(curvature_, first), row(weighted_, first), block_.data(), p_);
    }
  }

  void read_residuals(Index t) {
    for (Index j = 0; j < p_; ++j) row_[j] = context_.rows.residuals_of(j)[t];
  }

  // A change d of the cells m adds d to the row's residuals e, and -B_l' d to those of the row l
  // later. So it has the precision w Omega_mm + sum w_l (B_l Omega B_l')_mm, and the log density
  // has the gradient -w (Omega e)_m + sum w_l (B_l Omega e_l)_m.
  void draw(const Gap& gap, double* values) {
    Rows& rows = context_.rows;
    const Kernels& kernels = *model_.kernels;
    const std::vector<Index>& missing = gap.columns;
    const auto count = static_cast<Index>(missing.size());
    const bool is_lead = gap.row >= n_;
    const auto prior_precision = [&](Index k) { return std::pow(series_.spreads[missing[k]], -2); };
    factor_.factorize_rows(count, [&](Index i, double* entries) {
      for (Index k = 0; k <= i; ++k) {
        double entry =
            is_lead ? 0.0 : rows.weights[gap.row] * rows.omega_row(missing[i])[missing[k]];
        for (const Follower& next : gap.followers) {
          entry +=
              rows.weights[next.row] * row(curvature_, next.first_column + missing[i])[missing[k]];
        }
        entries[kBand * k] = entry;
      }
      if (is_lead) entries[kBand * i] += prior_precision(i);
    });

    if (!is_lead) read_residuals(gap.row);
    for (Index k = 0; k < count; ++k) {
      step_[k] = is_lead ? -prior_precision(k) * values[k]
                         : -rows.weights[gap.row] *
                               kernels.dot(rows.omega_row(missing[k]), row_.data(), p_);
    }
    for (const Follower& next : gap.followers) {
      read_residuals(next.row);
      for (Index k = 0; k < count; ++k) {
        step_[k] += rows.weights[next.row] *
                    kernels.dot(row(weighted_, next.first_column + missing[k]), row_.data(), p_);
      }
    }
    factor_.solve_lower(step_.data());
    context_.random.fill_normals(row_.data(), count);
    Array(step_.data(), count) += ConstArray(row_.data(), count);
    factor_.solve_upper(step_.data());

    for (Index k = 0; k < count; ++k) {
      values[k] += step_[k];
      if (!is_lead) rows.residuals_of(missing[k])[gap.row] += step_[k];
    }
    for (const Follower& next : gap.followers) {
      Array carried(row_.data(), p_);
      carried = 0.0;
      for (Index k = 0; k < count; ++k) {
        carried += step_[k] * ConstArray(row(effects_, next.first_column + missing[k]), p_);
      }
      for (Index j = 0; j < p_; ++j) rows.residuals_of(j)[next.row] -= carried[j];
    }
  }

  LatentContext context_;
  const Model& model_ = context_.model;
  const Series& series_ = model_.series;
  Index n_ = model_.rows;
  Index p_ = model_.p;
  Index width_ = model_.lagged_width();
  std::vector<Gap> gaps_;
  Index size_ = 0;
  Buffer effects_{(width_ + kBand) * wide(p_)};
  Buffer weighted_{(width_ + kBand) * wide(p_)};
  Buffer curvature_{(width_ + kBand) * wide(p_)};
  Buffer block_{p_ * wide(p_)};
  Cholesky factor_{p_, *model_.kernels};
  Buffer row_{p_};
  Buffer step_{padded(p_)};
};

}  // namespace

std::unique_ptr<Latent> make_lagged_gaps(const LatentContext& context) {
  return std::make_unique<LaggedGaps>(context);
}

}  // namespace shrinkgraph
