#' What follows from a shock
#'
#' The returns to expect from every asset, and from a portfolio, given those of some assets or of
#' the market. It reads [risk_model()], over that model's horizon, and takes mean returns to be
#' zero.
#'
#' Under Student-t rows, a large shock is also a sign of a turbulent period, so the intervals widen
#' with it. They allow for the error in the assets' slopes on the shocks too. A shock of many
#' standard deviations is far outside what the rows have shown: for a fall that would take a month,
#' give `horizon = 21`. Returns then compound, as [risk_model()] describes. No asset loses more
#' than its whole price.
#'
#' @param fit A `ggm_fit` of returns, or its [risk_model()].
#' @param shocks Named numeric vector of returns, such as `c(XOM = -0.2)`. The market goes by its
#'   own name or by `market`. For any other numeric covariate, give its move from its mean.
#' @param weights Numeric vector with a weight for each asset, as in [portfolio_risk()], or `NULL`.
#' @param level Number: the intervals' coverage.
#' @param horizon Whole number of periods, or `NULL` for the model's own.
#' @return A data frame of class `ggm_stress`, with each `asset`, its `expected` return, and the
#'   `lower` and `upper` limits. A shocked asset has its shock in all three. With `weights`, a last
#'   row is for the `"portfolio"`, in money if the weights are.
#' @seealso [risk_model()], [value_at_risk()]
#' @concept scenario analysis
#' @concept conditional distribution
#' @examples
#' tickers <- c("COP", "CVX", "XOM", "JPM", "KO", "SO")
#' fit <- fit_stocks(as_returns(sp500_daily[c("date", "SP500", tickers)]), "SP500", seed = 1)
#' stress_test(fit, c(SP500 = -0.05))
#' plot(stress_test(fit, c(SP500 = -0.05)))
#' stress_test(fit, c(XOM = -0.2, CVX = -0.2), weights = rep(1 / 6, 6), horizon = 21)
#' @order 1
#' @export
stress_test <- function(fit, shocks, weights = NULL, level = 0.9, horizon = NULL) {
  model <- as_risk_model(fit, horizon)
  assets <- names(model$volatility)
  level <- check_fraction(level, "level")
  joint <- joint_covariance(model)
  shocks <- as_named_vector(shocks, c(colnames(joint), "market"), "shocks")
  at <- find_shocks(shocks, sqrt(diag(joint)), model$fit)
  positions <- if (!is.null(weights)) model_positions(model, weights)
  # Each column of `holdings` is a row of the result.
  holdings <- diag(ncol(joint))[, seq_along(assets)]
  if (!is.null(weights)) {
    holdings <- cbind(holdings, active_weights(positions$weights, numeric(ncol(joint))))
  }
  given <- given_shocks(model, unname(joint), at, unname(shocks))

  # No price falls below zero.
  returns <- pmax(given$expected, replace(rep(-Inf, ncol(joint)), priced_columns(model), -1))
  expected <- drop(crossprod(holdings, returns))
  exposures <- if (compounds(model)) holdings * (1 + returns) else holdings
  marginal <- given$covariance %*% exposures
  sds <- sqrt(pmax(0, colSums(exposures * marginal)))
  curvature <- if (compounds(model)) convexity(exposures, marginal) * sds else 0
  width <- stats::qt((1 + level) / 2, given$df) / sqrt(tail_spread(given$df))
  centres <- drop(crossprod(holdings, given$expected))
  reach <- return_range(holdings, priced_columns(model))
  limit <- function(x) {
    unbounded <- centres + sds * compound(x - curvature / 2, curvature)
    pmin(pmax(unbounded, reach$least), reach$most)
  }
  lower <- ifelse(expected < centres, pmin(limit(-width), expected), limit(-width))
  upper <- ifelse(expected > centres, pmax(limit(width), expected), limit(width))
  labels <- c(assets, if (!is.null(weights)) rev(make.unique(c(assets, "portfolio")))[1])
  structure(
    data.frame(asset = labels, expected, lower, upper),
    level = level, shocks = shocks, portfolio = if (!is.null(weights)) labels[length(labels)],
    value = if (isTRUE(positions$money)) shown_value(positions), worth = positions$worth,
    converged = has_converged(model$fit), class = c("ggm_stress", "data.frame")
  )
}

# The assets and the market, if their rows are fractions of a price.
priced_columns <- function(model) {
  if (are_fractions(model)) seq_len(length(model$volatility) + has_market(model$fit$data))
}

# Each column of `holdings` can lose no more than it is worth if it is long in `priced` columns
# alone, and gain no more if it is short in them.
return_range <- function(holdings, priced) {
  bounded <- colSums(holdings[!seq_len(nrow(holdings)) %in% priced, , drop = FALSE] != 0) == 0
  ruin <- -colSums(holdings)
  list(
    least = ifelse(bounded & colSums(holdings < 0) == 0, ruin, -Inf),
    most = ifelse(bounded & colSums(holdings > 0) == 0, ruin, Inf)
  )
}

# The `expected` returns, and the `covariance` and `df` of the rest, given the `shocks` `at` some
# columns of the `joint` covariance. Returns that compound are exp(x - V / 2) - 1, for a sum x of
# variance V. Given m cells at a squared distance d, a Student-t has df + m degrees of freedom, and
# its variance grows by (df - 2 + d) / (df - 2 + m). Slopes from n rows add d / n.
given_shocks <- function(model, joint, at, shocks) {
  fit <- model$fit
  variances <- diag(joint)
  growing <- compounds(model) & seq_along(variances) %in% priced_columns(model)
  sums <- ifelse(growing[at], log(pmax(1 + shocks, 1e-4)) + variances[at] / 2, shocks)
  regression <- regress_block(joint, at, TRUE)
  distance <- sum(backsolve(chol(joint[at, at]), sums, transpose = TRUE)^2)
  df <- mean_df(fit)
  if (estimates_df(fit$settings)) df <- max(df, 3)
  df <- horizon_df(df, fit$settings, model$horizon)
  growth <- if (is.finite(df)) (df - 2 + distance) / (df - 2 + length(at)) else 1
  left <- regression$residual * tcrossprod(!seq_along(variances) %in% at)
  centres <- drop(crossprod(regression$slopes, sums))
  expected <- ifelse(growing, expm1(centres + (diag(left) - variances) / 2), centres)
  list(
    expected = replace(expected, at, shocks), df = df + length(at),
    covariance = left * (growth + distance / effective_rows(fit))
  )
}

# The places of the shocks among the assets and covariates, which have these `sds`.
find_shocks <- function(shocks, sds, fit) {
  given <- names(shocks)
  if (length(shocks) == 0 || !is_finite_vector(shocks, length(given)) || !all(nzchar(given))) {
    refuse("shocks", "named returns, such as c(XOM = -0.2)", shocks)
  }
  if (!"market" %in% names(sds) && "market" %in% given) {
    if (is.null(market_name(fit))) {
      abort(
        "fit", "The fit has no market to shock. Give fit_stocks() a `market`, or name some assets."
      )
    }
    given[given == "market"] <- market_name(fit)
  }
  at <- variable_numbers(given, names(sds), "shocks")
  if (anyDuplicated(at)) {
    abort("name", "`shocks` names ", quoted(given[duplicated(at)][1]), " twice.")
  }
  absurd <- abs(shocks) >= 1 & abs(shocks) > 25 * sds[at] & (shocks < -1 | shocks > 2)
  if (any(absurd)) {
    abort(
      "units", "`shocks` has ", shocks[absurd][1], " for ", quoted(given[absurd][1]),
      ". Give it in the units of the returns: -0.2 for a fall of 20%, if those are fractions."
    )
  }
  at
}

#' @export
print.ggm_stress <- function(x, ...) {
  shocks <- attr(x, "shocks")
  if (!is.null(shocks)) {
    print_fields(c(
      Shocks = enumerate(paste(shorten(names(shocks)), percent(shocks))),
      Returns = paste("with", percent(attr(x, "level")), "intervals"),
      describe_worth(attr(x, "worth"))
    ))
  }
  rows <- as.data.frame(x)
  money <- !is.null(attr(x, "value")) && ncol(rows) == 4
  whole <- if (money) match(attr(x, "portfolio"), rows$asset)
  print(rows[setdiff(seq_len(nrow(rows)), whole), , drop = FALSE], digits = 2, row.names = FALSE)
  if (isTRUE(whole > 0)) {
    shown <- vapply(rows[whole, -1], format_amount, "", money = TRUE)
    print_fields(c(Portfolio = paste0(shown[1], " in money, from ", shown[2], " to ", shown[3])))
  }
  invisible(x)
}
