// The glue of predictive checks.
#include "convert.h"
#include "replicates/replicates.h"

// `effects` has a column for each outcome, and no rows without lags.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_draw_table(const Rcpp::NumericMatrix& means,
                                    const Rcpp::NumericVector& widths,
                                    const Rcpp::NumericVector& omega,
                                    const Rcpp::NumericMatrix& effects, int seed,
                                    const std::string& kernels) {
  const int p = means.ncol();
  if (widths.size() != means.nrow() || omega.size() != shrinkgraph::packed_size(p) ||
      effects.ncol() != p || effects.nrow() % p != 0) {
    throw std::invalid_argument("the parts of the model do not fit");
  }
  const shrinkgraph::RowModel model{p,
                                    effects.nrow() / p,
                                    omega.begin(),
                                    effects.begin(),
                                    {widths.begin(), widths.size()},
                                    shrinkgraph::choose_kernels(kernels)};
  shrinkgraph::Random random(model.kernels);
  random.seed(static_cast<std::uint32_t>(seed), 1);
  Rcpp::NumericMatrix table = Rcpp::clone(means);
  shrinkgraph::draw_table(model, random, table.begin());
  return table;
}

// A row for each column: its skewness, kurtosis and autocorrelation. `earlier` counts from 0.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_column_shapes(const Rcpp::NumericMatrix& x,
                                       const Rcpp::IntegerVector& earlier) {
  if (earlier.size() != x.nrow() || *std::max_element(earlier.begin(), earlier.end()) >= x.nrow()) {
    throw std::invalid_argument("the earlier rows do not fit");
  }
  Rcpp::NumericMatrix shapes(x.ncol(), 3);
  for (int j = 0; j < x.ncol(); ++j) {
    const double* const values = x.begin() + static_cast<shrinkgraph::Index>(j) * x.nrow();
    const shrinkgraph::Shape shape = shrinkgraph::column_shape({values, x.nrow()}, earlier.begin());
    shapes(j, 0) = shape.skewness;
    shapes(j, 1) = shape.kurtosis;
    shapes(j, 2) = shape.autocorrelation;
  }
  return shapes;
}
