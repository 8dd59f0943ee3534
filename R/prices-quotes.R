# Reads a wide or long table of prices. Its "quotes" are a list of `values`, the number of each
# one's `asset` among the `tickers`, and their `times` (see input-times.R), if the table has any.

# `choice` holds the user's `date`, `ticker`, `price` and `date_order`.
read_quotes <- function(x, name, choice) {
  table <- as_table(x, name)
  if (table$rows == 0 || length(table$columns) == 0) abort("table", quoted(name), " is empty.")
  table <- lift_headers(table)
  if (is.null(choice$date)) table <- turn_table(table, choice$ticker)
  roles <- column_roles(table)
  if (length(roles) == 1 && roles %in% c("date", "text")) {
    abort(
      "table", quoted(name), " has only one column, and no prices in it. If it came from a file, ",
      "check the separator (`sep`), the encoding, and any title lines above the header (`skip`)."
    )
  }
  roles[is_empty_artefact(table$columns)] <- "empty"
  roles[names(table$columns) %in% choice$price] <- "variable"
  blocks <- dated_blocks(table, roles, choice)
  if (!is.null(blocks)) return(paired_quotes(table, roles, blocks, choice))

  timeline <- find_timeline(table, roles, choice$date)
  ticker <- find_ticker_column(table, roles, timeline, choice$ticker)
  free <- setdiff(which(roles != "empty"), c(timeline$columns, ticker))
  if (isFALSE(choice$date)) roles[roles != "text"] <- "variable"
  fields <- Find(function(j) is_field_column(table$columns[[j]]), free[roles[free] == "text"])
  if (is.null(ticker) && is.null(fields)) {
    wide_quotes(table, asset_columns(table, roles, free, choice$price), timeline, choice)
  } else {
    free <- setdiff(free[!roles[free] %in% index_roles], fields)
    long_quotes(table, free, ticker, fields, timeline, choice)
  }
}

# The columns of a wide table that hold prices, named by asset.
asset_columns <- function(table, roles, free, price) {
  names <- names(table$columns)
  if (!is.null(price)) return(wide_price_columns(table, free, price))
  index <- free[roles[free] %in% index_roles]
  note_index_columns(names[index][!is_blank_header(names[index])])
  if (length(index) == length(free)) abort("table", quoted(table$name), " has no column of prices.")
  at <- wide_price_columns(table, setdiff(free, index), NULL)
  doubtful <- at[roles[at] %in% c("serial", "counter")]
  if (length(doubtful) > 0 && length(at) > 1) {
    warn(
      "index", "In ", quoted(table$name), ", ", name_columns(names[doubtful]),
      " may number the rows, but is taken as an asset. Name the dates with `date`, or the prices ",
      "with `price`."
    )
  }
  at
}

# The numbers of the rows in which any of these `columns` has something.
filled_rows <- function(columns) {
  blank <- is_blank(columns[[1]])
  for (column in columns[-1]) if (any(blank)) blank <- blank & is_blank(column)
  which(!blank)
}

wide_quotes <- function(table, at, timeline, choice) {
  # Without dates, a row's place is its time, so an empty one is a gap and stays.
  rows <- seq_len(table$rows)
  times <- NULL
  if (!is.null(timeline)) {
    rows <- filled_rows(c(list(timeline$stamps), table$columns[at]))
    times <- timeline_times(timeline, rows, choice$order, table$name)
    times$at <- rep(times$at, length(at))
  }
  list(
    values = quoted_prices(table, at, rows, choice), tickers = names(at), times = times,
    asset = rep(seq_along(at), each = length(rows)), rows = rows, table_rows = table$rows,
    labels = if (!is.null(table$index)) as.character(table$index)
  )
}

long_quotes <- function(table, free, ticker, fields, timeline, choice) {
  columns <- table$columns
  if (is.null(timeline)) {
    abort(
      "date", quoted(table$name), " has tickers in ",
      name_columns(names(columns)[c(ticker, fields)[1]]),
      " but no dates. Name their column with `date`."
    )
  }
  by_field <- !is.null(fields) && !any(choice$price %in% names(columns))
  at <- if (is.null(choice$price) || by_field) {
    long_price_column(table, free)
  } else {
    find_columns(table, choice$price, "price")
  }
  if (length(at) > 1) refuse("price", "one column in a table that has tickers", choice$price)
  rows <- filled_rows(c(list(timeline$stamps), columns[c(at, ticker)]))
  if (!is.null(fields)) {
    rows <- rows[is_price_row(columns[[fields]][rows], if (by_field) choice$price)]
  }
  times <- timeline_times(timeline, rows, choice$order, table$name)
  tickers <- if (is.null(ticker)) rep(names(columns)[at], table$rows) else columns[[ticker]]
  assets <- number_assets(tickers[rows])
  if (anyNA(assets$asset)) {
    abort(
      "table", quoted(table$name), " has a row without a ticker on ",
      format(timeline$stamps[rows[is.na(assets$asset)][1]]), ". If the ticker is \"NA\", read the ",
      "file with na.strings = \"\"; otherwise add it or remove the row."
    )
  }
  c(assets, list(values = quoted_prices(table, at, rows, choice), times = times))
}

# The rows of a melted table that hold the field `price`, or else the best one.
is_price_row <- function(fields, price) {
  distinct <- as.character(unique(fields))
  at <- best_price(distinct)
  if (!is.null(price)) at <- match(header_key(price[1]), header_key(distinct))
  if (is.na(at)) refuse("price", paste("one of", enumerate(quoted(distinct))), price)
  fields %in% distinct[at]
}

# The prices in the `rows` of the columns `at`, as one vector, with the conventions of CRSP and
# Compustat undone.
quoted_prices <- function(table, at, rows, choice) {
  read <- function(at) {
    columns <- table$columns[at]
    if (length(rows) < table$rows) columns <- lapply(columns, `[`, rows)
    `dim<-`(price_matrix(columns, table$name), NULL)
  }
  values <- read(at)
  words <- header_words(names(table$columns))
  crsp <- grepl("\\b(dly|mth|alt)?prc\\b", words[at])
  if (all(crsp) && any(values <= 0, na.rm = TRUE)) {
    inform(
      "reading", "CRSP marks the midpoint of bid and ask with a minus sign, and a missing price ",
      "with 0. The sign is dropped from ", counted(sum(values < 0, na.rm = TRUE), "price"),
      ", and zeros are NA."
    )
    values <- abs(replace(values, which(values == 0), NA))
  }
  factor <- grep("^(cfacpr|ajexdi|ajexm|dly cum fac pr)$", words)
  raw <- length(at) == 1 && (crsp || grepl("^prcc[dm]$", words[at]))
  if (!raw || length(factor) != 1 || !is.null(choice$price)) return(values)
  inform(
    "reading", "The prices are adjusted for splits by ", name_columns(names(table$columns)[factor]),
    "."
  )
  divisor <- read(factor)
  values / replace(divisor, which(divisor == 0), NA)
}

# Bloomberg and others give each asset its own column of dates. For each column, the column of dates
# that it follows; or NULL for a table of another layout.
dated_blocks <- function(table, roles, choice) {
  if (isFALSE(choice$date)) return(NULL)
  dated <- which(roles == "date")
  if (!is.null(choice$date)) dated <- find_columns(table, choice$date, "date")
  if (length(dated) < 2 || !all(roles[dated] == "date") || any(roles == "text")) return(NULL)
  blocks <- c(NA, sort(dated))[findInterval(seq_along(roles), sort(dated)) + 1]
  blocks[roles %in% c(index_roles, "empty")] <- NA
  widths <- tabulate(match(blocks, dated), length(dated))
  strays <- is.na(blocks) & !roles %in% c(index_roles, "empty")
  alike <- length(unique(restore_headers(names(table$columns)[dated]))) == 1
  if (min(widths) > 0 && !any(strays) && (alike || max(widths) == min(widths))) blocks
}

paired_quotes <- function(table, roles, blocks, choice) {
  at <- asset_columns(table, roles, which(!is.na(blocks)), choice$price)
  inform("reading", "Each column of prices is paired with the column of dates to its left.")
  stamps <- table$columns[blocks[at]]
  if (length(unique(lapply(stamps, class))) > 1 || is.factor(stamps[[1]])) {
    stamps <- lapply(stamps, as.character)
  }
  # Stacked, the table is long, and all its dates are read in one order of day and month.
  long <- list(
    columns = list(price = c(price_matrix(table$columns[at], table$name))),
    rows = table$rows * length(at), name = table$name
  )
  timeline <- column_timeline(table, unique(blocks[at]), do.call(c, unname(stamps)))
  timeline$chosen <- !is.null(choice$date)
  quotes <- wide_quotes(long, 1, timeline, choice)
  list(
    values = quotes$values, tickers = names(at), times = quotes$times,
    asset = (quotes$rows - 1) %/% table$rows + 1
  )
}
