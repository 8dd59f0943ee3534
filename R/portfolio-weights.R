#' Minimum-variance weights
#'
#' The fully invested portfolio of least variance, within any limits that you set. Use
#' [forecast_risk()] for the volatility to expect from it.
#'
#' The weights use the covariance matrix of [risk_model()]. It is a posterior mean, which minimises
#' the expected variance, and includes what a market or other covariates bring.
#'
#' Any limit needs the quadprog package. Limits that cannot all be met are an error that names them.
#'
#' @param fit A `ggm_fit` of returns, or its [risk_model()].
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
  model <- as_risk_model(fit)
  goal_weights(model, portfolio_goal(
    model$fit$data$names, long_only, estimate, lower, upper, previous, max_turnover
  ))
}

# The limits (see portfolio-limits.R) and the `estimate`, from arguments of portfolio_weights().
portfolio_goal <- function(assets, long_only = FALSE, estimate = "covariance", ...) {
  c(
    check_limits(assets, long_only, ...),
    list(estimate = check_choice(estimate, "estimate", c("covariance", "precision")))
  )
}

goal_weights <- function(model, goal) {
  covariance <- model_covariance(model, goal$estimate)
  stats::setNames(minimum_variance(covariance, goal), colnames(covariance))
}

# Solved for weights times volatilities, because quadprog's tolerances are absolute.
minimum_variance <- function(covariance, limits) {
  correlation <- stats::cov2cor(covariance)
  unit <- unname(sqrt(min(diag(covariance)) / diag(covariance)))
  exposure <- solve(correlation, unit)
  weights <- unname(exposure * unit / sum(exposure * unit))
  if (meets_limits(weights, limits)) weights else limited_minimum(correlation, unit, limits)
}
