#' Minimum-variance weights
#'
#' The fully invested portfolio of least variance, within any limits that you set. Use
#' [forecast_risk()] for the volatility to expect from it.
#'
#' The weights use the posterior mean of the covariance matrix, which minimises the expected
#' variance. For a fit with covariates, such as the market, that is the *total* covariance: the part
#' that the covariates bring, at their own covariance in the fitted rows, and the part that is left.
#'
#' Any limit needs the quadprog package. Limits that cannot all be met are an error that names them.
#'
#' @param fit A `ggm_fit` of returns.
#' @param long_only Flag: forbid short positions?
#' @param estimate String: the posterior mean to use. `"precision"` tends to trade less.
#' @param lower,upper Bounds on the weights: a number for all assets, or a numeric vector with one
#'   for each. If it has names, assets that it leaves out have no bound.
#' @param previous Numeric vector of the weights held now, or `NULL`. If it has names, assets that
#'   it leaves out weigh nothing, and any that the fit lacks are sold.
#' @param max_turnover Number: the most that the sizes of the changes from `previous` may add up to.
#'   Moving a tenth of the portfolio from one asset to another is a turnover of 0.2.
#' @return A named vector that sums to 1.
#' @examples
#' returns <- as_returns(sp500_prices[, c("date", "AAPL", "JNJ", "JPM", "KO", "PG", "XOM")])
#' fit <- fit_stocks(returns, seed = 1)
#' round(portfolio_weights(fit), 2)
#' if (requireNamespace("quadprog", quietly = TRUE)) {
#'   round(portfolio_weights(fit, upper = 0.25, previous = rep(1 / 6, 6), max_turnover = 0.2), 2)
#' }
#' @export
portfolio_weights <- function(fit, long_only = FALSE, estimate = c("covariance", "precision"),
                              lower = -Inf, upper = Inf, previous = NULL, max_turnover = Inf) {
  fit <- check_returns_fit(fit)
  limits <- check_limits(fit$data$names, long_only, lower, upper, previous, max_turnover)
  estimate <- check_choice(estimate, "estimate", c("covariance", "precision"))
  covariance <- total_covariance(fit, covariance_estimate(fit, estimate))
  stats::setNames(minimum_variance(covariance, limits), fit$data$names)
}

covariance_estimate <- function(fit, estimate) {
  if (estimate == "covariance") return(covariance_matrix(fit))
  df <- fit$settings$df
  if (estimates_df(fit$settings)) df <- pooled_mean(fit, "mean", extra_places(fit, "df"))
  chol2inv(chol(precision_matrix(fit))) / (1 - 2 / df)
}

check_returns_fit <- function(fit) {
  fit <- check_fit(fit)
  if (any(is_ordinal(fit$data))) abort("The fit has ordinal columns, which are not returns.")
  fit
}

# The covariance of the standardised covariates, at the volatility that the fit reports.
covariate_covariance <- function(fit) {
  z <- standardise(fit$data$covariates$values, fit$data$covariates)
  if (!is.finite(fit$settings$half_life)) return(stats::cov(z))
  stats::cov(z) * tcrossprod(recent_ratios(z, fit$settings$half_life))
}

# The mean of B' C B + Sigma, for the coefficients B and the covariates' covariance C. Given Sigma,
# B is matrix normal, and its spread adds a multiple of Sigma at the volatilities of the whole
# sample.
total_covariance <- function(fit, residual) {
  data <- fit$data
  if (is.null(data$covariates)) return(residual)
  spread <- covariate_covariance(fit)
  slopes <- t(t(covariate_effects(fit)) * data$covariates$scale)
  design <- design_matrix(data$covariates, fit$settings$center, data$rows)
  own <- fit$settings$center + seq_len(ncol(slopes))
  doubt <- sum(spread * solve(crossprod(design))[own, own])
  widening <- 1 + doubt * tcrossprod(data$scale / report_scale(fit))
  slopes %*% spread %*% t(slopes) + residual * widening
}

# Solved for weights times volatilities, because quadprog's tolerances are absolute.
minimum_variance <- function(covariance, limits) {
  correlation <- stats::cov2cor(covariance)
  unit <- unname(sqrt(min(diag(covariance)) / diag(covariance)))
  exposure <- solve(correlation, unit)
  weights <- unname(exposure * unit / sum(exposure * unit))
  if (meets_limits(weights, limits)) weights else limited_minimum(correlation, unit, limits)
}
