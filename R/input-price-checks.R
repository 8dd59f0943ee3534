# Prices that cannot be right, and prices that probably are not. Each message names asset and date.

# "`AAPL` on 2014-06-30" for each of the `rows` and `columns` of a panel.
name_cells <- function(panel, rows, columns) {
  when <- if (is.null(panel$instant)) paste("in row", rows) else paste("on", panel$labels[rows])
  enumerate(paste(quoted(colnames(panel$prices)[columns]), when))
}

check_prices <- function(panel) {
  prices <- panel$prices
  if (min(prices, 1, na.rm = TRUE) > 0 && max(prices, 1, na.rm = TRUE) < Inf) return(invisible())
  cells <- which(prices <= 0 | is.infinite(prices), arr.ind = TRUE)
  abort(
    "Prices must be finite and above zero, but are not for ",
    name_cells(panel, cells[, 1], cells[, 2]),
    ". Use NA for a missing price, and pass prices rather than returns."
  )
}

warn_of_odd_prices <- function(panel) {
  days <- as.numeric(panel$dates)
  found <- lapply(seq_len(ncol(panel$prices)), function(j) {
    prices <- panel$prices[, j]
    rows <- which(!is.na(prices))
    jumps <- abs(diff(log(prices[rows])))
    list(
      split = rows[which(is_split(jumps, diff(rows))) + 1], stale = stale_start(jumps, rows, days)
    )
  })
  cells <- function(kind) {
    rows <- lapply(found, `[[`, kind)
    if (any(lengths(rows) > 0)) name_cells(panel, unlist(rows), rep(seq_along(rows), lengths(rows)))
  }
  if (!is.null(cells("split"))) {
    warn(
      "These jumps look like unadjusted splits: ", cells("split"),
      ". They are kept as they are. If they are splits, use adjusted prices.",
      class = "shrinkgraph_split_warning"
    )
  }
  if (!is.null(cells("stale"))) {
    warn(
      "These prices stop moving for a while, and may be stale: ", cells("stale"),
      ". Such an asset looks free of risk, and draws a portfolio to it. Use NA where it did not ",
      "trade.",
      class = "shrinkgraph_stale_warning"
    )
  }
  warn_of_century(panel$dates)
}

# A split is a jump far beyond the asset's usual moves that lands near a common split ratio, with
# the usual move as the tolerance. Any jump beyond a factor of 4 counts. `jumps` are the sizes of
# the log returns from each price to the next, which span `steps` rows.
is_split <- function(jumps, steps) {
  if (max(jumps, 0) < log(1.5) - 0.15) return(FALSE)
  usual <- stats::median(jumps / sqrt(steps)) * sqrt(steps)
  tolerance <- pmin(0.15, pmax(0.02, 3 * usual))
  near <- function(ratio) abs(jumps - log(ratio)) < tolerance
  large <- jumps > 9 * usual | length(jumps) < 5
  jumps > log(4) | (large & (near(2) | near(3) | near(4))) | (near(1.5) & usual < 0.02)
}

# The row from which a price first repeats 3 times over a week or more; without dates, 5 times.
stale_start <- function(jumps, rows, days) {
  if (sum(jumps == 0) < 3) return(integer())
  runs <- rle(jumps == 0)
  last <- rows[cumsum(runs$lengths) + 1]
  first <- rows[cumsum(runs$lengths) - runs$lengths + 1]
  long <- if (length(days) == 0) runs$lengths >= 5 else days[last] - days[first] >= 7
  utils::head(first[runs$values & runs$lengths >= 3 & long], 1)
}

# Dates that were converted from two-digit years before they came here.
warn_of_century <- function(dates) {
  at <- which(diff(as.numeric(dates)) > 40 * 365 & dates[-1] > Sys.Date())
  if (length(at) == 0) return(invisible())
  warn(
    "The dates jump from ", format(dates[at[1]]), " to ", format(dates[at[1] + 1]),
    ". If they had two-digit years, the later ones are a century off, and out of order."
  )
}
