# Reads a wide or long table of prices into a "panel": a list of `prices`, a matrix with a column
# for each ticker, and `dates`, which is NULL where the table has none. Rows are as they came.

adjusted_headers <- c(
  "adjclose", "adjusted", "adjustedclose", "closeadj", "adjprice", "adjustedprice", "priceadjusted"
)
close_headers <- c("close", "closelast", "closeprice", "price", "prc", "pxlast", "last", "value")
ticker_headers <- c("ticker", "symbol", "tic", "permno", "stock", "asset", "security", "id", "name")

read_panel <- function(x, name, date_order) {
  table <- as_table(x, name)
  if (table$rows == 0 || length(table$columns) == 0) abort(quoted(name), " is empty.")
  columns <- drop_file_artefacts(table$columns)
  dated <- find_date_column(columns)
  stamps <- if (is.na(dated)) table$index else columns[[dated]]
  source <- if (is.na(dated)) "the row names" else name_columns(names(columns)[dated])
  if (!is.na(dated)) columns[[dated]] <- NULL
  has_dates <- !is.na(dated) || is_time(stamps) || (!is.null(stamps) && looks_like_dates(stamps))
  check_price_layout(columns, has_dates, name)

  # Without dates, a row's place is its time, so an empty one is a gap and stays.
  kept <- rep(TRUE, table$rows)
  if (has_dates) kept <- !Reduce(`&`, lapply(columns, is_blank), is_blank(stamps))
  columns <- lapply(columns, `[`, kept)
  dates <- if (has_dates) as_dates(stamps[kept], date_order, source)
  if (anyNA(dates)) {
    abort(
      quoted(name), " has prices without a date in row ", enumerate(which(kept)[is.na(dates)]),
      ". Add the date, or remove the row if it is a title or a note."
    )
  }
  ticker <- find_ticker_column(columns)
  if (!is.na(ticker)) return(widen(columns, ticker, dates, name))
  prices <- price_matrix(closing_columns(columns), name)
  if (!has_dates && !is.null(stamps)) rownames(prices) <- as.character(stamps)
  list(prices = prices, dates = dates, kept = kept)
}

# write.csv() leaves a column of row numbers, and spreadsheets leave columns without any content.
drop_file_artefacts <- function(columns) {
  if (is_row_counter(columns[[1]], names(columns)[1]) && !is.na(find_date_column(columns[-1]))) {
    columns[[1]] <- NULL
  }
  empty <- vapply(columns, function(column) all(is_blank(column)), logical(1))
  columns[!(empty & grepl("^(X|V|X\\.|\\.\\.\\.)[0-9]*$", names(columns)))]
}

is_blank <- function(column) if (is_text(column)) is_missing_text(column) else is.na(column)

check_price_layout <- function(columns, has_dates, name) {
  if (length(columns) == 0 || (length(columns) == 1 && !has_dates && is_text(columns[[1]]))) {
    abort(
      quoted(name), " has only one column, and no prices in it. If it came from a file, check the ",
      "separator (`sep`), the encoding, and any title lines above the header (`skip`)."
    )
  }
}

# Markers such as "null" and "#N/A" turn a column of prices into text.
price_matrix <- function(columns, name) {
  recover <- function(column) {
    if (!is_text(column)) return(column)
    numbers <- text_to_number(column)
    if (all(is_missing_text(column) | !is.na(numbers))) numbers else column
  }
  numeric_matrix(lapply(columns, recover), name)
}

# A text column of tickers, or a numeric one of identifiers beside a column of prices.
find_ticker_column <- function(columns) {
  keys <- header_key(names(columns))
  labels <- vapply(columns, function(x) is_text(x) && !looks_numeric(x), logical(1))
  priced <- any(keys %in% c(adjusted_headers, close_headers))
  by_header <- match(ticker_headers, replace(keys, !(labels | priced), NA))
  by_content <- if (sum(labels) == 1 && (priced || length(columns) == 2)) which(labels)
  c(by_header[!is.na(by_header)], by_content, NA_integer_)[1]
}

find_price_column <- function(names) {
  found <- match(c(adjusted_headers, close_headers), header_key(names))
  found[!is.na(found)][1]
}

# Keeps the best close of each ticker in a table of open, high, low and close, whose headers are
# bare or of the form "AAPL.Close". LOW and OPEN are also tickers, so a close has to be there.
closing_columns <- function(columns) {
  field <- "(^|[._ ])(open|high|low|volume|adjusted|(adj(usted)?[._ ]*)?close(.last)?)$"
  text <- plain_text(names(columns))
  owner <- sub(field, "", text, ignore.case = TRUE)
  fields <- ifelse(owner == text, NA, substring(text, nchar(owner) + 1))
  owners <- unique(owner[!is.na(fields)])
  best <- vapply(owners, function(one) find_price_column(ifelse(owner == one, fields, "")), 1L)
  if (!anyDuplicated(owner) || length(best) == 0 || anyNA(best)) return(columns)
  names(columns)[best[nzchar(owners)]] <- owners[nzchar(owners)]
  columns[sort(c(best, if (all(nzchar(owners))) which(is.na(fields))))]
}

widen <- function(columns, ticker, dates, name) {
  if (is.null(dates)) {
    abort(
      quoted(name), " has tickers in ", name_columns(names(columns)[ticker]),
      " but no dates. Add a column named `date`."
    )
  }
  tickers <- as.character(columns[[ticker]])
  padded <- grepl("^ | $", tickers, useBytes = TRUE)
  tickers[padded] <- trimws(tickers[padded])
  columns[[ticker]] <- NULL
  price <- if (length(columns) == 1) 1 else find_price_column(names(columns))
  if (is.na(price)) {
    abort("Cannot tell which column of ", quoted(name), " holds the prices. Name it `price`.")
  }
  nameless <- is.na(tickers) | !nzchar(tickers)
  if (any(nameless)) {
    abort(
      quoted(name), " has a row without a ticker on ", format(dates[nameless][1]), ". If the ",
      "ticker is \"NA\", read the file with na.strings = \"\"; otherwise add it or remove the row."
    )
  }
  universe <- unique(tickers)
  # By bytes, so that the order is the same in every locale and for any encoding.
  universe <- universe[order(`Encoding<-`(universe, "bytes"), method = "radix")]
  warn_of_near_twins(universe)
  merge_prices(price_matrix(columns[price], name)[, 1], dates, match(tickers, universe), universe)
}

warn_of_near_twins <- function(tickers) {
  keys <- gsub("[-. /_]", "", toupper(iconv(tickers, "latin1", "ASCII", sub = "byte")))
  twins <- tickers[keys %in% keys[duplicated(keys)]]
  if (length(twins) > 0) {
    warn(
      "The tickers ", enumerate(quoted(twins)), " differ only in case or punctuation, ",
      "and are kept apart. If they are one stock, spell it one way."
    )
  }
}

# A panel with one row for each date, oldest first. Repeats may agree, or be NA.
merge_prices <- function(values, dates, column, tickers) {
  calendar <- sort(unique(dates))
  given <- !is.na(values)
  cells <- cbind(match(dates, calendar), column)[given, , drop = FALSE]
  prices <- matrix(NA_real_, length(calendar), length(tickers), dimnames = list(NULL, tickers))
  prices[cells] <- values[given]
  clash <- which(prices[cells] != values[given])[1]
  if (!is.na(clash)) {
    abort(
      quoted(tickers[cells[clash, 2]]), " has conflicting duplicate prices on ",
      format(calendar[cells[clash, 1]]), ": ", values[given][clash], " and ", prices[cells][clash],
      ". Keep one price for each ticker and date."
    )
  }
  list(prices = prices, dates = calendar)
}

sort_panel <- function(panel) {
  prices <- panel$prices
  if (is.null(panel$dates)) return(panel)
  merge_prices(c(prices), rep(panel$dates, ncol(prices)), c(col(prices)), colnames(prices))
}

# "`AAPL` on 2014-06-30" for each TRUE of `flags`, whose rows are `rows` of the panel.
name_cells <- function(panel, flags, rows = seq_len(nrow(flags))) {
  cells <- which(flags, arr.ind = TRUE)
  row <- rows[cells[, 1]]
  when <- if (is.null(panel$dates)) paste("in row", row) else paste("on", format(panel$dates[row]))
  enumerate(paste(quoted(colnames(panel$prices)[cells[, 2]]), when))
}

check_prices <- function(panel) {
  invalid <- panel$prices <= 0 | is.infinite(panel$prices)
  if (any(invalid, na.rm = TRUE)) {
    abort(
      "Prices must be finite and above zero, but are not for ", name_cells(panel, invalid),
      ". Use NA for a missing price, and pass prices rather than returns."
    )
  }
}

# A split is a jump far beyond the stock's usual moves that lands near a common split ratio, with
# the usual move as the tolerance. Any jump beyond a factor of 4 counts.
warn_of_splits <- function(panel) {
  jumps <- abs(diff(log(panel$prices)))
  usual <- rep(apply(jumps, 2, stats::median, na.rm = TRUE), each = nrow(jumps))
  tolerance <- pmin(0.15, pmax(0.02, 3 * usual))
  near <- function(ratio) abs(jumps - log(ratio)) < tolerance
  large <- jumps > 9 * usual | nrow(jumps) < 5
  suspect <- jumps > log(4) | (large & (near(2) | near(3) | near(4))) | (near(1.5) & usual < 0.02)
  if (any(suspect, na.rm = TRUE)) {
    warn(
      "These jumps look like unadjusted splits: ",
      name_cells(panel, suspect, seq_len(nrow(jumps)) + 1),
      ". They are kept as returns. If they are splits, use adjusted prices.",
      class = "shrinkgraph_split_warning"
    )
  }
}
