#' Forecast the volatility of an optimised portfolio
#'
#' The volatility to expect from `portfolio_weights(fit, ...)`. With many assets, such a portfolio
#' is far riskier than the fitted covariance matrix says, because the optimiser leans on that
#' matrix's errors. So the fit and the optimisation are cross-validated together.
#'
#' The rows are put at the volatilities that the fit reports, and cut into consecutive blocks. For
#' each block, the model is fitted and the weights are chosen without it. The forecast is the
#' standard deviation of what those weights earn in the blocks. A fold needs only a posterior mean,
#' so it is a short run of two chains. The folds run on your [future::plan()] if you have set one,
#' and otherwise one after another on `cores` threads.
#'
#' The interval allows for the sampling error of that standard deviation, and of the recent
#' volatilities under a `half_life`. It does not allow for a change of regime, such as a crisis.
#'
#' @param fit A `ggm_fit` of returns, oldest first.
#' @param ... Arguments of [portfolio_weights()].
#' @param folds Whole number of blocks.
#' @param level Number: the interval's coverage.
#' @inheritParams cross_validate
#' @return A list of class `ggm_forecast`: the `estimate`, `lower` and `upper` for one period, the
#'   `level`, the `weights`, and the held-out `returns`. Multiply by `sqrt(12)` to annualise monthly
#'   returns; `print()` does so where the rows have dates.
#' @examples
#' returns <- as_returns(sp500_prices[, c("date", "AAPL", "JNJ", "JPM", "KO", "PG", "XOM")])
#' forecast_risk(fit_stocks(returns, seed = 1))
#' @export
forecast_risk <- function(fit, ..., folds = 5, level = 0.9, x = NULL,
                          cores = getOption("mc.cores", 2L), progress = interactive()) {
  fit <- with_rows(check_returns_fit(fit), x, "forecast_risk()")
  check_known_arguments(setdiff(dot_names(...), ""), names(formals(portfolio_weights))[-1])
  weights <- portfolio_weights(fit, ...)
  level <- check_fraction(level, "level")
  fold <- assign_folds(folds, fit$data$rows, blocks = TRUE)
  recent <- recent_rows(fit)
  arguments <- refit_arguments(fit)
  arguments[c("half_life", "chains", "warmup", "iter", "max_draws_mb")] <- list(
    Inf, 2L, 150L, 250L, 0
  )
  chosen <- over_folds(
    recent$x, recent$covariates, fold, arguments, weigh_fold, list(limits = list(...)), cores,
    progress
  )
  held <- do.call(rbind, chosen)[fold, , drop = FALSE]
  returns <- rowSums(held * recent$completed)
  squares <- (returns - mean(returns))^2 + rowSums((held * recent$doubt)^2)
  rows <- length(returns)
  estimate <- sqrt(sum(squares) / (rows - 1))
  error <- stats::qt((1 + level) / 2, rows - 1) * forecast_error(squares, fit$settings$half_life)
  structure(
    list(
      estimate = estimate, lower = estimate * exp(-error), upper = estimate * exp(error),
      level = level, weights = weights, returns = returns,
      periods_per_year = label_rate(fit$data$row_names)
    ),
    class = "ggm_forecast"
  )
}

weigh_fold <- function(fit, held) do.call(portfolio_weights, c(list(fit), held$limits))

# The fit's rows at the volatilities that it reports: `x` with its gaps, the same `completed`, the
# sd of each imputed cell (`doubt`), and the `covariates`.
recent_rows <- function(fit) {
  data <- fit$data
  ratios <- report_scale(fit) / data$scale
  covariates <- data$covariates$values
  before <- after <- 0
  if (!is.null(covariates) && is.finite(fit$settings$half_life)) {
    centred <- sweep(covariates, 2, data$covariates$center)
    scaled <- sweep(centred, 2, recent_ratios(centred, fit$settings$half_life), `*`)
    covariates <- sweep(scaled, 2, data$covariates$center, `+`)
    before <- tcrossprod(centred, covariate_effects(fit))
    after <- tcrossprod(scaled, covariate_effects(fit))
  }
  completed <- t((t(completed_rows(fit) - before) - data$center) * ratios + data$center) + after
  cells <- missing_cells(fit)
  list(
    x = replace(completed, cells, NA), completed = completed, covariates = covariates,
    doubt = replace(0 * completed, cells, imputed_values(fit)$sd * ratios[cells[, 2]])
  )
}

# The standard error of the forecast's log. A fold's rows also shape the other folds' weights, which
# up to doubles the variance that independent rows would give. Recent volatilities rest on fewer
# rows.
forecast_error <- function(squares, half_life) {
  rows <- length(squares)
  recency <- 0.5^(seq_len(rows) / half_life)
  lost <- sum(recency^2) / sum(recency)^2 - 1 / rows
  sqrt(max(2, stats::var(squares) / mean(squares)^2) / 4 * (2 / rows + lost))
}

#' @export
print.ggm_forecast <- function(x, ...) {
  line <- function(factor) {
    shown <- paste0(signif(100 * factor * unlist(x[c("estimate", "lower", "upper")]), 3), "%")
    paste0(shown[1], " (", percent(x$level), " interval ", shown[2], " to ", shown[3], ")")
  }
  print_fields(c(
    "Volatility in one period" = line(1),
    Annualised = if (!is.na(x$periods_per_year)) line(sqrt(x$periods_per_year))
  ))
  invisible(x)
}
