# Price tables whose headers take several rows, and those that have their dates across the top.

# yfinance and Bloomberg write one row of tickers and one of fields, in either order. Such a table
# loses its extra rows, and gains the `owner` and the `field` of each column as `lifted`.
lift_headers <- function(table) {
  depth <- header_depth(table)
  if (depth == 0) return(table)
  body <- cut_top(table, depth)
  levels <- c(list(restore_headers(names(table$columns))), body$top)
  dated <- vapply(body$columns, looks_like_dates, TRUE)
  priced <- !dated & !is_empty(body$columns)
  at <- which.max(vapply(levels, function(level) sum(is_field(level[priced])), 1))
  field <- levels[[at]]
  if (all(is.na(price_rank(field)))) return(table)

  owners <- lapply(rev(levels[-at]), spread_owners, field, priced)
  owner <- Find(length, owners) %||% ""
  names(body$columns) <- ifelse(dated, "date", ifelse(priced, trimws(paste(owner, field)), "X"))
  c(body, list(lifted = data.frame(owner, field)))
}

# The rows above the first date, if there are at most 8.
header_depth <- function(table) {
  leading <- Filter(is_text, c(list(table$index), utils::head(table$columns, 2)))
  for (column in leading) {
    dated <- which(is_readable_date(date_text(utils::head(column, 9))))
    if (length(dated) > 0) return(dated[1] - 1)
  }
  0
}

# Readers make repeated headers distinct, as A and A.1 or as A...2 and A...3.
restore_headers <- function(names) {
  names <- sub("(.)\\.\\.\\.[0-9]+$", "\\1", names, useBytes = TRUE)
  stems <- sub("\\.[0-9]+$", "", names, useBytes = TRUE)
  ifelse(stems %in% names, stems, names)
}

# A ticker may stand only over the first of its columns. "X" is both a ticker and read.csv()'s empty
# header, so it is tried as each. NULL unless this tells all prices apart.
spread_owners <- function(level, field, priced) {
  empty <- is_blank_header(level) & !grepl("^X[0-9]", level)
  for (blank in list(is.na(level) | empty, is.na(level))) {
    owner <- c(NA, level)[cummax(seq_along(level) * !blank) + 1]
    corner <- header_key(owner) %in% c("date", "dates", "ticker", "price", "symbols")
    distinct <- !anyDuplicated(data.frame(owner, field)[priced, ])
    if (distinct && !anyNA(owner[priced]) && !any(corner[priced])) return(owner)
  }
  NULL
}

# A table with a row for each asset and a column for each date, turned the usual way round.
turn_table <- function(table, ticker) {
  dated <- dated_headers(names(table$columns))
  if (!any(dated)) return(table)
  others <- which(!dated)
  at <- if (is.null(ticker) || isFALSE(ticker)) {
    headed <- match(header_key(names(table$columns)[others]), ticker_headers)
    others[order(!vapply(table$columns[others], is_text, TRUE), headed)][1]
  } else {
    find_columns(table, ticker, "ticker")[1]
  }
  prices <- number_matrix(table$columns[dated], table$name)
  tickers <- if (is.na(at)) table$index else as_tickers(table$columns[[at]])
  columns <- as_columns(t(prices))
  names(columns) <- variable_names(as.character(tickers), length(columns))
  inform(
    "reading", quoted(table$name), " has dates as headers, so each of its rows is taken as an ",
    "asset."
  )
  table[c("columns", "index", "rows")] <- list(columns, colnames(prices), sum(dated))
  c(table, turned = TRUE)
}
