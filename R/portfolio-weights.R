#' Minimum-variance weights
#'
#' The fully invested portfolio of least variance, within any limits that you set. Use
#' [forecast_risk()] for the volatility to expect from it.
#'
#' The weights use the covariance matrix of [risk_model()]. It is a posterior mean, which minimises
#' the expected variance, and includes what a market or other covariates bring.
#'
#' Limits are fractions of the portfolio. They come in any mix, and each holds to 1e-8. Limits that
#' cannot all be met are an error that names them. Any of them may be a table; see
#' [shrinkgraph-tables]. If the solver does not converge, it warns where its weights meet the
#' limits, and stops where they do not.
#'
#' For expected returns or risk parity, hand `vcov(risk_model(fit))` to an optimiser such as
#' PortfolioAnalytics; `vignette("risk")` shows how.
#'
#' @param fit A `ggm_fit` of returns, or its [risk_model()].
#' @param long_only Flag: forbid short positions?
#' @param estimate String: the posterior mean to use. `"precision"` tends to trade less.
#' @param lower,upper Bounds on the weights: a number for all assets, or a numeric vector with one
#'   for each. If it has names, assets that it leaves out have no bound.
#' @param previous Numeric vector of the weights held now, or `NULL`. If it has names, assets that
#'   it leaves out weigh nothing, and any that the fit lacks are sold. It may have lots, cash and
#'   amounts of money with a net value above zero, as in [portfolio_risk()].
#' @param max_turnover Number: the most that the sizes of the changes from `previous` may add up to.
#'   Moving a tenth of the portfolio from one asset to another is a turnover of 0.2.
#' @param groups Character vector or factor with a group for each asset, matched by name if it has
#'   names; or a table of assets and their groups, such as [sp500_sectors]; or `NULL`. It may cover
#'   further assets.
#' @param group_lower,group_upper Bounds on the sum of a group's weights: a number for all groups,
#'   or a numeric vector named by group. Groups that it leaves out have no bound.
#' @param benchmark Numeric vector of weights, or `NULL`. If it has names, assets that it leaves out
#'   weigh nothing. With one, it is the tracking error that is minimised: the volatility of the
#'   difference between the two portfolios' returns. `c(market = 1)` tracks the fit's market.
#' @param max_gross Number: the most that the sizes of the weights may add up to. A portfolio that
#'   is 130% long and 30% short has 1.6.
#' @return A named vector that sums to 1.
#' @seealso [forecast_risk()], [backtest_portfolio()]
#' @concept minimum variance portfolio
#' @concept tracking error
#' @concept portfolio optimization
#' @examples
#' returns <- as_returns(sp500_prices[, c("date", "AAPL", "JNJ", "JPM", "KO", "PG", "XOM")])
#' fit <- fit_stocks(returns, seed = 1)
#' round(portfolio_weights(fit), 2)
#' round(portfolio_weights(fit, upper = 0.25, previous = rep(1 / 6, 6), max_turnover = 0.2), 2)
#'
#' # As near to equal weights as can be, with a fifth in consumer staples
#' round(digits = 2, portfolio_weights(
#'   fit, benchmark = rep(1 / 6, 6), groups = sp500_sectors,
#'   group_upper = c("Consumer Staples" = 0.2)
#' ))
#' @export
portfolio_weights <- function(fit, long_only = FALSE, estimate = c("covariance", "precision"),
                              lower = -Inf, upper = Inf, previous = NULL, max_turnover = Inf,
                              groups = NULL, group_lower = -Inf, group_upper = Inf,
                              benchmark = NULL, max_gross = Inf) {
  model <- as_risk_model(fit)
  goal_weights(model, portfolio_goal(
    model$fit, long_only, estimate, lower, upper, previous, max_turnover, groups,
    group_lower, group_upper, benchmark, max_gross
  ))
}

# The limits (see portfolio-limits.R) and the `estimate`, from arguments of portfolio_weights().
portfolio_goal <- function(fit, long_only = FALSE, estimate = "covariance", ...) {
  limits <- check_limits(fit$data$names, long_only, ..., factors = factor_names(fit))
  warn_of_percent_limits(limits)
  c(limits, list(estimate = check_choice(estimate, "estimate", c("covariance", "precision"))))
}

goal_weights <- function(model, goal) {
  covariance <- model_covariance(model, goal$estimate)
  goal$benchmark <- without_factors(model, goal$benchmark, goal$estimate)
  stats::setNames(minimum_variance(covariance, goal), colnames(covariance))
}
