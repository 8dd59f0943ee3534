# What lags and subjects cost, on a machine that does nothing else. `spillover-table` checks the
# decomposition against Diebold and Yilmaz (2012). Its --spillovers=FILE has their dates and four
# daily log variances, as in the data set dy2012 of the package ConnectednessApproach.
#   Rscript tools/studies/lag-speed.R [lag-speed] [rolling-speed] [spillover-table]
source("tools/studies/shared/results.R")
source("tools/studies/shared/series.R")
install_shrinkgraph()

# From the difference between a long run and a short one, which leaves out all but the sweeps.
sweep_seconds <- function(x, ...) {
  run <- function(iter) {
    seconds(silently(fit_ggm(x, ..., chains = 1, warmup = 200, iter = iter, max_draws_mb = 0)))
  }
  (run(1700) - run(200)) / 1500
}

# Each ratio is of two fits of 100 variables that are timed one after the other.
lag_speed <- function() {
  omega <- ggm_design("ar2", 100)
  over_grid(data.frame(prior = c("adaptive_lasso", "horseshoe")), function(case) {
    sweep <- function(x, ...) sweep_seconds(x, named_prior(case$prior), ...)
    with_errors(over_seeds(1:5, function(seed) {
      long <- autoregression(2000, random_effects(100), omega)
      rows <- simulate_ggm(2000, omega)
      plain <- sweep(rows[1:200, ])
      lagged <- sweep(long[1:200, ], lags = 1)
      c(
        plain_ms = 1000 * plain, lag = lagged / plain, rows = sweep(long, lags = 1) / lagged,
        subjects = sweep(rows, subject = rep(1:500, 4)) / sweep(rows, subject = rep(1:5, 400))
      )
    }))
  })
}

# 100 windows of 150 weeks, of the log volatilities of 50 of the bundled stocks, on two cores.
rolling_speed <- function() {
  returns <- quietly(as_returns(sp500_daily))
  returns <- returns[1:1245, setdiff(colnames(returns)[colSums(is.na(returns)) == 0], "SP500")]
  volatility <- log(rowsum(returns^2, rep(1:249, each = 5)) / 5 + 1e-6) / 2
  with_errors(over_seeds(1:3, function(seed) {
    x <- volatility[, sample.int(ncol(volatility), 50)]
    time <- seconds(found <- silently(rolling_connectedness(x, 150, seed = seed, cores = 2)))
    c(windows = nrow(found), seconds = time)
  }))
}

# Least squares with 4 lags at a horizon of 10, and then the posterior's total.
spillover_table <- function() {
  x <- as.matrix(read.csv(option("spillovers"))[-1])
  rows <- embed(x, 5)
  squares <- lm.fit(cbind(1, rows[, -(1:4)]), rows[, 1:4])
  omega <- solve(cov(residuals(squares)))
  table <- 100 * shrinkgraph:::core_decompose_variance(
    coef(squares)[-1, ], shrinkgraph:::pack(omega), 10, "auto"
  )
  posterior <- connectedness(silently(fit_ggm(x, prior_auto(), lags = 4, seed = 1)))$total
  data.frame(
    to = colnames(x), `colnames<-`(round(table, 2), colnames(x)),
    total = 100 - mean(diag(table)), posterior = posterior
  )
}

run_sections(list(
  "lag-speed" = lag_speed, "rolling-speed" = rolling_speed, "spillover-table" = spillover_table
))
