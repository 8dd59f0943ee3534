# Books of several asset classes, from the series in US dollars of the qrmdata package.

asset_classes <- list(
  equities = c("SP500", "NASDAQ", "DJ"), commodities = c("GOLD", "OIL_Brent"),
  currencies = paste0(c("CAD", "CHF", "EUR", "GBP", "JPY"), "_USD"),
  bonds = paste0("BOND", c(2, 5, 10, 20))
)

# Daily returns on the days of the New York Stock Exchange. A market that was shut keeps its last
# price. A bond is a zero-coupon Treasury of constant maturity m, whose price is exp(-m yield).
dollar_returns <- function() {
  install_missing(c("qrmdata", "xts"))
  loadNamespace("xts")
  found <- new.env()
  quoted <- unlist(asset_classes[1:3], use.names = FALSE)
  data(list = c(quoted, "ZCB_USD"), package = "qrmdata", envir = found)
  days <- zoo::index(found$SP500["1987-06/2015"])
  on_days <- function(series) {
    series <- series[!is.na(series)]
    c(NA, as.numeric(series))[1 + findInterval(days, zoo::index(series))]
  }
  yields <- sapply(c(2, 5, 10, 20), function(m) m * on_days(found$ZCB_USD[, paste0(m, "y")]))
  prices <- cbind(sapply(mget(quoted, found), on_days), exp(-yields / 100))
  dimnames(prices) <- list(format(days), unlist(asset_classes))
  prices[-1, ] / prices[-nrow(prices), ] - 1
}

# For each of the `years`, `count` random books of 4 to 12 series from three classes or more. Each
# has the 1,260 days before the year as its `past`, and the year as its `future`. Settings were
# chosen on odd years, and the manual reports on even ones.
mixed_books <- function(years, count) {
  returns <- dollar_returns()
  classes <- rep(names(asset_classes), lengths(asset_classes))
  unlist(recursive = FALSE, lapply(years, function(year) {
    days <- which(startsWith(rownames(returns), as.character(year)))
    whole <- which(colSums(is.na(returns[(days[1] - 1260):max(days), ])) == 0)
    set.seed(year)
    lapply(round(seq(4, min(12, length(whole)), length.out = count)), function(p) {
      repeat {
        held <- sort(sample(whole, p))
        if (length(unique(classes[held])) >= 3) break
      }
      list(year = year, past = returns[days[1] - 1260:1, held], future = returns[days, held])
    })
  }))
}
