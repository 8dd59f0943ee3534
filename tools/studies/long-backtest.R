# fit_stocks() and forecast_risk() on twenty years of S&P 500 stocks, in about an hour of one core.
#   Rscript tools/studies/long-backtest.R
source("tools/studies/shared/results.R")
source("tools/studies/shared/rivals.R")
source("tools/studies/shared/windows.R")
install_missing("glassoFast")
install_shrinkgraph()

# Each stock's root mean square under a half-life of a quarter of the rows, over its plain one.
at_recent <- function(covariance, x) {
  squares <- scale(x, scale = FALSE)^2
  weights <- proportions(0.5^(4 * rev(seq_len(nrow(x))) / nrow(x)))
  covariance * tcrossprod(sqrt(colSums(squares * weights) / colMeans(squares)))
}

# The out-of-sample volatility of each portfolio in one window, and what was predicted for ours.
test_window <- function(window, seed) {
  x <- window$past
  fit <- suppressWarnings(fit_stocks(x, seed = seed))
  default <- suppressWarnings(fit_ggm(x, chains = 2, warmup = 250, iter = 500, seed = seed))
  rivals <- list(qis = qis(x), glasso = glasso_cv(x), halfway = halfway(x))
  recent <- setNames(lapply(rivals, at_recent, x), paste0(names(rivals), "_recent"))
  weights <- c(
    list(ours = portfolio_weights(fit), default = portfolio_weights(default)),
    lapply(c(list(unrefreshed = covariance_matrix(fit)), rivals, recent), least_variance)
  )
  data.frame(
    period = window$period, p = ncol(x), end = rownames(x)[nrow(x)],
    lapply(weights, function(w) sd(window$future %*% w)), forecast = forecast_risk(fit)$estimate,
    posterior = sqrt(drop(weights$ours %*% vcov(risk_model(fit)) %*% weights$ours)),
    t(forecast_with_gaps(window, seed)),
    converged = convergence(fit)$converged
  )
}

long_backtest <- function() {
  panels <- data.frame(
    period = c("month", "week", "day"), p = rep(c(100, 300), each = 3),
    count = c(16, 30, 44, 6, 7, 8)
  )
  windows <- do.call(
    c, Map(sp500_windows, panels$period, panels$p, panels$count, USE.NAMES = FALSE)
  )
  do.call(rbind, Map(test_window, windows, seq_along(windows)))
}

run_sections(list("long-backtest" = long_backtest))
