#' What follows from a shock
#'
#' The returns to expect from every asset, and from a portfolio, given those of some assets or of
#' the market. It reads [risk_model()], over that model's horizon, and takes mean returns to be
#' zero.
#'
#' Under Student-t rows, a large shock is also a sign of a turbulent period, so the intervals widen
#' with it. They allow for the error in the assets' slopes on the shocks too. A shock of many
#' standard deviations is far outside what the rows have shown: for a fall that would take a month,
#' pass `risk_model(fit, horizon = 21)`.
#'
#' @param fit A `ggm_fit` of returns, or its [risk_model()].
#' @param shocks Named numeric vector of returns, such as `c(XOM = -0.2)`. The market goes by its
#'   own name or by `market`. For any other numeric covariate, give its move from its mean.
#' @param weights Numeric vector with a weight for each asset, as in [portfolio_risk()], or `NULL`.
#' @param level Number: the intervals' coverage.
#' @return A data frame of class `ggm_stress`, with each `asset`, its `expected` return, and the
#'   `lower` and `upper` limits. A shocked asset has its shock in all three. With `weights`, a last
#'   row is for the `"portfolio"`.
#' @examples
#' tickers <- c("COP", "CVX", "XOM", "JPM", "KO", "SO")
#' fit <- fit_stocks(as_returns(sp500_daily[c("date", "SP500", tickers)]), "SP500", seed = 1)
#' stress_test(fit, c(SP500 = -0.05))
#' plot(stress_test(fit, c(SP500 = -0.05)))
#' stress_test(risk_model(fit, horizon = 21), c(XOM = -0.2, CVX = -0.2), weights = rep(1 / 6, 6))
#' @order 1
#' @export
stress_test <- function(fit, shocks, weights = NULL, level = 0.9) {
  model <- as_risk_model(fit)
  assets <- names(model$volatility)
  level <- check_fraction(level, "level")
  joint <- joint_covariance(model)
  sds <- sqrt(diag(joint))
  shocks <- as_named_vector(shocks, c(names(sds), "market"), "shocks")
  at <- find_shocks(shocks, sds, model$fit)
  # Each column of `mixes` is a row of the result, in units of the sds.
  mixes <- diag(sds)[, seq_along(assets)]
  if (!is.null(weights)) mixes <- cbind(mixes, mixes %*% check_weights(weights, assets, "weights"))
  correlation <- stats::cov2cor(joint)
  pulls <- correlation %*% mixes
  root <- chol(correlation[at, at])
  links <- backsolve(root, pulls[at, , drop = FALSE], transpose = TRUE)
  sizes <- backsolve(root, shocks / sds[at], transpose = TRUE)
  expected <- drop(crossprod(links, sizes))
  unshocked <- colSums(mixes[-at, , drop = FALSE] != 0) > 0
  left <- unshocked * pmax(0, colSums(mixes * pulls) - colSums(links^2))
  width <- sqrt(left) * stress_width(model$fit, sum(sizes^2), length(at), level)
  expected[at[at <= length(assets)]] <- shocks[at <= length(assets)]
  labels <- c(assets, if (!is.null(weights)) rev(make.unique(c(assets, "portfolio")))[1])
  structure(
    data.frame(asset = labels, expected, lower = expected - width, upper = expected + width),
    level = level, shocks = shocks, portfolio = if (!is.null(weights)) labels[length(labels)],
    converged = has_converged(model$fit), class = c("ggm_stress", "data.frame")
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

# Half the interval, over the sd that a normal row would have left. Given `count` cells at a squared
# `distance`, the rest of a Student-t row has df + count degrees of freedom, and its variance grows
# by (df - 2 + distance) / (df - 2 + count). Slopes from n rows add distance / n.
stress_width <- function(fit, distance, count, level) {
  df <- mean_df(fit)
  if (estimates_df(fit$settings)) df <- max(df, 3)
  growth <- if (is.finite(df)) (df - 2 + distance) / (df - 2 + count) else 1
  stats::qt((1 + level) / 2, df + count) *
    sqrt((growth + distance / effective_rows(fit)) / tail_spread(df + count))
}

#' @export
print.ggm_stress <- function(x, ...) {
  shocks <- attr(x, "shocks")
  if (!is.null(shocks)) {
    print_fields(c(
      Shocks = enumerate(paste(shorten(names(shocks)), percent(shocks))),
      Returns = paste("with", percent(attr(x, "level")), "intervals")
    ))
  }
  print(as.data.frame(x), digits = 2, row.names = FALSE)
  invisible(x)
}
