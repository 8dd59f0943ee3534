# The column that says which asset each row of a long table is about.

# Its position, or NULL for a wide table. `ticker` is the user's choice: a column, or FALSE.
find_ticker_column <- function(table, roles, timeline, ticker) {
  if (isFALSE(ticker) || isTRUE(table$turned)) return(NULL)
  if (!is.null(ticker)) {
    at <- find_columns(table, ticker, "ticker")
    if (length(at) > 1) refuse("ticker", "one column", ticker)
    return(at)
  }
  columns <- table$columns
  free <- setdiff(which(!roles %in% c("date", "clock", "step", "part")), timeline$columns)
  free <- free[field_kind(names(columns)[free]) == ""]
  stamps <- if (is_time(timeline$stamps)) as.numeric(timeline$stamps) else timeline$stamps
  repeated <- is.null(timeline$clock) && repeats(stamps[!is_blank(stamps)])
  priced <- any(!is.na(price_rank(names(columns))))
  labels <- Filter(function(j) can_label(columns[[j]], roles[j], priced || repeated), free)
  headed <- headed_ticker_column(columns, labels)
  if (!is.null(headed)) return(headed)
  if (!repeated) labels <- if (priced || length(free) == 2) labels[roles[labels] == "text"]
  guess_ticker_column(table, labels[order(roles[labels] != "text")], stamps, repeated)
}

repeats <- function(x) length(x) > 1 && length(unique(x)) <= 0.75 * length(x)

# Numbers are codes only if they are whole and repeat, in a table that looks long.
can_label <- function(x, role, long) {
  if (role == "text") return(!is_field_column(x))
  long && (is_text(x) || is.logical(x) || is_whole(x)) && repeats(x) && !all(is_blank(x))
}

headed_ticker_column <- function(columns, labels) {
  names <- names(columns)[labels]
  words <- header_words(names)
  rank <- match(header_key(names), ticker_headers)
  rank[is.na(rank) & grepl("\\b(ticker|symbol)\\b", words)] <- 2.5
  coded <- index_kind(names) == "id" | grepl("\\bcode$", words)
  code_rank <- match(header_key(names), permanent_headers)
  code_rank[is.na(code_rank) & coded] <- 99
  readable <- labels[which.min(rank)]
  code <- labels[which.min(code_rank)]
  if (length(readable) == 0 || length(code) == 0) {
    return(if (!all(is.na(c(rank, code_rank)))) c(readable, code))
  }
  # An ordinary id may stand for a sector or an exchange, so it counts only if it splits a ticker.
  pairs <- distinct_pairs(columns[[readable]], columns[[code]])
  splits <- pairs > length(unique(columns[[readable]])) && repeats(columns[[code]])
  merges <- pairs > length(unique(columns[[code]])) && min(code_rank, na.rm = TRUE) < 99
  if (!splits && !merges) return(readable)
  inform(
    "reading", "Columns ", quoted(names(columns)[readable]), " and ", quoted(names(columns)[code]),
    " do not match one to one, so the assets are told apart by ", quoted(names(columns)[code]),
    ". Set `ticker` to change that."
  )
  code
}

distinct_pairs <- function(a, b) {
  length(unique(match(a, unique(a)) + length(a) * as.double(match(b, unique(b)))))
}

# With no header to go by, it is the column that tells apart the rows of one date.
guess_ticker_column <- function(table, labels, stamps, repeated) {
  columns <- table$columns
  if (repeated) {
    separated <- vapply(columns[labels], distinct_pairs, numeric(1), b = stamps)
    labels <- labels[separated == max(separated, 0) & separated > length(unique(stamps))]
  }
  if (length(labels) == 0) return(NULL)
  groups <- lapply(columns[labels], function(x) match(x, unique(x)))
  # Where no date repeats, tickers can only be those of stocks that follow each other.
  runs <- max(groups[[1]]) == 1 || (repeats(groups[[1]]) && !is.unsorted(groups[[1]]))
  if (length(unique(groups)) > 1 || !(repeated || runs)) {
    abort(
      "ambiguity", "Cannot tell whether ", name_columns(names(columns)[labels]), " of ",
      quoted(table$name), " holds tickers. Name their column with `ticker`, or set `ticker = ",
      "FALSE` if there is none."
    )
  }
  note_choice("tickers", names(columns)[labels[1]], "ticker")
  labels[1]
}

# read.csv() takes Ford and AT&T alone for FALSE and TRUE.
as_tickers <- function(x) {
  if (is.logical(x)) return(c("F", "T")[x + 1])
  tickers <- if (is.numeric(x)) date_digits(x) else as.character(x)
  padded <- grepl("^ | $", tickers, useBytes = TRUE)
  tickers[padded] <- trimws(tickers[padded])
  tickers
}

# The sorted `tickers`, and the number of each row's `asset`, which is NA without a ticker.
number_assets <- function(x) {
  distinct <- unique(x)
  spellings <- as_tickers(distinct)
  tickers <- unique(spellings[!is.na(spellings) & nzchar(spellings)])
  # By bytes, so that the order is the same in every locale and for any encoding.
  tickers <- tickers[order(`Encoding<-`(tickers, "bytes"), method = "radix")]
  warn_of_near_twins(tickers)
  list(tickers = tickers, asset = match(spellings, tickers)[match(x, distinct)])
}

warn_of_near_twins <- function(tickers) {
  keys <- gsub("[-. /_]", "", toupper(iconv(tickers, "latin1", "ASCII", sub = "byte")))
  twins <- tickers[keys %in% keys[duplicated(keys)]]
  if (length(twins) > 0) {
    warn(
      "spelling", "The tickers ", enumerate(quoted(twins)), " differ only in case or punctuation, ",
      "and are kept apart. If they are one stock, spell it one way."
    )
  }
}

# Headers of columns that say which asset a row is about, from the most readable.
ticker_headers <- c(
  "ticker", "symbol", "tic", "ric", "stock", "asset", "security", "instrument", "name", "company"
)

# Codes that stay with one security, whereas a ticker may change or pass to another firm.
permanent_headers <- c("permno", "lpermno", "gvkey", "secid", "figi", "isin", "sedol", "cusip")
