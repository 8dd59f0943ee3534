# risk_model() on five years of daily S&P 500 returns against dynamic rivals, for vignette("risk").
# It takes about an hour and a half of one core.
#   Rscript tools/daily-risk.R [daily-risk-100] [daily-risk-300] [risk-coverage] [risk-speed]
source("tools/results.R")
source("tools/rivals.R")
source("tools/dynamic-rivals.R")
source("tools/windows.R")
install_shrinkgraph()

# The realised volatility of each minimum-variance portfolio, and what was forecast for equal
# weights.
judge <- function(covariances, future) {
  c(
    lapply(covariances, function(covariance) sd(future %*% least_variance(covariance))),
    setNames(lapply(covariances, function(x) sqrt(mean(x))), paste0("equal_", names(covariances)))
  )
}

# Rows of zeros, as on holidays, make the window 4% longer. The rows lose their dates.
with_holidays <- function(x, seed) {
  set.seed(seed)
  holidays <- round(0.04 * nrow(x))
  places <- c(seq_len(nrow(x)), runif(holidays, 0, nrow(x) + 1))
  `rownames<-`(rbind(x, matrix(0, holidays, ncol(x)))[order(places), ], NULL)
}

# The rivals have the form that did best on the tuning stocks: asymmetric GARCH with a targeted
# variance and, as the factor, the index. Every fourth window is also run with gaps and holidays.
test_window <- function(window, seed, index) {
  x <- window$past
  horizon <- nrow(window$future)
  market <- index[match(rownames(x), rownames(index))]
  fit <- short_fit(x, seed)
  covariances <- list(
    ours = vcov(risk_model(fit)), unrefreshed = covariance_matrix(fit), qis = qis(x),
    qis_250 = qis(tail(x, 250)), dcc = dcc_nl(x, horizon, TRUE, TRUE),
    factor_dcc = factor_dcc_nl(x, replace(market, is.na(market), 0), horizon, TRUE, TRUE)
  )
  more <- c(gaps = NA, gaps_forecast = NA, holidays_forecast = NA)
  holidays <- short_fit(with_holidays(x, seed), seed)
  if (seed %% 4 == 0) {
    more[] <- c(forecast_with_gaps(window, seed), forecast_risk(holidays)$estimate)
  }
  data.frame(
    p = ncol(x), end = rownames(x)[nrow(x)], equal = sd(rowMeans(window$future)),
    judge(c(covariances, list(holidays = vcov(risk_model(holidays)))), window$future),
    forecast = if (ncol(x) == 100 || seed %% 2 == 0) forecast_risk(fit)$estimate else NA, t(more)
  )
}

daily_risk <- function(p, count) {
  windows <- sp500_windows("long", p, count, from = 1985)
  index <- sp500_returns("day", 1985, 2015, "SP500")
  do.call(rbind, Map(test_window, windows, seq_along(windows), list(index)))
}

# How often the 90% interval of portfolio_risk() holds the truth, on rows whose law never changes:
# that of random bundled stocks, shrunk a little.
risk_coverage <- function() {
  returns <- as_returns(sp500_daily[-2])
  cases <- crossing(n = c(60, 250, 1260), df = c(Inf, 5))
  over_grid(cases, function(case) {
    runs <- sapply(1000 + 1:200, function(seed) {
      set.seed(seed)
      sample <- cov(returns[, sample(ncol(returns), 20)])
      scatter <- 0.8 * sample + 0.2 * diag(diag(sample))
      x <- simulate_ggm(case$n, solve(scatter), case$df)
      fit <- quietly(fit_stocks(x, chains = 1, warmup = 100, iter = 300))
      portfolios <- list(equal = rep(0.05, 20), single = 1:20 == 1, pair = c(1, -1, numeric(18)))
      vapply(portfolios, FUN.VALUE = TRUE, function(weights) {
        truth <- sqrt(sum(weights * scatter %*% weights) / (1 - 2 / case$df))
        abs(mean(quietly(portfolio_risk(fit, weights + 0)) < truth) - 0.5) < 0.45
      })
    })
    data.frame(runs = ncol(runs), t(rowMeans(runs)))
  })
}

# A fit to 1,260 rows takes 21 new ones, or 1,260. There are too few stocks with ten years of
# returns, so some come twice, with noise.
risk_speed <- function() {
  returns <- tail(sp500_returns("day", 2005, 2015), 2520)
  returns <- returns[, colSums(is.na(returns)) == 0]
  set.seed(1)
  copies <- returns[, seq_len(500 - ncol(returns))]
  colnames(copies) <- paste0(colnames(copies), "2")
  returns <- cbind(returns, copies + rnorm(length(copies), sd = 0.01))
  over_grid(crossing(p = c(20, 500)), function(case) {
    fit <- short_fit(returns[1:1260, seq_len(case$p)], 1)
    times <- sapply(c(month = 21, five_years = 1260), function(rows) {
      later <- returns[1260 + seq_len(rows), seq_len(case$p)]
      median(replicate(11, seconds(for (k in 1:5) quietly(risk_model(fit, newdata = later))))) / 5
    })
    data.frame(t(times))
  })
}

run_sections(list(
  "daily-risk-100" = function() daily_risk(100, 200),
  "daily-risk-300" = function() daily_risk(300, 48), "risk-coverage" = risk_coverage,
  "risk-speed" = risk_speed
))
