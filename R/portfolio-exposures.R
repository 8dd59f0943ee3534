#' A portfolio's exposures to its factors
#'
#' How much a portfolio moves with the `market` of [fit_stocks()] and with each factor in its
#' `covariates`, the others held fixed, and how much of its variance each one brings. It reads
#' [risk_model()], so a dynamic model gives the exposures of today. To hedge one, hold minus that
#' much of the factor, by its name in `weights`.
#'
#' A factor's share is its exposure times its covariance with the portfolio, over the portfolio's
#' variance. That of a hedge can be negative. For a dynamic model the intervals also hold the
#' sampling error of its EWMAs, as in [portfolio_risk()].
#'
#' @inheritParams portfolio_risk
#' @param x A result of `factor_exposures()`.
#' @param ... Unused.
#' @return A data frame of class `ggm_exposures`, with a row for each `factor` and one for the
#'   `"specific"` risk: the `exposure` with its `lower` and `upper` limits, and the `share` of the
#'   variance, which adds up to 1. Exposures are betas, or money for positions in money. The
#'   specific risk has none, and so has `NA`.
#' @seealso [risk_contributions()], [stress_test()], [covariate_effects()]
#' @concept beta
#' @concept factor risk
#' @examples
#' returns <- as_returns(sp500_daily[c("date", "SP500", "COP", "CVX", "JPM", "KO", "XOM")])
#' fit <- fit_stocks(returns[, -6], "SP500", covariates = returns[, "XOM", drop = FALSE], seed = 1)
#' found <- factor_exposures(fit, c(COP = 0.5, CVX = 0.3, KO = 0.2))
#' found
#' plot(found)
#' @order 1
#' @export
factor_exposures <- function(fit, weights, level = 0.9, benchmark = NULL) {
  model <- as_risk_model(fit)
  fit <- model$fit
  if (is.null(fit$data$covariates)) {
    abort("fit", "The fit has no factors. Give fit_stocks() a `market`, or some `covariates`.")
  }
  level <- check_fraction(level, "level")
  positions <- model_positions(model, weights, benchmark)
  joint <- unname(model$joint)
  weights <- active_weights(positions$weights, numeric(ncol(joint)))
  if (all(weights == 0)) {
    abort("argument", "`weights` are all zero, or the benchmark's: there is no risk to share out.")
  }
  factors <- -seq_len(dimension(fit))
  marginal <- drop(joint %*% weights)
  exposure <- drop(crossprod(weights, t(regress_block(joint, factors, TRUE)$slopes)))
  variance <- sum(weights * marginal)
  shares <- exposure * marginal[factors] / variance
  specific <- max(0, 1 - sum(shares))
  errors <- exposure_errors(model, weights, level, specific * variance)
  limits <- exposure + central_limits(errors, level)
  table <- data.frame(
    factor = make.unique(c(factor_names(fit), "specific")), exposure = c(exposure, NA),
    lower = c(limits[, 1], NA), upper = c(limits[, 2], NA), share = c(shares, specific)
  )
  structure(
    table, level = level, converged = has_converged(fit), worth = positions$worth,
    class = c("ggm_exposures", "data.frame")
  )
}

# Draws x factors of the exposures, less their mean. A regression on rows with the weights k errs by
# N(0, sum(k^2) V Sigma_f^-1), for the `specific` variance V. The posterior has the part for k = 1 /
# n.
exposure_errors <- function(model, weights, level, specific) {
  fit <- model$fit
  assets <- seq_len(dimension(fit))
  numbers <- spread_draws(fit, 1000)
  check_interval(fit, level, length(numbers))
  carry <- model_predictive(model)$carry_slopes
  at <- extra_places(fit, "beta")
  draws <- do.call(rbind, lapply(numbers, function(number) {
    slopes <- carry(matrix(stored_draw(fit, number)[at], length(assets)))
    drop(crossprod(slopes, weights[assets] * fit$data$scale)) / fit$data$covariates$scale
  }))
  if (is_dynamic(fit$settings)) {
    rows <- fit$data$rows + NROW(model$later$x)
    excess <- max(0, sum(part_weights(fit, rows, model$horizon, "own")^2) - 1 / fit$data$rows)
    noise <- with_seed(1, matrix(stats::rnorm(length(draws)), ncol(draws)))
    root <- chol(model$joint[-assets, -assets, drop = FALSE])
    draws <- draws + sqrt(excess * specific) * t(backsolve(root, noise))
  }
  t(t(draws) - colMeans(draws))
}

#' @export
print.ggm_exposures <- function(x, ...) {
  if (!is.null(attr(x, "level"))) {
    print_fields(c(
      Exposures = paste("with", percent(attr(x, "level")), "intervals, and shares of the variance"),
      describe_worth(attr(x, "worth")),
      Problems = if (!attr(x, "converged")) "the fit's chains have not converged"
    ))
  }
  print(as.data.frame(x), digits = 3, row.names = FALSE)
  invisible(x)
}
