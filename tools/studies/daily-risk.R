# risk_model() on five years of daily S&P 500 returns against dynamic rivals, in about an hour and a
# half of one core.
#   Rscript tools/studies/daily-risk.R [daily-risk-100] [daily-risk-300]
source("tools/studies/shared/results.R")
source("tools/studies/shared/rivals.R")
source("tools/studies/shared/dynamic-rivals.R")
source("tools/studies/shared/windows.R")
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
# variance and, as the factor, the index. Every fourth forecast is also made with gaps or holidays.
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
    forecast = forecast_risk(fit)$estimate, t(more)
  )
}

daily_risk <- function(p, count) {
  windows <- sp500_windows("long", p, count, from = 1985)
  index <- sp500_returns("day", 1985, 2015, "SP500")
  do.call(rbind, Map(test_window, windows, seq_along(windows), list(index)))
}

run_sections(list(
  "daily-risk-100" = function() daily_risk(100, 200),
  "daily-risk-300" = function() daily_risk(300, 48)
))
