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
# A window with fewer takes them all.
sp500_windows <- function(period, from, to, p, count, seed) {
  returns <- sp500_returns(period, from, to)
  returns <- returns[rowMeans(!is.na(returns)) > 0.1, ]
  rows <- panel_rows[[period]]
  ends <- round(seq(rows[1], nrow(returns) - rows[2], length.out = count))
  set.seed(seed)
  lapply(ends, function(end) {
    x <- returns[(end - rows[1] + 1):(end + rows[2]), ]
    usable <- which(colSums(is.na(x)) == 0 & colMeans(x[seq_len(rows[1]), ] == 0) < 0.35)
    x <- x[, usable[sample.int(length(usable), min(p, length(usable)))]]
    list(period = period, past = x[seq_len(rows[1]), ], future = x[-seq_len(rows[1]), ])
  })
}
