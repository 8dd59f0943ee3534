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
  merge_quotes(quotes, match(key, panel$instant)[times$at], panel)
}

is_intraday <- function(times, asset) {
  days <- times$local %/% day_seconds
  anyDuplicated(days) > 0 &&
    distinct_pairs(times$instant[times$at], asset) >= 1.5 * distinct_pairs(days[times$at], asset)
}

# Repeats may agree, or be NA.
merge_quotes <- function(quotes, rows, panel) {
  prices <- matrix(NA_real_, length(panel$labels), length(quotes$tickers))
  colnames(prices) <- quotes$tickers
  values <- quotes$values[!is.na(quotes$values)]
  cells <- (rows + nrow(prices) * (quotes$asset - 1))[!is.na(quotes$values)]
  prices[cells] <- values
  panel$prices <- prices
  clash <- which(prices[cells] != values)[1]
  if (is.na(clash)) return(panel)
  abort(
    "price", "There are conflicting duplicate prices for ", name_cells(panel, cells[clash]), ": ",
    values[clash], " and ", prices[cells[clash]], ". Keep one, or tell two assets apart with ",
    "`ticker`."
  )
}

panel_columns <- function(panel, at) {
  panel$prices <- panel$prices[, at, drop = FALSE]
  panel
}

panel_rows <- function(panel, rows) {
  panel$prices <- panel$prices[rows, , drop = FALSE]
  for (name in c("labels", "dates", "instant")) panel[[name]] <- panel[[name]][rows]
  panel
}
