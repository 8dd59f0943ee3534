# Rolling windows of the S&P 500's members of 2015, from the qrmdata package.

# The rows of a window, and those for which its portfolio is held.
panel_rows <- list(month = c(60, 12), week = c(104, 26), day = c(250, 42))

sp500_returns <- function(period, from, to) {
  install_missing(c("qrmdata", "xts"))
  loadNamespace("xts")
  found <- new.env()
  data("SP500_const", package = "qrmdata", envir = found)
  suppressMessages(suppressWarnings(as_returns(found$SP500_const[paste0(from, "/", to)], period)))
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
