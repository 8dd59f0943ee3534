# Chooses the columns that hold prices, among open, high, low, close, volume and the like.

refuse_price_choice <- function(table, at) refuse_ambiguous(table, at, "prices", "price")

holds_numbers <- function(x) if (is_text(x)) looks_numeric(x) else is.numeric(x)

# A text column that says which field each row of a melted table holds.
is_field_column <- function(x) {
  fields <- if (is_text(x)) sample_text(x)
  any(!is.na(price_rank(fields))) && mean(is_field(fields)) >= 0.5
}

# The one column of prices among the columns `free` of a long table.
long_price_column <- function(table, free) {
  filled <- free[!is_empty(table$columns[free])]
  names <- names(table$columns)[filled]
  ranks <- price_rank(names)
  best <- filled[which(ranks == min(ranks, Inf, na.rm = TRUE))]
  if (length(unique(table$columns[best])) > 1) refuse_price_choice(table, best)
  if (length(best) > 0) return(best[1])
  unknown <- filled[!is_field(names)]
  if (length(free) > 1) unknown <- Filter(function(j) holds_numbers(table$columns[[j]]), unknown)
  if (length(unknown) != 1) refuse_price_choice(table, free)
  if (length(filled) > 1 && table$headers[unknown] != "value") {
    note_choice(table, unknown, "prices", "price")
  }
  unknown
}

# The columns of prices among the columns `free` of a wide table, named by asset. `price` is NULL,
# or names columns, or names a field that several assets have.
wide_price_columns <- function(table, free, price) {
  names <- names(table$columns)[free]
  parts <- table$lifted[free, ]
  if (is.null(parts)) parts <- split_headers(names, setdiff(price, names))
  if (!is.null(price)) {
    at <- which(!is.na(parts$field) & header_key(parts$field) == header_key(price[1]))
    if (is_string(price) && length(at) > 0) return(name_by_owner(table, free[at], parts$owner[at]))
    return(name_by_owner(table, find_columns(table, price, "price")))
  }
  owners <- parts$owner[!is.na(parts$field)]
  several <- parts$owner %in% owners[duplicated(owners)]
  fielded <- any(!is.na(price_rank(parts$field)) & (several | !is.null(table$lifted)))
  if (fielded) best_of_each(table, free, parts) else plain_price_columns(table, free, parts)
}

# The `owner` and `field` in headers such as "AAPL.Close", "close_AAPL" and "Close". A header
# without a known field, or one of the `others`, has NA for it. LOW and OPEN are also tickers, so
# the field is taken from the end of the headers at which more prices are found.
split_headers <- function(names, others = NULL) {
  names <- make.unique(sub("(.)\\.\\.\\.[0-9]+$", "\\1", names, useBytes = TRUE))
  readings <- lapply(c(FALSE, TRUE), cut_headers, names = names, others = others)
  score <- function(parts) sum(!is.na(price_rank(parts$field)) | parts$field %in% others)
  readings[[which.max(vapply(readings, score, 1L))]]
}

# The longest field wins, so that "A.Adj.Close" is A's.
cut_headers <- function(field_first, names, others) {
  parts <- data.frame(owner = names, field = NA_character_)
  form <- if (field_first) "^(%s)(?:[._ :/|-]+(.*))?$" else "^(?:(.*?)[._ :/|-]+)??(%s)[._ ]*$"
  for (more in 0:3) {
    pattern <- sprintf(form, sprintf("[^._ :/|-]+(?:[._ :/|-]+[^._ :/|-]+){%d}", more))
    pieces <- lapply(if (field_first) c("\\2", "\\1") else c("\\1", "\\2"), function(group) {
      `Encoding<-`(sub(pattern, group, names, perl = TRUE, useBytes = TRUE), Encoding(names))
    })
    found <- pieces[[1]] != names & (is_field(pieces[[2]]) | pieces[[2]] %in% others)
    parts[found, ] <- lapply(pieces, `[`, found)
  }
  parts
}

# Merged tables number their repeated headers, and a number is no name for an asset.
name_by_owner <- function(table, at, owners = NULL) {
  names <- names(table$columns)[at]
  unnamed <- !nzchar(owners) | (any(!nzchar(owners)) & grepl("^[0-9]+$", owners, useBytes = TRUE))
  stats::setNames(at, if (is.null(owners)) names else ifelse(unnamed, make.unique(names), owners))
}

# The best price of each asset in a table that has several fields for each. A column without a known
# field is a further asset, unless it is named after an owner or the table is one stock's.
best_of_each <- function(table, free, parts) {
  columns <- table$columns[free]
  known <- !is.na(parts$field)
  groups <- split(which(known), match(parts$owner, parts$owner)[known])
  rank <- price_rank(parts$field) + 3 * is_empty(columns)
  best <- vapply(groups, function(at) at[which.min(rank[at])][1], 1L, USE.NAMES = FALSE)
  if (anyNA(best)) refuse_price_choice(table, free[unlist(groups[is.na(best)])])
  owners <- parts$owner[best]
  strays <- which(!known & vapply(columns, holds_numbers, TRUE))
  lone <- any(!nzchar(owners))
  if (lone && length(strays) > sum(known)) refuse_price_choice(table, free)
  others <- strays
  if (!lone && length(strays) > 0) {
    others <- strays[split_headers(names(columns)[strays], owners)$field %in% owners]
  }
  assets <- name_by_owner(table, free[setdiff(strays, others)])
  chosen <- sort(c(name_by_owner(table, free[best], owners), assets))
  if (length(strays) > 0) note_choice(table, chosen, "prices", "price")
  note_left_out(names(columns)[others], "seemed to hold no prices,")
  chosen
}

# Every column is an asset, unless its header or its values say that it is not.
plain_price_columns <- function(table, free, parts) {
  names <- names(table$columns)[free]
  other <- is_field(parts$field) & is.na(price_rank(parts$field))
  like_ticker <- grepl("^[A-Z]{1,4}$", names, useBytes = TRUE)
  bare <- other & !nzchar(parts$owner) & !like_ticker & length(free) > 1
  other <- bare | (other & grepl("volume", header_key(parts$field)) & length(free) > 1)
  mixed <- any(!nzchar(parts$owner) & !like_ticker) && length(free) > 1
  unclear <- c(all(other), any(bare) & sum(!other) > 1, mixed & sum(!other) > 2)
  if (any(unclear) || looks_like_bars(table$columns[free])) refuse_price_choice(table, free)
  at <- free[!other]
  if (any(other) || mixed || is_header_grid(names)) note_choice(table, at, "prices", "price")
  name_by_owner(table, at)
}

# Headers such as kurs_A, kurs_B, umsatz_A and umsatz_B may be fields that are not known here.
is_header_grid <- function(names) {
  words <- strsplit(plain_text(names), "[._ ]")
  if (length(names) < 4 || any(lengths(words) != 2)) return(FALSE)
  sides <- lapply(1:2, function(k) unique(vapply(words, `[`, "", k)))
  worded <- vapply(sides, function(side) all(grepl("[a-z]{2}", side)), logical(1))
  prod(lengths(sides)) == length(names) && min(lengths(sides)) > 1 && any(worded)
}

# Under headers in any language, a high and a low enclose an open and a close that keep crossing.
looks_like_bars <- function(columns) {
  columns <- Filter(is.numeric, columns)
  if (!length(columns) %in% 4:8) return(FALSE)
  x <- stats::na.omit(numeric_matrix(columns, ""))
  encloses <- function(four) {
    sorted <- x[, four[order(colMeans(x[, four]))]]
    body <- sign(sorted[, 3] - sorted[, 2])
    all(sorted[, 1] <= sorted & sorted <= sorted[, 4]) && mean(diff(body) != 0) > 0.25 &&
      stats::median(sorted[, 4] / sorted[, 1]) < 1.25
  }
  nrow(x) >= 10 && isTRUE(any(utils::combn(ncol(x), 4, encloses)))
}

# The fields of a price table, from the most useful. They match header_key().
price_fields <- c(
  adjusted = any_of(
    "adj(usted)?(close|closing)?(price|prc)?", "(close|price|prc)adj(usted)?",
    "tot(al)?returnindex[a-z]*"
  ),
  close = any_of(
    "(px|dly)?(close|closing|closelast|last|settle|settlement)(price|px)?", "price(close|last)",
    "schluss(kurs)?", "zuletzt", "zamkniecie", "cloture", "dernier", "cierre"
  ),
  price = any_of("price", "(dly|mth)?prc", "prcc[dm]"),
  other = any_of(
    "(adj(usted)?|px|dly|prev(ious)?)?(open|opening|high|low|bid|ask)(price)?", "prev(ious)?close",
    "(adj(usted)?|px|dly|mth)?vol(ume|umen)?", "turnover", "vwap", "openint(erest)?", "trades",
    "(pct)?(change|chg)(pct|percent)?", "(dly|mth)?retx?", "returns?", "dividends?", "divcash",
    "dividendamount", "(stock)?splits?(factor|coefficient)?", "capitalgains", "(market|mkt)cap",
    "shrout", "bidlo", "askhi", "openprc", "cfac(pr|shr)", "ajex(di|m)"
  )
)

field_place <- function(names) first_match(header_key(names), paste0("^", price_fields, "$"))

# 1 for the best price, and NA for what is none.
price_rank <- function(names) match(field_place(names), 1:3)

is_field <- function(names) !is.na(field_place(names))
