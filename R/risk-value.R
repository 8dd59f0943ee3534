#' Value at risk and expected shortfall
#'
#' The loss that a portfolio exceeds with probability `1 - level` over the next `horizon` periods,
#' and its mean loss when it does. Both take the mean return to be zero.
#'
#' The volatility is that of [risk_model()], and the shape of the tail is the portfolio's own: each
#' of its past returns is divided by the volatility that would have been forecast for it (filtered
#' historical simulation). Over several periods, 20,000 paths of such returns are drawn, along which
#' the volatility moves as the model's would. R's random state is not touched.
#'
#' Where fewer than 10 past returns lie in the tail that is asked for, a Student-t is fitted to them
#' all, and a message says so. That is under 1,000 rows at 99%. A fit without rows has a normal
#' tail.
#'
#' For weights that [portfolio_weights()] chose from the same fit, the model's volatility is too
#' low. Pass the result of [forecast_risk()] instead, whose held-out returns then give the tail.
#'
#' @param fit A `ggm_fit` of returns, its [risk_model()], or the result of [forecast_risk()].
#' @param weights Numeric vector with a weight for each asset, as in [portfolio_risk()]. Leave it
#'   out for the result of [forecast_risk()], which has its own.
#' @param level Number between 0.5 and 1: the probability that the loss stays within the limit.
#' @param horizon Whole number of periods. A risk model or a forecast has its own, unless you give
#'   another.
#' @return A list of class `ggm_value_at_risk`: the `value_at_risk` and the `shortfall`, as positive
#'   fractions of the portfolio's value; the `level` and the `horizon`; and the kind of `tail`,
#'   which is `"historical"`, `"fitted"` or `"normal"`. `plot()` sets the portfolio's past returns
#'   against the value at risk of one period that each would have had. Those rows also gave the
#'   tail, so for an honest count of breaches see [backtest_portfolio()].
#' @examples
#' returns <- as_returns(sp500_daily[c("date", "AAPL", "JNJ", "JPM", "KO", "PG", "XOM")])
#' fit <- fit_stocks(returns, seed = 1)
#' value_at_risk(fit, rep(1 / 6, 6))
#' value_at_risk(fit, c(JPM = 0.5, XOM = 0.5), level = 0.95, horizon = 10)
#' value_at_risk(forecast_risk(fit))
#' plot(value_at_risk(fit, rep(1 / 6, 6)))
#' @order 1
#' @export
value_at_risk <- function(fit, weights, level = 0.99, horizon = 1) {
  if (!is_number(level) || level <= 0.5 || level >= 1) {
    refuse("level", "a number between 0.5 and 1, such as 0.99", level)
  }
  horizon <- if (!missing(horizon)) check_count(horizon, "horizon")
  if (inherits(fit, "ggm_forecast")) {
    if (!missing(weights)) {
      abort("argument", "A forecast has its own weights, so leave `weights` out.")
    }
    own <- c(fit$horizon, 1L)[1]
    horizon <- c(horizon, own)[1]
    volatility <- fit$estimate * sqrt(horizon / own)
    surprises <- (fit$returns - mean(fit$returns)) / max(stats::sd(fit$returns), 1e-300)
    past <- list(surprises = surprises, settings = steady)
    past$volatilities <- stats::setNames(
      rep(fit$estimate / sqrt(own), length(surprises)), names(surprises)
    )
  } else {
    model <- as_risk_model(fit, horizon)
    if (missing(weights)) {
      abort("argument", "`weights` is missing. Give one for each asset that you hold.")
    }
    weights <- check_weights(weights, names(model$volatility), "weights")
    note_optimum(model, weights, " Pass its result to value_at_risk().")
    horizon <- model$horizon
    volatility <- sqrt(portfolio_variance(model, weights))
    past <- if (!is.null(model$fit$data$values)) {
      filter_returns(portfolio_history(model, weights), model$fit$settings)
    }
  }
  found <- unit_losses(past, level, horizon)
  if (found$tail != "historical") note_tail(found, length(past$surprises), level)
  structure(
    list(
      value_at_risk = volatility * found$limit, shortfall = volatility * found$shortfall,
      level = level, horizon = horizon, tail = found$tail
    ),
    history = if (!is.null(past)) {
      limit <- if (horizon == 1) found$limit else unit_losses(past, level)$limit
      list(returns = past$surprises * past$volatilities, limits = limit * past$volatilities)
    },
    class = "ggm_value_at_risk"
  )
}

note_tail <- function(found, rows, level) {
  inform(
    "tail", if (found$tail == "normal") {
      "The fit has no rows to take a tail from, so it is normal. Real returns have heavier ones."
    } else {
      paste0(
        counted(rows, "row"), " are too few to show the worst ", percent(1 - level),
        ", which takes ",
        format_count(ceiling(fewest_in_tail / (1 - level) - 1e-6)), ". The tail is that of a ",
        "fitted Student-t, with ", signif(found$df, 2), " degrees of freedom."
      )
    }
  )
}

#' @export
print.ggm_value_at_risk <- function(x, ...) {
  print_fields(c(
    "Value at risk" = paste0(
      percent(x$value_at_risk), " in ", name_periods(x$horizon), ", exceeded with probability ",
      percent(1 - x$level)
    ),
    Shortfall = paste0(percent(x$shortfall), ", the mean loss when it is"), Tail = x$tail
  ))
  invisible(x)
}
