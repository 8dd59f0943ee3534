# Arranges quotes (see prices-quotes.R) as a "panel": a list of `prices`, a matrix with a column for
# each asset and a row for each time, oldest first. Where the table has them, it also holds the
# rows' `labels`, `dates` and `instant`s. Rows are days unless assets have several prices a day as a
# rule.

as_panel <- function(quotes) {
  times <- quotes$times
  p <- length(quotes$tickers)
  if (is.null(times)) {
    prices <- matrix(quotes$values, ncol = p, dimnames = list(NULL, quotes$tickers))
    return(list(prices = prices, labels = quotes$labels))
  }
  dated <- !is.null(times$local)
  intraday <- dated && is_intraday(times, quotes$asset)
  key <- if (dated && !intraday) day_seconds * (times$local %/% day_seconds) else times$instant
  panel <- list(instant = sort(unique(key)), intraday = intraday)
  local <- times$local[match(panel$instant, key)]
  if (dated) panel$dates <- local_dates(local)
  panel$labels <- if (intraday) {
    format_times(local, panel$instant)
  } else {
    as.character(if (dated) panel$dates else panel$instant)
  }
  panel$prices <- merge_quotes(quotes, match(key, panel$instant)[times$at], panel$labels)
  panel
}

is_intraday <- function(times, asset) {
  days <- times$local %/% day_seconds
  anyDuplicated(days) > 0 &&
    distinct_pairs(times$instant[times$at], asset) >= 1.5 * distinct_pairs(days[times$at], asset)
}

# Repeats may agree, or be NA.
merge_quotes <- function(quotes, rows, labels) {
  prices <- matrix(NA_real_, length(labels), length(quotes$tickers))
  colnames(prices) <- quotes$tickers
  values <- quotes$values
  cells <- rows + length(labels) * (quotes$asset - 1)
  if (anyNA(values)) {
    cells <- cells[!is.na(values)]
    values <- values[!is.na(values)]
  }
  prices[cells] <- values
  clash <- which(prices[cells] != values)[1]
  if (!is.na(clash)) {
    cell <- arrayInd(cells[clash], dim(prices))
    abort(
      "price", quoted(quotes$tickers[cell[2]]), " has conflicting duplicate prices on ",
      labels[cell[1]], ": ", values[clash], " and ", prices[cell], ". Keep one price for each ",
      "ticker and date. If these are two assets, name the column that tells them apart with ",
      "`ticker`."
    )
  }
  prices
}

panel_columns <- function(panel, at) {
  panel$prices <- panel$prices[, at, drop = FALSE]
  panel
}

panel_rows <- function(panel, rows) {
  panel$prices <- panel$prices[rows, , drop = FALSE]
  for (name in intersect(c("labels", "dates", "instant"), names(panel))) {
    panel[[name]] <- panel[[name]][rows]
  }
  panel
}

priced_rows <- function(prices) {
  if (anyNA(prices)) rowSums(!is.na(prices)) > 0 else rep(TRUE, nrow(prices))
}
