# The column that says which asset each row of a long table is about.

# Its position, or NULL for a wide table. `ticker` is the user's choice: a column, or FALSE.
find_ticker_column <- function(table, timeline, ticker) {
  if (isFALSE(ticker) || isTRUE(table$turned)) return(NULL)
  if (!is.null(ticker)) {
    at <- find_columns(table, ticker, "ticker")
    if (length(at) > 1) refuse("ticker", "one column", ticker)
    return(at)
  }
  columns <- table$columns
  roles <- table$roles
  free <- setdiff(which(!roles %in% c("date", "clock", "period", "part")), timeline$columns)
  free <- free[!is_field(names(columns)[free])]
  stamps <- if (is_time(timeline$stamps)) as.numeric(timeline$stamps) else timeline$stamps
  repeated <- is.null(timeline$clock) && repeats(stamps[!is_blank(stamps)])
  priced <- any(!is.na(price_rank(names(columns))))
  labels <- Filter(function(j) can_label(columns[[j]], roles[j], priced || repeated), free)
  headed <- headed_ticker_column(table, labels)
  if (length(headed) > 0) return(headed)
  if (!repeated) {
    # Tickers can then only be those of stocks that follow each other. Other text is remarks.
    in_runs <- function(j) roles[j] == "text" && is_in_runs(columns[[j]])
    labels <- if (priced || length(free) == 2) Filter(in_runs, labels)
  }
  guess_ticker_column(table, labels[order(roles[labels] != "text")], stamps, repeated)
}

repeats <- function(x) length(x) > 1 && length(unique(x)) <= 0.75 * length(x)

is_in_runs <- function(x) repeats(x) && !any(is_blank(x)) && !is.unsorted(match(x, unique(x)))

# Numbers are codes only if they are whole and repeat, in a table that looks long.
can_label <- function(x, role, long) {
  if (role == "text") return(!is_field_column(x))
  long && (is_text(x) || is.logical(x) || is_whole(x)) && repeats(x) && !all(is_blank(x))
}

# A readable ticker, unless a code tells the assets apart in another way. An ordinary id may stand
# for a sector or an exchange, so it counts only if it splits a ticker.
headed_ticker_column <- function(table, labels) {
  columns <- table$columns
  words <- header_words(names(columns)[labels])
  rank <- match(table$headers[labels], ticker_headers)
  rank[is.na(rank) & grepl("\\b(ticker|symbol)\\b", words)] <- 2.5
  readable <- labels[which.min(rank)]
  permanent <- labels[which.min(match(table$headers[labels], permanent_headers))]
  coded <- table$hints[labels] == "id" | grepl("\\bcode$", words)
  code <- utils::head(c(permanent, labels[coded]), 1)
  if (length(readable) == 0 || length(code) == 0) return(c(readable, code))
  pairs <- distinct_pairs(columns[[readable]], columns[[code]])
  splits <- pairs > length(unique(columns[[readable]])) && repeats(columns[[code]])
  merges <- pairs > length(unique(columns[[code]])) && length(permanent) > 0
  if (!splits && !merges) return(readable)
  inform(
    "reading", "The ", name_places(table, c(readable, code)), " do not match one to one, so the ",
    "assets are told apart by ", quoted(names(columns)[code]), ". Set `ticker` to change that."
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
  if (length(unique(groups)) > 1) refuse_ambiguous(table, labels, "tickers", "ticker", TRUE)
  note_choice(table, labels[1], "tickers", "ticker")
  labels[1]
}

# The sorted `tickers`, and the number of each row's `asset`, which is NA without a ticker.
number_assets <- function(x) {
  distinct <- unique(x)
  spellings <- as_tickers(distinct)
  tickers <- unique(spellings[!is.na(spellings) & nzchar(spellings)])
  # By bytes, so that the order is the same in every locale and for any encoding.
  tickers <- tickers[order(`Encoding<-`(tickers, "bytes"), method = "radix")]
  warn_of_spellings(tickers, "tickers")
  list(tickers = tickers, asset = match(spellings, tickers)[match(x, distinct)])
}

# Headers of columns that say which asset a row is about, from the most readable.
ticker_headers <- c(
  "ticker", "symbol", "tic", "ric", "stock", "asset", "security", "instrument", "name", "company"
)

# Codes that stay with one security, whereas a ticker may change or pass to another firm.
permanent_headers <- c("permno", "lpermno", "gvkey", "secid", "figi", "isin", "sedol", "cusip")
