# Prices that cannot be right, and prices that probably are not. Each message names asset and date.

# "`AAPL` on 2014-06-30" for each of these cells of a panel's prices.
name_cells <- function(panel, cells) {
  at <- arrayInd(cells, dim(panel$prices))
  rows <- at[, 1]
  when <- if (is.null(panel$instant)) paste("in row", rows) else paste("on", panel$labels[rows])
  enumerate(paste(quoted(colnames(panel$prices)[at[, 2]]), when))
}

check_prices <- function(panel) {
  cells <- which(panel$prices <= 0 | panel$prices == Inf)
  if (length(cells) == 0) return(invisible())
  abort(
    "price", "Prices must be finite and above zero, but are not for ", name_cells(panel, cells),
    ". Use NA for a missing price, and pass prices rather than returns."
  )
}

warn_of_odd_prices <- function(panel) {
  days <- as.numeric(panel$dates)
  found <- lapply(seq_len(ncol(panel$prices)), function(j) {
    rows <- which(!is.na(panel$prices[, j]))
    changes <- diff(log(panel$prices[rows, j]))
    jumps <- lapply(large_jumps(changes, diff(rows)), function(at) rows[at + 1])
    odd <- c(jumps, list(stale = stale_start(changes, rows, days)))
    lapply(odd, `+`, nrow(panel$prices) * (j - 1))
  })
  cells <- do.call(Map, c(c, found))
  # Crashes by a third are common, and fall beside the ratio of 3 to 2 about as often as on it.
  splits <- sort(c(cells$split, if (length(cells$third) > length(cells$crash)) cells$third))
  if (length(splits) > 0) {
    warn(
      "split", "These jumps look like unadjusted splits: ", name_cells(panel, splits),
      ". They are kept. If they are splits, use adjusted prices."
    )
  }
  if (length(cells$stale) > 0) {
    warn(
      "stale", "These prices stop moving, and may be stale: ", name_cells(panel, cells$stale),
      ". Such an asset looks free of risk. Use NA where it did not trade."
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

# No fraction is under -1, and none is typically over 0.2 in a day or 0.5 in any period. Columns
# without a loss are prices, if anything. `timeline` is NULL or that of the rows.
warn_of_percent <- function(x, name, timeline) {
  limit <- min(0.5, 0.2 * sqrt(max(1, timeline$step %||% NA)), na.rm = TRUE)
  large <- colMeans(abs(x) > limit, na.rm = TRUE) > 0.5 & colSums(x < 0, na.rm = TRUE) > 0
  percent <- which(large | colSums(x < -1 & x > -50, na.rm = TRUE) > max(2, nrow(x) / 100))
  if (length(percent) == 0) return(invisible())
  warn(
    "units", quoted(name), " seems to be in percent in ", name_columns(colnames(x)[percent]),
    ". Risks, shocks and limits take returns to be fractions: divide by 100."
  )
}
