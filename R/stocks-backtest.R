#' Backtest minimum-variance portfolios
#'
#' Fits each rolling window of returns, holds the weights over the next `step` rows, and records
#' what they earn. Equal weights and any covariance estimators of your own run beside the model. The
#' windows run on your [future::plan()], if you have set one.
#'
#' Nothing after a window's last row affects its weights. Every strategy picks from the assets that
#' have a full, varying history in the window. A return that is missing while an asset is held
#' counts as zero, with a warning that names the asset and the date. Weights are restored to their
#' targets each period, and there are no trading costs.
#'
#' @param returns Table of simple returns, as fractions and oldest first, such as [as_returns()]
#'   gives.
#' @param window Whole number of rows in each fit.
#' @param step Whole number of rows between fits.
#' @param ... For `backtest_portfolio()`, arguments of [fit_ggm()], such as `prior`. Otherwise
#'   unused.
#' @param estimators Named list of functions, each of which takes a window's matrix of returns and
#'   gives a positive definite covariance matrix, which is matched by name if it has names.
#' @param long_only Flag: forbid short positions?
#' @param estimate Character vector: `"covariance"`, `"precision"` or both; see
#'   [portfolio_weights()].
#' @param periods_per_year Positive number by which to annualise, or `NULL` to judge it from the
#'   dates. Without either, results are for one period.
#' @param seed Whole number, or `NULL` to let [set.seed()] decide.
#' @param progress Flag: show a progress bar?
#' @param date,date_order As in [as_returns()]. Rows whose dates are out of order, or cannot be
#'   read, are refused; `date = FALSE` takes the rows as they come.
#' @return A list of class `ggm_backtest`:
#' \describe{
#'   \item{`performance`}{A data frame with each `strategy`'s out-of-sample `volatility`, its mean
#'     `turnover` (the sum of absolute changes in target weights at a refit) and the `growth` of 1.}
#'   \item{`returns`}{A matrix of periods x strategies.}
#'   \item{`weights`}{For each strategy, a matrix of refits x assets.}
#'   \item{`converged`}{For each refit, whether its chains converged.}
#' }
#' @examples
#' returns <- as_returns(sp500_prices[, c(1, 3:14)])
#' result <- backtest_portfolio(
#'   returns, window = 36, step = 6, prior = prior_horseshoe(), estimators = list(sample = cov),
#'   seed = 1
#' )
#' result
#' plot(result)
#' @export
backtest_portfolio <- function(returns, window, step, ..., estimators = list(), long_only = FALSE,
                               estimate = "covariance", periods_per_year = NULL, seed = NULL,
                               progress = interactive(), date = NULL, date_order = "auto") {
  dated <- read_returns(returns, date, check_order(date_order))
  returns <- check_simple_returns(dated$x)
  window <- check_count(window, "window", fewest_rows)
  step <- check_count(step, "step")
  if (window > nrow(returns) - 2) {
    refuse("window", paste("at least 2 under the", nrow(returns), "rows of `returns`"), window)
  }
  shared <- list(
    arguments = task_fit_arguments("init", ...), estimates = name_estimates(estimate),
    long_only = check_long_only(long_only)
  )
  shared$estimators <- check_estimators(estimators, c(names(shared$estimates), "equal"))
  per_year <- dated$per_year
  if (!is.null(periods_per_year)) per_year <- check_positive(periods_per_year, "periods_per_year")

  ends <- seq(window, nrow(returns) - 1, by = step)
  inputs <- Map(
    function(end, seed) c(shared, list(x = returns[end - window + seq_len(window), ], seed = seed)),
    ends, task_seeds(seed, length(ends))
  )
  refits <- map_tasks(inputs, weigh_window, "Backtest", progress, functions = shared$estimators)
  result <- settle_backtest(returns, ends, refits, per_year)
  result[c("window", "step", "long_only")] <- list(window, step, shared$long_only)
  if (!all(result$converged)) {
    warn(
      "The chains did not converge in ", sum(!result$converged), " of ",
      counted(length(ends), "fit"),
      ". Raise `iter` and `warmup`.",
      class = "shrinkgraph_convergence_warning"
    )
  }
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

name_estimates <- function(estimate) {
  strategies <- c(covariance = "shrinkgraph", precision = "shrinkgraph_precision")
  estimate <- check_choices(estimate, "estimate", names(strategies))
  stats::setNames(estimate, strategies[estimate])
}

check_estimators <- function(estimators, taken) {
  labels <- c(taken, names(estimators))
  named <- length(labels) == length(taken) + length(estimators) && all(nzchar(labels))
  if (!is.list(estimators) || !all(vapply(estimators, is.function, TRUE)) || !named) {
    refuse("estimators", "a named list of functions, as in list(sample = cov)", estimators)
  }
  if (anyDuplicated(labels)) {
    abort("The name ", quoted(labels[duplicated(labels)][1]), " in `estimators` is taken.")
  }
  estimators
}

# One refit: a matrix of assets x strategies, and whether the chains converged.
weigh_window <- function(input) {
  span <- paste("the window that ends at", rownames(input$x)[nrow(input$x)])
  eligible <- apply(input$x, 2, function(x) !anyNA(x) && !is_constant(x))
  if (sum(eligible) < 2) {
    abort("Fewer than 2 assets have a full history in ", span, ". Drop empty rows of `returns`.")
  }
  x <- input$x[, eligible]
  fit <- fit_quietly(x, replace(input$arguments, "seed", input$seed))
  rival <- function(estimator, name) {
    check_not_cancelled()
    tryCatch(
      {
        covariance <- check_positive_definite(with_seed(input$seed, estimator(x)), "its result")
        if (nrow(covariance) != ncol(x)) refuse("its result", paste(ncol(x), "wide"), covariance)
        minimum_variance(match_assets(covariance, colnames(x)), input$long_only)
      },
      error = function(e) {
        abort("The estimator ", quoted(name), " failed on ", span, ": ", conditionMessage(e))
      }
    )
  }
  chosen <- do.call(cbind, c(
    lapply(input$estimates, portfolio_weights, fit = fit, long_only = input$long_only),
    list(equal = 1 / ncol(x)), Map(rival, input$estimators, names(input$estimators))
  ))
  weights <- matrix(0, length(eligible), ncol(chosen))
  dimnames(weights) <- list(colnames(input$x), colnames(chosen))
  weights[eligible, ] <- chosen
  list(weights = weights, converged = length(convergence_problems(fit)) == 0)
}

# data.frame() respells names, and names that have nothing to do with the assets say nothing.
match_assets <- function(covariance, assets) {
  given <- if (is.null(colnames(covariance))) rownames(covariance) else colnames(covariance)
  if (setequal(given, make.names(assets))) assets <- make.names(assets)
  if (any(given %in% assets)) match_names(given, assets, "its result")
  order_by_name(covariance, assets, "its result")
}

# Returns how many there are. A missing return may hide a delisting, and so a large loss.
warn_of_missing_returns <- function(unknown) {
  cells <- which(unknown, arr.ind = TRUE)
  if (nrow(cells) == 0) return(0L)
  first <- cells[!duplicated(cells[, 2]), , drop = FALSE]
  warn(
    "The backtest counts ", counted(nrow(cells), "missing return"), " on held assets as zero, ",
    "starting with ",
    enumerate(paste(quoted(colnames(unknown)[first[, 2]]), "on", rownames(unknown)[first[, 1]])),
    ". Any gain or loss there is left out: fill in the returns if you know them.",
    class = "shrinkgraph_missing_return_warning"
  )
  nrow(cells)
}

settle_backtest <- function(returns, ends, refits, per_year) {
  strategies <- colnames(refits[[1]]$weights)
  weights <- lapply(stats::setNames(nm = strategies), function(strategy) {
    targets <- t(vapply(refits, function(refit) refit$weights[, strategy], returns[1, ]))
    rownames(targets) <- rownames(returns)[ends]
    targets
  })
  periods <- (ends[1] + 1):nrow(returns)
  refit <- findInterval(periods - 1, ends)
  realised <- returns[periods, ]
  unknown <- warn_of_missing_returns(is.na(realised) & weights$equal[refit, ] > 0)
  realised[is.na(realised)] <- 0
  earned <- vapply(weights, function(w) rowSums(realised * w[refit, ]), realised[, 1])
  turnover <- function(w) if (nrow(w) > 1) mean(rowSums(abs(diff(w)))) else NA_real_
  performance <- data.frame(
    strategy = strategies,
    volatility = apply(earned, 2, stats::sd) * sqrt(if (is.na(per_year)) 1 else per_year),
    turnover = vapply(weights, turnover, numeric(1)), growth = apply(1 + earned, 2, prod),
    row.names = NULL
  )
  structure(
    list(
      performance = performance, returns = earned, weights = weights,
      converged = vapply(refits, `[[`, TRUE, "converged"), missing_returns = unknown,
      periods_per_year = per_year
    ),
    class = "ggm_backtest"
  )
}
