# The time that limits and a long backtest take, for vignette("risk"). Run it on an idle machine.
# The full fits take about a quarter of an hour.
#   Rscript tools/portfolio-speed.R [limits-speed] [backtest-speed] [backtest-full]
source("tools/results.R")
source("tools/windows.R")
install_shrinkgraph()

limits_speed <- function() {
  returns <- quietly(as_returns(sp500_prices[-2]))
  model <- risk_model(short_fit(returns[, order(colSums(is.na(returns)))[1:500]][41:60, ], 1))
  p <- ncol(vcov(model))
  times <- replicate(5, seconds(portfolio_weights(
    model, lower = -0.01, upper = 0.03, groups = sp500_sectors, group_lower = 0.01,
    group_upper = 0.2, previous = rep(1 / p, p), max_turnover = 0.8
  )))
  data.frame(p, seconds = median(times))
}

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
  "limits-speed" = limits_speed, "backtest-speed" = long_run,
  "backtest-full" = function() long_run(iter = "auto", max_draws_mb = 0)
))
