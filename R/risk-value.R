#' Value at risk and expected shortfall
#'
#' The loss that a portfolio exceeds with probability `1 - level` over the next `horizon` periods,
#' and its mean loss when it does. Both take the mean return to be zero.
#'
#' The volatility is that of [risk_model()], and the shape of the tail is the portfolio's own: each
#' of its past returns is divided by the volatility that would have been forecast for it (filtered
#' historical simulation). Over several periods, 20,000 paths of such returns are drawn, fed back
#' into their volatility and compounded, as [risk_model()] describes. R's random state is not
#' touched.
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
#' @param benchmark Numeric vector like `weights`, or `NULL`. With one, the loss is relative to it.
#' @return A list of class `ggm_value_at_risk`: the `value_at_risk` and the `shortfall`, as positive
#'   fractions of the portfolio's value or as money; the `level` and the `horizon`; the kind of
#'   `tail`, which is `"historical"`, `"fitted"` or `"normal"`; and whether the loss is `money` and
#'   `relative`. `as.data.frame()` gives those as one row.
#'
#'   `plot()` sets the portfolio's past returns against the value at risk of one period that their
#'   own EWMA would have given each, and ends at that of the next period. Those rows also gave the
#'   tail, so for an honest count of breaches see [backtest_portfolio()].
#' @references
#' Barone-Adesi, G., Giannopoulos, K. and Vosper, L. (1999). VaR without correlations for portfolios
#' of derivative securities. *Journal of Futures Markets* 19, 583-602.
#' @seealso `vignette("methods")` for the formulas; [stress_test()].
#' @concept VaR
#' @concept CVaR
#' @concept filtered historical simulation
#' @examples
#' returns <- as_returns(sp500_daily[c("date", "AAPL", "JNJ", "JPM", "KO", "PG", "XOM")])
#' fit <- fit_stocks(returns, seed = 1)
#' value_at_risk(fit, rep(1 / 6, 6))
#' value_at_risk(fit, c(JPM = 0.5, XOM = 0.5), level = 0.95, horizon = 10)
#' value_at_risk(forecast_risk(fit))
#' plot(value_at_risk(fit, rep(1 / 6, 6)))
#' @order 1
#' @export
value_at_risk <- function(fit, weights, level = 0.99, horizon = 1, benchmark = NULL) {
  if (!is_number(level) || level <= 0.5 || level >= 1) {
    refuse("level", "a number between 0.5 and 1, such as 0.99", level)
  }
  horizon <- if (!missing(horizon)) check_count(horizon, "horizon", most = size_limits$risk_horizon)
  if (inherits(fit, "ggm_forecast")) {
    if (!missing(weights) || !is.null(benchmark)) {
      abort("argument", "A forecast has its own weights, so leave `weights` and `benchmark` out.")
    }
    risk <- risk_of_forecast(fit, horizon)
  } else {
    model <- as_risk_model(fit, horizon)
    if (missing(weights)) {
      abort("argument", "`weights` is missing. Give one for each asset that you hold.")
    }
    risk <- risk_of_positions(model, model_positions(model, weights, benchmark))
  }
  past <- risk$past
  found <- unit_losses(past, level, risk$horizon, risk$convexity * risk$volatility)
  if (found$tail != "historical") note_tail(found, length(past$std_residuals), level)
  structure(
    list(
      value_at_risk = risk$volatility * found$limit, shortfall = risk$volatility * found$shortfall,
      level = level, horizon = risk$horizon, tail = found$tail, money = risk$money,
      relative = risk$relative
    ),
    history = if (!is.null(past)) {
      limit <- if (risk$horizon == 1) found$limit else unit_losses(past, level)$limit
      list(
        returns = past$std_residuals * past$volatilities,
        limits = limit * c(past$volatilities, risk$upcoming)
      )
    },
    worth = risk$worth, class = "ggm_value_at_risk"
  )
}

# A portfolio's `volatility` and `convexity` over the `horizon`, its filtered `past`, and the
# `upcoming` volatility of one period on the scale of that past.
risk_of_positions <- function(model, positions) {
  weights <- positions$weights
  note_optimum(model, weights, " Pass its result to value_at_risk().")
  marginal <- drop(position_covariance(model, weights) %*% weights)
  past <- if (!is.null(model$fit$data$values)) {
    filter_returns(portfolio_history(model, weights) / shown_value(positions), model$fit$settings)
  }
  one_row <- if (model$horizon > 1) risk_model(model, 1) else model
  c(positions[c("money", "relative", "worth")], list(
    volatility = sqrt(sum(weights * marginal)), horizon = model$horizon, past = past,
    upcoming = sqrt(portfolio_variance(one_row, weights)) / shown_value(positions),
    convexity = if (compounds(model)) convexity(weights, marginal) else 0
  ))
}

# The held-out returns of a forecast are those of one asset, unless they are relative.
risk_of_forecast <- function(forecast, horizon) {
  own <- forecast$horizon %||% 1L
  horizon <- horizon %||% own
  returns <- forecast$returns
  std_residuals <- (returns - mean(returns)) / max(stats::sd(returns), 1e-300)
  one_row <- forecast$estimate / sqrt(own)
  relative <- isTRUE(forecast$relative)
  past <- list(
    std_residuals = std_residuals, settings = list(refreshed = isTRUE(attr(forecast, "refreshed"))),
    volatilities = stats::setNames(rep(one_row, length(returns)), names(returns))
  )
  risk <- list(
    volatility = one_row * sqrt(horizon), horizon = horizon, past = past, upcoming = one_row
  )
  risk$worth <- worth_of(forecast$weights)
  c(risk, money = FALSE, relative = relative, convexity = as.numeric(!relative && compounds(risk)))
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
  loss <- if (isTRUE(x$relative)) "relative loss" else "loss"
  print_fields(c(
    "Value at risk" = paste0(
      if (isTRUE(x$relative)) "a relative loss of ", format_amount(x$value_at_risk, x$money),
      " in ", name_periods(x$horizon), ", exceeded with probability ", percent(1 - x$level)
    ),
    Shortfall = paste0(format_amount(x$shortfall, x$money), ", the mean ", loss, " when it is"),
    Tail = x$tail, describe_worth(attr(x, "worth"))
  ))
  invisible(x)
}

#' @rdname value_at_risk
#' @export
as.data.frame.ggm_value_at_risk <- function(x, ...) list2DF(unclass(x)[names(x)])
