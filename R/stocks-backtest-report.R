#' @rdname backtest_portfolio
#' @param x A `ggm_backtest`.
#' @export
print.ggm_backtest <- function(x, ...) {
  periods <- rownames(x$returns)
  print_fields(c(
    Backtest = paste0(
      if (x$long_only) "long-only ", "minimum variance among ",
      counted(ncol(x$weights$equal), "asset")
    ),
    Fits = paste0(
      length(x$converged), " windows of ", x$window, " rows, every ", x$step, "; ",
      sum(x$converged), " converged"
    ),
    Tested = paste0(counted(length(periods), "period"), ", ", periods[1], " to ", rev(periods)[1]),
    Gaps = if (x$missing_returns > 0) {
      paste(counted(x$missing_returns, "missing return"), "counted as zero")
    },
    Volatility = volatility_unit(x)
  ))
  cat("\n")
  print(x$performance, digits = 3, row.names = FALSE)
  invisible(x)
}

volatility_unit <- function(backtest) {
  if (is.na(backtest$periods_per_year)) "for one period" else "annualised"
}
