#' @rdname backtest_portfolio
#' @param x A `ggm_backtest`.
#' @export
print.ggm_backtest <- function(x, ...) {
  periods <- rownames(x$returns)
  mean_worth <- worth_of(x$weights[[1]] / nrow(x$weights[[1]]))
  print_fields(c(
    Backtest = paste0(
      if (x$long_only) "long-only ", "minimum ",
      if (is.null(x$limits$benchmark)) "variance" else "tracking error", " among ",
      counted(ncol(x$weights$equal), "asset")
    ),
    Fits = paste0(
      length(x$converged), " windows of ", x$window, " rows, every ", x$step, "; ",
      sum(x$converged), " converged"
    ),
    Tested = paste0(counted(length(periods), "period"), ", ", periods[1], " to ", rev(periods)[1]),
    Limits = describe_limits(x$limits),
    Gaps = if (x$missing_returns > 0) {
      paste(counted(x$missing_returns, "missing return"), "counted as zero")
    },
    Trading = if (!is.null(x$rebalance)) {
      paste0(
        if (x$rebalance == "period") "in every period" else "at each refit", ", at ",
        if (x$cost > 0) paste(signif(1e4 * x$cost, 3), "basis points") else "no cost"
      )
    },
    Positions = paste0(describe_worth(mean_worth), ", on average for ", names(x$weights)[1]),
    Figures = volatility_unit(x)
  ))
  cat("\n")
  print(x$performance, digits = 3, row.names = FALSE)
  invisible(x)
}

describe_limits <- function(limits) {
  binding <- Filter(
    function(x) is.numeric(x) && any(is.finite(x)), limits[names(limits) != "previous"]
  )
  if (length(binding) > 0) toString(names(binding))
}

volatility_unit <- function(backtest) {
  if (is.na(backtest$periods_per_year)) "for one period" else "annualised"
}

#' @rdname backtest_portfolio
#' @param object A `ggm_backtest`.
#' @param strategy String: the strategy to compare with the others. By default it is the model's.
#' @param level Number: the intervals' coverage.
#' @param block Whole number of periods in a block, or `NULL` for about the cube root of their
#'   number.
#' @return `summary()` gives a data frame with a row for each other `strategy`: the `difference` in
#'   volatility, which is negative where the chosen one is less volatile, and its `lower` and
#'   `upper` limits.
#' @export
summary.ggm_backtest <- function(object, strategy = colnames(object$returns)[1], level = 0.9,
                                 block = NULL, ...) {
  check_no_dots(...)
  returns <- object$returns
  n <- nrow(returns)
  own <- match(check_choice(strategy, "strategy", colnames(returns)), colnames(returns))
  tails <- tail_probabilities(check_fraction(level, "level"))
  block <- if (is.null(block)) min(ceiling(n^(1 / 3)), n %/% 2) else check_count(block, "block")
  if (block > n / 2) refuse("block", paste("at most half the", n, "periods"), block)
  differences <- function(rows) {
    volatility <- sqrt(colSums(scale(returns[rows, ], scale = FALSE)^2) / (n - 1))
    (volatility[own] - volatility[-own]) * sqrt(annual_factor(object$periods_per_year))
  }
  # Blocks wrap round the end, so that every period is drawn equally often.
  resample <- function() {
    (c(outer(seq_len(block), sample.int(n, ceiling(n / block), TRUE), `+`)) %% n + 1)[seq_len(n)]
  }
  draws <- with_seed(1, replicate(2000, differences(resample())))
  limits <- core_column_quantiles(t(matrix(draws, ncol = 2000)), tails)
  structure(
    data.frame(
      strategy = colnames(returns)[-own], difference = unname(differences(seq_len(n))),
      lower = limits[, 1], upper = limits[, 2]
    ),
    backtest = object, chosen = colnames(returns)[own], level = level, block = block,
    class = c("summary.ggm_backtest", "data.frame")
  )
}

#' @export
print.summary.ggm_backtest <- function(x, ...) {
  if (!is.null(attr(x, "backtest"))) {
    print(attr(x, "backtest"))
    print_forecasts(attr(x, "backtest")$forecasts)
    cat(
      "\nVolatility of ", attr(x, "chosen"), " minus each other's, with ",
      percent(attr(x, "level")), " intervals (blocks of ", attr(x, "block"), "):\n",
      sep = ""
    )
  }
  print(as.data.frame(x), digits = 2, row.names = FALSE)
  invisible(x)
}

print_forecasts <- function(forecasts) {
  if (is.null(forecasts)) return(invisible())
  cat("\nRealised over predicted volatility, and breaches of the value at risk (Kupiec's test):\n")
  breaches <- lapply(100 * backtest_levels, function(level) {
    found <- forecasts[paste0(c("breaches_", "kupiec_"), level)]
    chance <- ifelse(found[[2]] < 0.001, "p < 0.001", sprintf("p = %.3f", found[[2]]))
    sprintf("%.1f%% (%s)", 100 * found[[1]], chance)
  })
  names(breaches) <- paste(percent(backtest_levels), "limit")
  print(data.frame(forecasts[1:2], breaches, check.names = FALSE), digits = 3, row.names = FALSE)
}

# What a figure for one period is multiplied by.
annual_factor <- function(per_year) if (is.na(per_year)) 1 else per_year

#' @rdname backtest_portfolio
#' @return `as.data.frame()` gives the `performance`.
#' @export
as.data.frame.ggm_backtest <- function(x, ...) x$performance
