#' Backtest portfolios
#'
#' Fits each rolling window of returns, holds the minimum-variance weights over the next `step`
#' rows, and records what they earn. Equal weights, and any covariance estimators and weight rules
#' of your own, run beside the model. The windows run on your cores, or on your [future::plan()].
#'
#' Nothing after a window's last row affects its weights. Every strategy picks from the assets that
#' were listed when the window began, that lack at most a tenth of its returns, and whose prices
#' have not stopped. So a stock joins once it has been listed for a whole window, and is sold at
#' the first refit after it is delisted. A message names any that a window leaves out. The model
#' imputes gaps, and the other strategies see them as zeros. A return that is missing while an asset
#' is held counts as zero, with a warning that names the asset and the date. Closed days (see
#' [as_returns()]) and empty rows are left out of the windows, but the model keeps the assets that
#' traded on them. A warning that several windows raise is given once.
#'
#' @section Speed:
#' A window needs only a posterior mean. So [fit_ggm()] and [fit_stocks()] run one chain of 60 + 100
#' sweeps, or up to 400 kept ones where rows are few, and as many windows at a time as there are
#' `cores`. If the median diagonal entry then has an R-hat above 1.1 or under 10 effective draws,
#' the window gets a full fit. Give any of `chains`, `warmup`, `iter` or `sampler` for full fits
#' throughout. The result does not depend on the cores or the plan.
#'
#' @section Limits:
#' `limits` bind the model and the `estimators` alike, and not equal weights or your `strategies`.
#' They may name any asset of `returns`. A `benchmark` is spread over the assets of each window.
#' It may be the model's `market`, which the `estimators` then get as a last column too.
#' `max_turnover` holds at each refit: from the last targets under `rebalance = "period"`, and from
#' the drifted weights under `"refit"`. The first weights are free of it, unless you give
#' `previous`. Where a delisting or another limit forces more trading, a warning says when.
#'
#' @section Forecasts:
#' At each refit, every strategy's volatility and [value_at_risk()] for one period are forecast from
#' its own covariance matrix, or from the model's if it has none, and kept until the next refit. An
#' optimiser's own forecast is too low, by as much as the `ratio` shows; [forecast_risk()] allows
#' for that, but is too slow to run in each window.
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
#' @param returns Table of returns, as fractions and oldest first, such as [as_returns()] gives.
#'   Gross returns (1 + r) are refused.
#' @param window Whole number of rows in each fit.
#' @param step Whole number of rows between fits; or `"week"`, `"month"`, `"quarter"` or `"year"`,
#'   to choose weights after the last row of each.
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
#'   gives weights that sum to 1. If those have names, assets that they leave out weigh nothing, and
#'   `cash` earns nothing.
#' @param cost Number: the cost of trading, as a fraction of the amount; 0.001 is 10 basis points.
#' @param rebalance String. `"period"` restores the weights to their targets in every period, and
#'   `"refit"` lets them drift with the returns until the next fit.
#' @param date,date_order As in [as_returns()]. Rows whose dates are out of order, or cannot be
#'   read, are refused; `date = FALSE` takes the rows as they come.
#' @param limits Named list of the limits that [portfolio_weights()] takes.
#' @param type String: whether `returns`, and any `market`, are simple or logarithmic. The latter
#'   are made simple before anything else. Their values cannot tell the two apart, so say which
#'   they are.
#' @return A list of class `ggm_backtest`:
#' \describe{
#'   \item{`performance`}{A data frame with each `strategy`'s out-of-sample `volatility`; its mean
#'     `turnover`, the sum of absolute changes in target weights at a refit; the `growth` of 1; the
#'     amount really `traded` in a year (or else a period), as a multiple of the portfolio; its
#'     `sharpe` ratio; and its `drawdown`, the largest fall from a peak. With a `benchmark` among
#'     the `limits`, it has the `tracking_error` too.}
#'   \item{`returns`, `trades`}{Matrices of periods x strategies.}
#'   \item{`weights`}{For each strategy, a matrix of refits x assets.}
#'   \item{`converged`}{For each refit, whether its chains converged, or its short run settled.}
#'   \item{`forecasts`}{A data frame with each `strategy`'s `ratio` of realised to forecast
#'     volatility, before costs; the shares of periods that exceeded its 95% and 99% value at risk
#'     (`breaches_95`, `breaches_99`); and the p-values of Kupiec's test that those shares are right
#'     (`kupiec_95`, `kupiec_99`). `summary()` prints it.}
#'   \item{`value_at_risk`}{Those limits, as a matrix of periods x strategies for each level.}
#' }
#' @seealso [portfolio_weights()], `vignette("risk")`
#' @concept out-of-sample
#' @concept walk-forward
#' @concept Kupiec test
#' @concept transaction costs
#' @concept tracking error
#' @examples
#' returns <- as_returns(sp500_prices[, c(1, 3:14)])
#' result <- backtest_portfolio(
#'   returns, window = 36, step = 6, model = fit_stocks, estimators = list(sample = cov),
#'   strategies = list(inverse_sd = function(x) proportions(1 / apply(x, 2, sd))),
#'   cost = 0.001, rebalance = "refit", seed = 1
#' )
#' summary(result)
#' plot(result)
#' @order 1
#' @export
backtest_portfolio <- function(returns, window, step, ..., estimators = list(), long_only = FALSE,
                               estimate = "covariance", periods_per_year = NULL, seed = NULL,
                               progress = interactive(), model = fit_ggm, strategies = list(),
                               cost = 0, rebalance = c("period", "refit"), date = NULL,
                               date_order = c("auto", "dmy", "mdy", "ymd"), limits = list(),
                               type = c("simple", "log")) {
  model <- read_model(model, ...)
  arguments <- model$arguments
  dated <- read_returns(returns, date, check_order(date_order), arguments = arguments["covariates"])
  colnames(dated$x) <- distinct_assets(colnames(dated$x))
  parts <- split_market(dated, arguments$market)
  parts <- Map(simple_returns, parts, list(type), c("returns", "market")[seq_along(parts)])
  warn_of_units(parts, dated$timeline)
  returns <- parts$x
  resting <- resting_columns(returns)
  if (any(resting)) returns[weekend_rows(rownames(returns)), resting] <- 0
  window <- check_count(window, "window", fewest_rows)
  if (window > nrow(returns) - 2) {
    refuse("window", paste("at least 2 under the", nrow(returns), "rows of `returns`"), window)
  }
  step <- check_step(step)
  ends <- window_ends(window, step, nrow(returns), dated$timeline$local)
  if (!is_number(cost) || cost < 0 || cost >= 0.1) {
    refuse("cost", "a fraction from 0 to under 0.1, such as 0.001 for 10 basis points", cost)
  }
  limits <- backtest_limits(limits, long_only, colnames(returns), colnames(parts$market))
  shut <- shut_rows(returns)
  terms <- list(
    window = window, step = step, long_only = limits$long_only, cost = cost,
    rebalance = check_choice(rebalance, "rebalance", c("period", "refit")),
    periods_per_year = open_rate(dated, shut), limits = limits
  )
  if (!is.null(periods_per_year)) {
    terms$periods_per_year <- check_positive(periods_per_year, "periods_per_year")
  }
  shared <- list(
    returns = returns, window = window, model = model, estimates = name_estimates(estimate),
    limits = limits, data = returns_data(returns, dated, arguments, parts$market, needed = !shut),
    listings = apply(!is.na(returns), 2, which.max)
  )
  if (is.null(model$user)) {
    shared$model$settings$prior <- read_prior(model$settings$prior, shared$data)
  }
  taken <- c(names(shared$estimates), "equal")
  shared$estimators <- check_rivals(estimators, "estimators", taken)
  shared$strategies <- check_rivals(strategies, "strategies", c(taken, names(estimators)))

  refits <- once_each({
    if (is.null(model$user)) remark_on_returns(shared$data, !shut)
    functions <- c(model$user, estimators, strategies)
    found <- map_windows(
      ends, seed, model$batch, study_windows, shared, "Backtest", progress, functions
    )
    in_turn <- is.finite(limits$max_turnover)
    if (in_turn) weigh_in_turn(found, ends, shared, terms$rebalance) else found
  })
  closed <- seq_len(nrow(returns)) %in% unlist(lapply(refits, `[[`, "closed"))
  note_closed(returns, closed, "The fits left out the zeros of %s that look closed: %s.")
  warn_of_forced_trades(vapply(refits, `[[`, TRUE, "beyond"), rownames(returns)[ends])
  result <- settle_backtest(returns, ends, refits, terms, shut, parts$market)
  note_unused_assets(refits, colnames(returns))
  warn_of_unconverged_fits(result$converged)
  result
}

note_unused_assets <- function(refits, assets) {
  counts <- length(refits) - table(factor(unlist(lapply(refits, `[[`, "assets")), assets))
  if (all(counts == 0)) return(invisible())
  inform(
    "left_out", "Left out of some of the ", counted(length(refits), "window"), ", for too few ",
    "returns or a price that had stopped: ",
    enumerate(paste0(quoted(names(counts)), " (", counts, ")")[counts > 0]), "."
  )
}
