#' Forecast the volatility of an optimised portfolio
#'
#' The volatility to expect from `portfolio_weights(fit, ...)`. With many assets, such a portfolio
#' is far riskier than the fitted covariance matrix says, because the optimiser leans on that
#' matrix's errors. So the fit and the optimisation are cross-validated together.
#'
#' The rows are cut into consecutive blocks. For each block, the model is fitted and the weights are
#' chosen without it. The forecast is the standard deviation of what those weights earn in the
#' blocks, at the volatilities that [risk_model()] forecasts. Where that model is dynamic, it is
#' forecast anew for six stretches of each block, from the rows outside the stretch alone, so that
#' the errors in its betas and volatilities count too. Where returns are missing, the assets that
#' were seen stand in for the others.
#'
#' A fold needs only a posterior mean, so it is a short run of two chains. The folds run on your
#' [future::plan()] if you have set one, and otherwise one after another on `cores` threads.
#'
#' The interval allows for the sampling error of that standard deviation, and of the recent
#' volatilities under a `half_life`. It does not allow for a change of regime, such as a crisis.
#'
#' @param fit A `ggm_fit` of returns, oldest first, or its [risk_model()].
#' @param ... Arguments of [portfolio_weights()].
#' @param folds Whole number of blocks.
#' @param level Number: the interval's coverage.
#' @inheritParams cross_validate
#' @inheritParams portfolio_risk
#' @return A list of class `ggm_forecast`: the `estimate`, `lower` and `upper` for `horizon`
#'   periods, the `level`, the `weights`, the held-out `returns` of single periods, and whether all
#'   are `relative` to a benchmark, so that the estimate is a tracking error. Multiply by
#'   `sqrt(12)` to annualise one month; `print()` does so where the rows have dates.
#' @seealso [portfolio_risk()], [value_at_risk()]
#' @concept out-of-sample volatility
#' @concept estimation risk
#' @concept tracking error
#' @examples
#' returns <- as_returns(sp500_prices[, c("date", "AAPL", "JNJ", "JPM", "KO", "PG", "XOM")])
#' forecast_risk(fit_stocks(returns, seed = 1))
#' @export
forecast_risk <- function(fit, ..., folds = 5, level = 0.9, x = NULL,
                          cores = getOption("mc.cores", 2L), progress = interactive(),
                          horizon = 1) {
  model <- as_risk_model(fit, if (!missing(horizon)) horizon)
  fit <- model$fit <- with_rows(model$fit, x, "forecast_risk()")
  check_known_arguments(setdiff(dot_names(...), ""), names(formals(portfolio_weights))[-1])
  goal <- portfolio_goal(fit, ...)
  level <- check_fraction(level, "level")
  benchmark <- goal$benchmark
  goal$benchmark <- without_factors(model, benchmark, goal$estimate)
  weights <- goal_weights(model, goal)
  returns <- held_out_returns(
    model, goal, weights, assign_folds(folds, fit$data$rows, blocks = TRUE), cores, progress
  )
  if (holds_factors(model, benchmark)) {
    returns <- returns - untracked_returns(model, active_weights(benchmark, goal$benchmark))
  }
  estimate <- sqrt(model$horizon) * stats::sd(returns)
  error <- stats::qt((1 + level) / 2, length(returns) - 1) * forecast_error(returns, model)
  trading <- variance_ratio(model, weights, yearly_shares(model))
  structure(
    list(
      estimate = estimate, lower = estimate * exp(-error), upper = estimate * exp(error),
      level = level, weights = weights, returns = returns,
      periods_per_year = label_rate(fit$data$row_names) * trading, horizon = model$horizon,
      relative = any(benchmark != 0)
    ),
    refreshed = is_dynamic(fit$settings), class = "ggm_forecast"
  )
}

# What no weights on the assets can track of a market, in the fitted rows and at the forecast risk.
untracked_returns <- function(model, weights) {
  history <- portfolio_history(model, weights)[seq_len(model$fit$data$rows)]
  std_residuals <- filter_returns(history, model$fit$settings)$std_residuals
  volatility <- sqrt(portfolio_variance(model, weights) / model$horizon)
  std_residuals / stats::sd(std_residuals) * volatility
}

# The standard error of the forecast's log, by the delta method. For n returns with the kurtosis k,
# and the weights w of the rows in the recent volatilities, its square is
#   (k - 1) / 4 * (1 / n + sum(w^2)).
# Independent rows would give sum(w^2) alone, but a fold's rows also shape the other folds' weights,
# which adds up to 1 / n. k is at least the normal's 3.
forecast_error <- function(returns, model) {
  n <- length(returns)
  squares <- (returns - mean(returns))^2
  kurtosis <- max(3, 1 + stats::var(squares) / mean(squares)^2, na.rm = TRUE)
  weights <- part_weights(model$fit, n, model$horizon, "variance")
  sqrt((kurtosis - 1) / 4 * (1 / n + sum(weights^2)))
}

#' @export
print.ggm_forecast <- function(x, ...) {
  line <- function(factor) {
    shown <- paste0(signif(100 * factor * unlist(x[c("estimate", "lower", "upper")]), 3), "%")
    paste0(shown[1], " (", percent(x$level), " interval ", shown[2], " to ", shown[3], ")")
  }
  horizon <- x$horizon %||% 1
  print_fields(c(
    stats::setNames(line(1), paste(name_risk(x$relative), "in", name_periods(horizon))),
    Annualised = if (!is.na(x$periods_per_year)) line(sqrt(x$periods_per_year / horizon)),
    describe_worth(worth_of(x$weights))
  ))
  invisible(x)
}

#' @rdname forecast_risk
#' @return `as.data.frame()` gives the single figures as one row.
#' @param x Table of the fitted rows, as in [cross_validate()]. For `as.data.frame()`, a forecast.
#' @export
as.data.frame.ggm_forecast <- function(x, ...) {
  limits <- x[c("estimate", "lower", "upper", "level")]
  data.frame(limits, horizon = x$horizon %||% 1L, relative = isTRUE(x$relative))
}
