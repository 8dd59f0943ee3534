# Rolling windows of the S&P 500's members of 2015, from the qrmdata package.

# The rows of a window, and those for which its portfolio is held.
panel_rows <- list(month = c(60, 12), week = c(104, 26), day = c(250, 42), long = c(1260, 21))

sp500_returns <- function(period, from, to, table = "SP500_const") {
  install_missing(c("qrmdata", "xts"))
  loadNamespace("xts")
  found <- new.env()
  data(list = table, package = "qrmdata", envir = found)
  prices <- found[[table]][paste0(from, "/", to)]
  suppressMessages(suppressWarnings(as_returns(prices, if (period == "long") "day" else period)))
}

# `count` evenly spaced windows, each of `p` random stocks that have all its rows and trade freely.
# Every fourth stock is kept for `tuning`, and the others for the final test. The windows start once
# there are enough stocks.
sp500_windows <- function(period, p, count, tuning = FALSE, from = 1995, to = 2015) {
  returns <- sp500_returns(period, from, to)
  returns <- returns[rowMeans(!is.na(returns)) > 0.1, (seq_len(ncol(returns)) %% 4 == 0) == tuning]
  rows <- panel_rows[[period]]
  window <- function(end) {
    x <- returns[(end - rows[1] + 1):(end + rows[2]), ]
    x[, colSums(is.na(x)) == 0 & colMeans(x[seq_len(rows[1]), ] == 0) < 0.35]
  }
  last <- nrow(returns) - rows[2]
  first <- Find(function(end) ncol(window(end)) >= p, seq(rows[1], last, by = rows[2] %/% 4))
  set.seed(p)
  lapply(round(seq(first, last, length.out = count)), function(end) {
    x <- window(end)
    x <- x[, sample.int(ncol(x), min(p, ncol(x)))]
    list(period = period, past = x[seq_len(rows[1]), ], future = x[-seq_len(rows[1]), ])
  })
}

least_variance <- function(covariance) proportions(solve(covariance, rep(1, ncol(covariance))))

# Two short chains, since the studies need only posterior means.
short_fit <- function(x, seed) {
  suppressMessages(suppressWarnings(
    fit_stocks(x, chains = 2, warmup = 100, iter = 150, seed = seed, max_draws_mb = 0)
  ))
}

# The realised volatility of the minimum-variance portfolio, and its forecast, from a window that
# has lost 30% of its cells.
forecast_with_gaps <- function(window, seed) {
  set.seed(seed)
  x <- replace(window$past, runif(length(window$past)) < 0.3, NA)
  forecast <- forecast_risk(short_fit(x, seed))
  realised <- sd(window$future[, names(forecast$weights)] %*% forecast$weights)
  c(gaps = realised, gaps_forecast = forecast$estimate)
}
