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
    "price", "Prices must be finite and above zero, but are not for ",
    name_cells(panel, cells[, 1], cells[, 2]),
    ". Use NA for a missing price, and pass prices rather than returns."
  )
}

warn_of_odd_prices <- function(panel) {
  days <- as.numeric(panel$dates)
  found <- lapply(seq_len(ncol(panel$prices)), function(j) {
    prices <- panel$prices[, j]
    rows <- which(!is.na(prices))
    changes <- diff(log(prices[rows]))
    c(
      lapply(large_jumps(changes, diff(rows)), function(at) rows[at + 1]),
      list(stale = stale_start(changes, rows, days))
    )
  })
  # Crashes by a third are common, and fall beside the ratio of 3 to 2 about as often as on it.
  count <- function(kind) sum(lengths(lapply(found, `[[`, kind)))
  if (count("third") > count("crash")) {
    found <- lapply(found, function(own) replace(own, "split", list(sort(c(own$split, own$third)))))
  }
  cells <- function(kind) {
    rows <- lapply(found, `[[`, kind)
    if (any(lengths(rows) > 0)) name_cells(panel, unlist(rows), rep(seq_along(rows), lengths(rows)))
  }
  if (!is.null(cells("split"))) {
    warn(
      "split", "These jumps look like unadjusted splits: ", cells("split"),
      ". They are kept as they are. If they are splits, use adjusted prices."
    )
  }
  if (!is.null(cells("stale"))) {
    warn(
      "stale", "These prices stop moving for a while, and may be stale: ", cells("stale"),
      ". Such an asset looks free of risk, and draws a portfolio to it. Use NA where it did not ",
      "trade."
    )
  }
  warn_of_century(panel$dates)
}

# A split is a jump far beyond the asset's usual moves, and beyond those of a turbulent spell around
# it, that lands near a common split ratio. The usual move is the tolerance. Any jump beyond a
# factor of 4 counts. Returns the places of each `split`, of each fall by a `third`, and of each
# `crash` that is somewhat more or less. `changes` are log returns, which span `steps` rows.
large_jumps <- function(changes, steps) {
  jumps <- abs(changes)
  at <- which(jumps > log(1.5) - 0.15)
  if (length(at) == 0) return(list(split = at, third = at, crash = at))
  moves <- jumps / sqrt(steps)
  usual <- stats::median(moves)
  beside <- function(k) stats::median(moves[intersect(k, seq_along(moves))])
  spell <- vapply(at, function(k) max(beside(k - 1:10), beside(k + 1:10), 0, na.rm = TRUE), 1)
  noise <- ifelse(spell > 3 * usual, spell, usual) * sqrt(steps[at])
  tolerance <- pmin(0.15, pmax(0.02, 3 * usual * sqrt(steps[at])))
  off <- function(ratio) abs(jumps[at] - log(ratio))
  large <- jumps[at] > 9 * noise | length(jumps) < 5
  fall <- changes[at] < 0 & noise < 0.02 & off(1.5) < 0.15
  list(
    split = at[jumps[at] > log(4) | (large & pmin(off(2), off(3), off(4)) < tolerance)],
    third = at[fall & off(1.5) < tolerance], crash = at[fall & off(1.5) >= tolerance]
  )
}

# The row from which a price first repeats 3 times over a week or more; without dates, 5 times.
stale_start <- function(changes, rows, days) {
  if (sum(changes == 0) < 3) return(integer())
  runs <- rle(changes == 0)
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
    "century", "The dates jump from ", format(dates[at[1]]), " to ", format(dates[at[1] + 1]),
    ". If they had two-digit years, the later ones are a century off, and out of order."
  )
}
