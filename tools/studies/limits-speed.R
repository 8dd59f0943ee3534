# The time to find weights for 500 stocks under limits.
#   Rscript tools/studies/limits-speed.R
source("tools/studies/shared/results.R")
source("tools/studies/shared/windows.R")
install_shrinkgraph()

limits_speed <- function() {
  returns <- tail(sp500_returns("day", 2015, 2015), 100)
  model <- risk_model(short_fit(returns[, order(colSums(is.na(returns)))[1:500]], 1))
  p <- ncol(vcov(model))
  times <- replicate(5, seconds(portfolio_weights(
    model, lower = -0.01, upper = 0.03, groups = sp500_sectors, group_lower = 0.01,
    group_upper = 0.2, previous = rep(1 / p, p), max_turnover = 0.8
  )))
  data.frame(p, seconds = median(times))
}

run_sections(list("limits-speed" = limits_speed))
