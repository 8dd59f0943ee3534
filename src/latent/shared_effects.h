// The likelihood of lagged effects that all rows share. With G = X' W X and R = X' W E, a change T
// of B adds tr(T' R Omega) - tr(T' G T Omega) / 2 to its log. No step reads the rows, and all keep
// R current. The rows must hold Omega.
#ifndef SHRINKGRAPH_LATENT_SHARED_EFFECTS_H_
#define SHRINKGRAPH_LATENT_SHARED_EFFECTS_H_

#include "latent/effect_likelihood.h"
#include "latent/latent.h"
#include "linalg/covariance.h"

namespace shrinkgraph {

class SharedEffects final : public EffectLikelihood {
 public:
  explicit SharedEffects(const LatentContext& context) : context_(context) {}

  // Takes the scatter matrix of Y and X together, as Regression gives it.
  void load(const double* sums);

  // E' W E at the current effects, packed.
  void write_scatter(double* scatter);

  // Takes X B from the rows' residuals.
  void subtract();

  void scan(const OutcomeScan& effects) override;
  Parabola along_diagonal(Index lag, const Eigen::ArrayXd& change) override;
  Parabola along_outer(Index lag, const Eigen::ArrayXd& in, const Eigen::ArrayXd& out) override;
  Parabola along_others(Index lag, const Eigen::ArrayXd& change) override;
  void move(double step) override;

 private:
  double* row(Buffer& matrix, Index j) const { return &matrix[j * stride_]; }
  Strided read_effects();
  void multiply(double* out, Index out_stride, Strided x, const double* y, Index rows,
                Index columns, Index depth) const;

  LatentContext context_;
  const Model& model_ = context_.model;
  const Kernels& kernels_ = *model_.kernels;
  Index p_ = model_.p;
  Index width_ = model_.lagged_width();
  Index stride_ = odd_wide(width_);

  Buffer outcomes_{packed_size(p_)};  // Y' W Y
  Buffer gram_{width_ * stride_};
  Covariance scanned_gram_{width_, kernels_};
  Buffer gram_diagonal_{padded(width_)};
  Buffer cross_{padded(p_) * stride_};  // X' W Y
  Buffer effects_{padded(p_) * stride_};
  Buffer residual_{padded(p_) * stride_};     // R
  Buffer gram_change_{padded(p_) * stride_};  // G T, for the last change

  std::array<Buffer, 2> scratch_{Buffer(padded(p_) * stride_), Buffer(padded(p_) * stride_)};
  Buffer transposed_{width_ * wide(p_)};
  Buffer vectors_{(4 + kScanWork) * stride_};
};

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_LATENT_SHARED_EFFECTS_H_
