// Sigma = Omega^-1, kept current through column updates without any inversion.
//
// For column i let A be the inverse of Omega without row and column i, with zeros in their place.
//   detach(i):  A = Sigma - sigma_i sigma_i' / sigma_ii
//   attach():   Sigma = A + u u', with u = (e_i - A beta) / sqrt(gamma)
// Neither touches the matrix. Both outer products wait for the one pass, multiply() or scan(), that
// must come between the two calls.
#ifndef SHRINKGRAPH_LINALG_COVARIANCE_H_
#define SHRINKGRAPH_LINALG_COVARIANCE_H_

#include "linalg/cholesky.h"

namespace shrinkgraph {

class Covariance {
 public:
  Covariance(Index p, const Kernels& kernels);

  // Sets Sigma = base + pending pending', with `base` packed. save() gives both back bit for bit.
  void load(const double* base, const double* pending);
  void save(double* base, double* pending) const;

  // Replaces Sigma by the inverse of a factored Omega, with `scratch` of the packed length. Returns
  // the drift: the largest change in an entry, relative to sqrt(sigma_ii sigma_jj).
  double rebuild(const Cholesky& omega, double* scratch);

  // Sets Sigma by rows: fill(row, count, out) must write the first `count` entries of that row.
  template <typename Fill>
  void assign(Fill fill) {
    for (Index row = 0; row < p_; ++row) {
      fill(row, band_start(row) + kBand, &rows_[row_offset(row)]);
      diagonal_[row] = rows_[row_offset(row) + row];
    }
    plus_.clear();
  }

  // Writes the last `size` rows and columns, by rows.
  void write_corner(Index size, double* out) const;

  // packed_ij += Sigma_ij units_i units_j, and Sigma_ij *= units_i units_j.
  void add_to(const double* units, double* packed) const;
  void rescale(const double* units);

  // Between columns: add_outer() makes factor y y' pending. settle() folds in what is pending, and
  // must follow before anything but entry() or read_pair(). With arguments it sets out = Sigma x.
  void add_outer(double factor, const double* y);
  void settle(const double* x, double* out);
  void settle();

  // out = Sigma (e_i + factor e_j).
  void read_pair(Index i, Index j, double factor, double* out) const;

  // An entry of Sigma or, between detach() and the pass, of A.
  double entry(Index i, Index j) const {
    return rows_[row_offset(std::max(i, j)) + std::min(i, j)] + plus_[i] * plus_[j] -
           minus_[i] * minus_[j];
  }

  // Between detach() and the pass: v += factor A_j.
  void add_column(Index j, double factor, double* v) const;

  // Opens column i. Writes v = A beta and the diagonal of A, both padded, and returns gamma.
  double detach(Index i, double* v, double* a_diagonal);
  void attach(Index i, const double* v, double gamma);

  // Between detach() and the pass: out[kBand k] = A(row, columns[k]), for columns up to `row`.
  void gather_row(Index row, const Index* columns, Index count, double* out) const {
    const double* const values = rows_.data() + row_offset(row);
    const double row_plus = plus_[row];
    const double row_minus = minus_[row];
    for (Index k = 0; k < count; ++k) {
      const Index j = columns[k];
      out[kBand * k] = values[j] + row_plus * plus_[j] - row_minus * minus_[j];
    }
  }

  void multiply(const double* x, double* out) { kernels_.multiply(pending(), x, out); }
  void add_rows(const std::vector<Index>& members, const double* x, double* v) {
    kernels_.add_rows(pending(), members.data(), static_cast<Index>(members.size()), x, v);
  }
  void scan(const ScanProblem& problem) { kernels_.scan(pending(), problem); }

 private:
  void fold();
  PendingMatrix pending() {
    return {padded(p_), rows_.data(), diagonal_.data(), plus_.data(), minus_.data()};
  }

  const Kernels& kernels_;
  Index p_;
  Buffer rows_;
  Buffer diagonal_;
  Buffer plus_;
  Buffer minus_;
};

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_LINALG_COVARIANCE_H_
