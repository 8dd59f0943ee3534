# fit_stocks() and forecast_risk() on twenty years of S&P 500 stocks, for vignette("stocks"). It
# takes about 40 minutes of one core.
#   Rscript tools/long-backtest.R [long-backtest] [forecast-coverage]
source("tools/results.R")
source("tools/rivals.R")
source("tools/windows.R")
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
    period = names(panel_rows), p = rep(c(100, 300), each = 3), count = c(16, 30, 44, 6, 7, 8)
  )
  windows <- do.call(
    c, Map(sp500_windows, panels$period, panels$p, panels$count, USE.NAMES = FALSE)
  )
  do.call(rbind, Map(test_window, windows, seq_along(windows)))
}

# Gaussian and Student-t rows from the covariance of random bundled stocks, shrunk a little.
forecast_coverage <- function() {
  returns <- as_returns(sp500_prices[-2]) |> suppressWarnings()
  returns <- returns[, colSums(is.na(returns)) == 0]
  cases <- data.frame(p = c(20, 50, 80), n = c(120, 104, 60), df = c(Inf, 6, Inf))
  over_grid(cases, function(case) {
    runs <- sapply(100 + 1:40, function(seed) {
      set.seed(seed)
      sample <- cov(returns[, sample(ncol(returns), case$p)])
      scatter <- 0.7 * sample + 0.3 * diag(diag(sample))
      x <- simulate_ggm(case$n, solve(scatter), case$df)
      forecast <- forecast_risk(quietly(fit_stocks(x, chains = 2, warmup = 150, iter = 300)))
      truth <- sqrt(drop(forecast$weights %*% scatter %*% forecast$weights) / (1 - 2 / case$df))
      c(forecast$lower < truth && truth < forecast$upper, log(truth / forecast$estimate))
    })
    data.frame(runs = ncol(runs), coverage = mean(runs[1, ]), ratio = exp(mean(runs[2, ])))
  })
}

run_sections(list("long-backtest" = long_backtest, "forecast-coverage" = forecast_coverage))
