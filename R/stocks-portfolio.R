#' Minimum-variance weights, and the risk of a portfolio
#'
#' `portfolio_weights()` gives the fully invested portfolio of least variance. `portfolio_risk()`
#' gives the posterior of a portfolio's volatility: its standard deviation over one period of the
#' fitted returns. Fit raw returns for total risk, and excess returns for tracking error.
#'
#' The weights use the posterior mean of the covariance matrix, which minimises the expected
#' variance. `vignette("stocks")` compares it in a backtest with the inverse of the mean precision
#' matrix.
#'
#' @param fit A `ggm_fit` of returns.
#' @param long_only Flag: forbid short positions? This needs the quadprog package.
#' @param estimate String: the posterior mean to use.
#' @param weights Numeric vector with a weight for each asset. If it has names, assets that it
#'   leaves out weigh nothing.
#' @param ndraws Whole number: the most stored draws to use.
#' @return `portfolio_weights()` gives a named vector that sums to 1. `portfolio_risk()` gives a
#'   numeric vector of posterior draws, which prints as a mean and an interval. Multiply it by
#'   `sqrt(12)` to annualise monthly returns.
#' @examples
#' returns <- as_returns(sp500_prices[, c("date", "AAPL", "JNJ", "JPM", "KO", "PG", "XOM")])
#' fit <- fit_ggm(returns, prior = prior_horseshoe(), seed = 1)
#' weights <- portfolio_weights(fit)
#' round(weights, 2)
#' portfolio_risk(fit, weights) * sqrt(12)
#' @export
portfolio_weights <- function(fit, long_only = FALSE, estimate = c("covariance", "precision")) {
  fit <- check_fit(fit)
  if (check_choice(estimate, "estimate", c("covariance", "precision")) == "covariance") {
    covariance <- covariance_matrix(fit)
  } else {
    covariance <- chol2inv(chol(precision_matrix(fit)))
  }
  stats::setNames(minimum_variance(covariance, check_long_only(long_only)), fit$data$names)
}

check_long_only <- function(long_only) {
  if (check_flag(long_only, "long_only")) check_installed("quadprog", "`long_only = TRUE`")
  isTRUE(long_only)
}

# Solved for weights times volatilities, because quadprog's tolerances are absolute.
minimum_variance <- function(covariance, long_only) {
  correlation <- stats::cov2cor(covariance)
  budget <- sqrt(min(diag(covariance)) / diag(covariance))
  p <- length(budget)
  if (long_only) {
    constraints <- cbind(budget, diag(p))
    solved <- quadprog::solve.QP(correlation, numeric(p), constraints, c(1, numeric(p)), meq = 1)
    exposure <- pmax(solved$solution, 0)
    exposure[solved$iact[solved$iact > 1] - 1] <- 0
  } else {
    exposure <- solve(correlation, budget)
  }
  unname(exposure * budget / sum(exposure * budget))
}

#' @rdname portfolio_weights
#' @export
portfolio_risk <- function(fit, weights, ndraws = 1000) {
  fit <- check_fit(fit)
  assets <- fit$data$names
  if (is.numeric(weights) && !is.null(names(weights))) weights[setdiff(assets, names(weights))] <- 0
  exposure <- check_per_variable(weights, assets, "weights") * fit$data$scale
  read <- draw_reader(fit, predictive = FALSE)
  numbers <- spread_draws(fit, ndraws)
  variances <- vapply(numbers, function(number) {
    law <- read(number)
    sum(backsolve(chol(law$omega), exposure, transpose = TRUE)^2) / (1 - 2 / law$df)
  }, numeric(1))
  obstacle <- interval_obstacle(fit, 0.9, length(numbers))
  structure(sqrt(variances), obstacle = obstacle, class = c("ggm_risk", "numeric"))
}

#' @export
print.ggm_risk <- function(x, ...) {
  interval <- attr(x, "obstacle")
  if (is.null(interval)) {
    limits <- signif(stats::quantile(as.numeric(x), tail_probabilities(0.9)), 3)
    interval <- paste("90% interval", limits[1], "to", limits[2])
  }
  print_fields(c(Volatility = paste0("posterior mean ", signif(mean(x), 3), "; ", interval)))
  invisible(x)
}
