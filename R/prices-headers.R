# Price tables whose headers take several rows, and those that have their dates across the top.

# yfinance and Bloomberg write one row of tickers and one of fields, in either order. Such a table
# loses its extra rows, and gains the `owner` and the `field` of each column.
lift_headers <- function(table) {
  depth <- header_depth(table)
  if (depth == 0) return(table)
  row_text <- function(k) {
    cells <- vapply(table$columns, function(x) as.character(x[k]), "", USE.NAMES = FALSE)
    replace(cells, is_missing_text(cells), NA)
  }
  names <- restore_headers(names(table$columns))
  levels <- c(list(names), lapply(seq_len(depth), row_text))
  body <- lapply(table$columns, `[`, -seq_len(depth))
  dated <- vapply(body, looks_like_dates, logical(1))
  priced <- !dated & !vapply(body, function(x) all(is_blank(x)), logical(1))
  fields <- vapply(levels, function(level) mean(field_kind(level[priced]) != ""), numeric(1))
  field_level <- which.max(fields)
  if (!any(!is.na(price_rank(unlist(levels[field_level]))))) return(table)

  field <- levels[[field_level]]
  owners <- lapply(levels[-field_level], spread_owners, field = field, priced = priced)
  owner <- c(Filter(Negate(is.null), rev(owners)), list(character(length(field))))[[1]]
  names(body) <- ifelse(dated, "date", ifelse(priced, trimws(paste(owner, field)), "X"))
  table[c("columns", "rows")] <- list(body, table$rows - depth)
  table$index <- table$index[-seq_len(depth)]
  table$headers <- data.frame(name = names(body), owner, field)[priced, ]
  table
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
    named <- order(match(header_key(names(table$columns)[others]), ticker_headers))
    Find(function(j) is_text(table$columns[[j]]), others[named], nomatch = others[named][1])
  } else {
    find_columns(table, ticker, "ticker")[1]
  }
  prices <- price_matrix(table$columns[dated], table$name)
  tickers <- if (is.na(at)) table$index else as_tickers(table$columns[[at]])
  columns <- lapply(seq_len(nrow(prices)), function(k) unname(prices[k, ]))
  names(columns) <- variable_names(as.character(tickers), length(columns))
  inform(
    "reading", quoted(table$name), " has dates as headers, so each of its rows is taken as an ",
    "asset."
  )
  table[c("columns", "index", "rows")] <- list(columns, colnames(prices), sum(dated))
  c(table, turned = TRUE)
}
