#' Backtest portfolios
#'
#' Fits each rolling window of returns, holds the minimum-variance weights over the next `step`
#' rows, and records what they earn. Equal weights, and any covariance estimators and weight rules
#' of your own, run beside the model. The windows run on your [future::plan()], if you have set one.
#'
#' Nothing after a window's last row affects its weights. Every strategy picks from the assets that
#' have a full, varying history in the window. A return that is missing while an asset is held
#' counts as zero, with a warning that names the asset and the date.
#'
#' @section The accounts:
#' Every strategy starts out holding its first weights, at no cost. A period's trades come before
#' its returns, and their amount is the sum of the sizes of the changes from the weights that the
#' last period left. They cost `cost` times that amount, as a share of the portfolio. All results
#' are net of costs. The Sharpe ratio takes the risk-free rate to be zero.
#'
#' `summary()` compares one strategy's volatility with each of the others'. Its intervals come from
#' resampling blocks of consecutive periods, the same ones for all strategies, which allows for calm
#' and turbulent spells.
#'
#' @param returns Table of simple returns, as fractions and oldest first, such as [as_returns()]
#'   gives.
#' @param window Whole number of rows in each fit.
#' @param step Whole number of rows between fits.
#' @param ... For `backtest_portfolio()`, arguments of `model`, such as `prior`. A `market` or
#'   `covariates` is cut to each window, and a `market` column is not held. Otherwise unused.
#' @param estimators Named list of functions, each of which takes a window's matrix of returns and
#'   gives a positive definite covariance matrix, which is matched by name if it has names.
#' @param long_only Flag: forbid short positions to the model and the `estimators`?
#' @param estimate Character vector: `"covariance"`, `"precision"` or both; see
#'   [portfolio_weights()].
#' @param periods_per_year Positive number by which to annualise, or `NULL` to judge it from the
#'   dates. Without either, results are for one period.
#' @param seed Whole number, or `NULL` to let [set.seed()] decide.
#' @param progress Flag: show a progress bar?
#' @param model Function from a window's returns to a `ggm_fit`, such as [fit_stocks()].
#' @param strategies Named list of functions, each of which takes a window's matrix of returns and
#'   gives weights that sum to 1. If those have names, assets that they leave out weigh nothing.
#' @param cost Number: the cost of trading, as a fraction of the amount; 0.001 is 10 basis points.
#' @param rebalance String. `"period"` restores the weights to their targets in every period, and
#'   `"refit"` lets them drift with the returns until the next fit.
#' @param date,date_order As in [as_returns()]. Rows whose dates are out of order, or cannot be
#'   read, are refused; `date = FALSE` takes the rows as they come.
#' @return A list of class `ggm_backtest`:
#' \describe{
#'   \item{`performance`}{A data frame with each `strategy`'s out-of-sample `volatility`; its mean
#'     `turnover`, the sum of absolute changes in target weights at a refit; the `growth` of 1; the
#'     amount really `traded` in a year (or else a period), as a multiple of the portfolio; its
#'     `sharpe` ratio; and its `drawdown`, the largest fall from a peak.}
#'   \item{`returns`, `trades`}{Matrices of periods x strategies.}
#'   \item{`weights`}{For each strategy, a matrix of refits x assets.}
#'   \item{`converged`}{For each refit, whether its chains converged.}
#' }
#' @examples
#' returns <- as_returns(sp500_prices[, c(1, 3:14)])
#' result <- backtest_portfolio(
#'   returns, window = 36, step = 6, model = fit_stocks, estimators = list(sample = cov),
#'   strategies = list(inverse_sd = function(x) proportions(1 / apply(x, 2, sd))),
#'   cost = 0.001, rebalance = "refit", seed = 1
#' )
#' summary(result)
#' plot(result)
#' @export
backtest_portfolio <- function(returns, window, step, ..., estimators = list(), long_only = FALSE,
                               estimate = "covariance", periods_per_year = NULL, seed = NULL,
                               progress = interactive(), model = fit_ggm, strategies = list(),
                               cost = 0, rebalance = c("period", "refit"), date = NULL,
                               date_order = "auto") {
  dated <- read_returns(returns, date, check_order(date_order))
  arguments <- model_arguments(model, ...)
  parts <- split_market(check_simple_returns(dated$x), arguments$market)
  returns <- parts$x
  window <- check_count(window, "window", fewest_rows)
  step <- check_count(step, "step")
  if (window > nrow(returns) - 2) {
    refuse("window", paste("at least 2 under the", nrow(returns), "rows of `returns`"), window)
  }
  if (!is_number(cost) || cost < 0 || cost >= 0.1) {
    refuse("cost", "a fraction from 0 to under 0.1, such as 0.001 for 10 basis points", cost)
  }
  terms <- list(
    window = window, step = step, long_only = check_flag(long_only, "long_only"), cost = cost,
    rebalance = check_choice(rebalance, "rebalance", c("period", "refit")),
    periods_per_year = open_rate(dated)
  )
  if (!is.null(periods_per_year)) {
    terms$periods_per_year <- check_positive(periods_per_year, "periods_per_year")
  }
  shared <- list(model = model, estimates = name_estimates(estimate), long_only = terms$long_only)
  taken <- c(names(shared$estimates), "equal")
  shared$estimators <- check_rivals(estimators, "estimators", taken)
  shared$strategies <- check_rivals(strategies, "strategies", c(taken, names(estimators)))

  arguments$market <- parts$market
  if (!is.null(arguments$zeros)) arguments$zeros <- zero_matrix(arguments$zeros, colnames(returns))
  if (!is.null(arguments$covariates)) {
    arguments$covariates <- list2DF(covariate_columns(arguments$covariates, nrow(returns)))
  }
  ends <- seq(window, nrow(returns) - 1, by = step)
  inputs <- Map(ends, task_seeds(seed, length(ends)), f = function(end, seed) {
    rows <- end - window + seq_len(window)
    by_row <- intersect(c("market", "covariates"), names(arguments))
    arguments[by_row] <- lapply(arguments[by_row], function(table) table[rows, , drop = FALSE])
    c(shared, list(x = returns[rows, ], seed = seed, arguments = arguments))
  })
  functions <- shared[c("model", "estimators", "strategies")]
  refits <- map_tasks(inputs, weigh_window, "Backtest", progress, functions)
  note_closed_windows(returns, ends, refits)
  result <- settle_backtest(returns, ends, refits, terms)
  warn_of_unconverged_fits(result$converged)
  result
}

check_simple_returns <- function(returns) {
  impossible <- colSums(returns < -1, na.rm = TRUE) > 0
  if (any(impossible)) {
    abort(
      "`returns` has losses beyond 100% in ", name_columns(colnames(returns)[impossible]),
      ". Give simple returns as fractions, not percentages, with NA for missing ones."
    )
  }
  returns
}

# Filled holidays add rows to the year that the calendar does not count.
open_rate <- function(dated) {
  shut <- find_idle(dated$x)$closed & rowSums(dated$x != 0, na.rm = TRUE) == 0
  rate <- if (any(shut)) label_rate(rownames(dated$x)[!shut]) / mean(!shut)
  if (is_number(rate)) rate else dated$per_year
}

note_closed_windows <- function(returns, ends, refits) {
  rows <- unlist(Map(function(end, refit) end + 1 - which(!rev(refit$open)), ends, refits))
  if (length(rows) > 0) note_left_closed(returns, seq_len(nrow(returns)) %in% rows, "The fits left")
}
