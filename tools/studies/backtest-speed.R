# The time of a long backtest on an idle machine, and its volatility beside that of full fits, which
# take a quarter of an hour.
#   Rscript tools/studies/backtest-speed.R [backtest-speed] [backtest-full]
source("tools/studies/shared/results.R")
source("tools/studies/shared/windows.R")
install_shrinkgraph()

# Monthly refits from 1996 to 2015, of 100 stocks that have every return since 1991.
long_run <- function(...) {
  returns <- sp500_returns("day", 1990, 2015)
  returns <- returns[rowMeans(!is.na(returns)) > 0.1, seq_len(ncol(returns)) %% 4 != 0]
  returns <- returns[-seq_len(match("1995-12-29", rownames(returns)) - 1260), ]
  set.seed(1)
  returns <- returns[, sample(which(colSums(is.na(returns)) == 0), 100)]
  time <- seconds(result <- quietly(
    backtest_portfolio(returns, 1260, "month", model = fit_stocks, seed = 1, ...)
  ))
  data.frame(
    refits = length(result$converged), seconds = time, volatility = result$performance$volatility[1]
  )
}

run_sections(list(
  "backtest-speed" = long_run,
  "backtest-full" = function() long_run(iter = "auto", max_draws_mb = 0)
))
