# How often the interval of forecast_risk() holds the truth.
#   Rscript tools/studies/forecast-coverage.R
source("tools/studies/shared/results.R")
install_shrinkgraph()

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

run_sections(list("forecast-coverage" = forecast_coverage))
