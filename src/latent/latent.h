// Row t of the completed data is N(B' x_t, (w_t Omega)^-1). Each kind of latent variable supplies a
// part of that: the coefficients B, the missing cells, the values behind categories, the weights w.
// x_t may hold the subject's indicator, and earlier rows.
#ifndef SHRINKGRAPH_LATENT_LATENT_H_
#define SHRINKGRAPH_LATENT_LATENT_H_

#include "model/model.h"

namespace shrinkgraph {

// An odd multiple of 8 keeps the columns of a table from landing on the same lines of the cache.
constexpr Index odd_wide(Index size) { return wide(size) | 8; }

class SubjectMeans;

// The completed data, which all kinds share. Any lagged columns follow the p variables. Padding is
// zero.
struct Rows {
  explicit Rows(const Model& model)
      : n(model.rows), p(model.p), columns(model.p + model.lagged_width()) {}

  double* values_of(Index j) { return &values[j * stride]; }
  double* residuals_of(Index j) { return &residuals[j * stride]; }
  const double* omega_row(Index j) const { return omega.data() + j * wide(p); }

  Index n;
  Index p;
  Index columns;
  Index stride = odd_wide(n);
  Buffer values{columns * stride};
  Buffer residuals{padded(columns) * stride};  // from the current coefficients
  Buffer weights{stride};
  Buffer omega{padded(columns) * wide(columns)};  // written out, during an update
  SubjectMeans* subjects = nullptr;
};

struct LatentContext {
  const Model& model;
  Span<double> parameters;
  Pairs pairs;
  Rows& rows;
  Random& random;
  Prior& prior;
};

// A sweep as it is recorded. Omega_ij is multiplied by units_i units_j, and the covariance of a row
// is `spread` times its inverse.
struct Report {
  const double* variances;  // the diagonal of Sigma
  double* units;
  double spread;
  double* parameters;  // copies, to be changed in place, of those after Omega
  double* latent;      // and of this kind's own values
};

// A kind keeps its values in a part of the chain's state, and nothing else from sweep to sweep.
class Latent {
 public:
  virtual ~Latent() = default;

  // How many values of the state's `latent` it takes. They are handed to each call.
  virtual Index size() const = 0;
  virtual void start(double* values) = 0;

  // Writes its values into the rows' `values` or `weights`.
  virtual void load(const double* values) = 0;

  // Draws its values from their conditional, and keeps the rows' `residuals` current.
  virtual void update(double* values) = 0;

  virtual void report(Report& /*report*/) const {}

  // Where the data fix only the product of some scale of Omega and one of the latent values, this
  // moves both. It divides Omega_ij by units_i units_j, and returns whether it did anything.
  virtual bool rescale(double* /*values*/, double* /*units*/) { return false; }
};

std::unique_ptr<Latent> make_gaps(const LatentContext& context);
std::unique_ptr<Latent> make_lagged_gaps(const LatentContext& context);
std::unique_ptr<Latent> make_ranks(const LatentContext& context);
std::unique_ptr<Latent> make_tails(const LatentContext& context);

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_LATENT_LATENT_H_
