// The recursions of tools/studies/shared/dynamic-rivals.R.
#include <Rcpp.h>

#include <cmath>

// The variance of each of the centred returns `x` given those before it, and of the next one:
// h' = omega + (alpha + gamma [x < 0]) x^2 + beta h.
// [[Rcpp::export]]
Rcpp::NumericVector garch_variances(const Rcpp::NumericVector& x, double omega, double alpha,
                                    double gamma, double beta) {
  Rcpp::NumericVector h(x.size() + 1);
  h[0] = Rcpp::mean(x * x);
  for (R_xlen_t t = 0; t < x.size(); ++t) {
    h[t + 1] = omega + (alpha + (x[t] < 0.0 ? gamma : 0.0)) * x[t] * x[t] + beta * h[t];
  }
  return h;
}

// Minus twice the composite log likelihood of neighbouring pairs of the devolatilised columns `s`,
// whose long-run correlations are `targets`.
// [[Rcpp::export]]
double dcc_deviance(const Rcpp::NumericMatrix& s, const Rcpp::NumericVector& targets, double a,
                    double b) {
  double total = 0.0;
  for (int j = 1; j < s.ncol(); ++j) {
    double left = 1.0;
    double right = 1.0;
    double cross = targets[j - 1];
    for (int t = 0; t < s.nrow(); ++t) {
      const double x = s(t, j - 1);
      const double y = s(t, j);
      const double rho = cross / std::sqrt(left * right);
      const double rest = 1.0 - rho * rho;
      total += std::log(rest) + (x * x + y * y - 2.0 * rho * x * y) / rest;
      left = 1.0 - a - b + a * x * x + b * left;
      right = 1.0 - a - b + a * y * y + b * right;
      cross = (1.0 - a - b) * targets[j - 1] + a * x * y + b * cross;
    }
  }
  return total;
}
