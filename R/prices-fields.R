# Chooses the columns that hold prices, among open, high, low, close, volume and the like.

refuse_price_choice <- function(table, at) {
  abort(
    "ambiguity", "Cannot tell which of the ", name_columns(names(table$columns)[at]), " of ",
    quoted(table$name), " hold prices. Name them with `price`, and any column of dates or tickers ",
    "with `date` or `ticker`."
  )
}

# The place of the best price among the `fields` of one asset, or NA.
best_price <- function(fields) c(which.min(price_rank(fields)), NA_integer_)[1]

holds_numbers <- function(x) if (is_text(x)) looks_numeric(x) else is.numeric(x)

# A text column that says which field each row of a melted table holds.
is_field_column <- function(x) {
  fields <- if (is_text(x)) sample_text(x)
  any(!is.na(price_rank(fields))) && mean(field_kind(fields) != "") >= 0.5
}

# The one column of prices among the columns `free` of a long table.
long_price_column <- function(table, free) {
  filled <- free[!vapply(table$columns[free], function(x) all(is_blank(x)), logical(1))]
  names <- names(table$columns)[filled]
  best <- best_price(names)
  if (!is.na(best)) {
    rivals <- filled[price_rank(names) %in% price_rank(names[best])]
    if (length(unique(table$columns[rivals])) > 1) refuse_price_choice(table, rivals)
    return(filled[best])
  }
  unknown <- filled[field_kind(names) == ""]
  if (length(free) > 1) unknown <- Filter(function(j) holds_numbers(table$columns[[j]]), unknown)
  if (length(unknown) != 1) refuse_price_choice(table, free)
  if (length(filled) > 1 && header_key(names(table$columns)[unknown]) != "value") {
    note_choice("prices", names(table$columns)[unknown], "price")
  }
  unknown
}

# The columns of prices among the columns `free` of a wide table, named by asset.
wide_price_columns <- function(table, free, price) {
  names <- names(table$columns)[free]
  parts <- if (is.null(table$headers)) split_headers(names) else lifted_headers(table, names)
  if (!is.null(price)) return(chosen_price_columns(table, free, parts, price))
  known <- !is.na(parts$field)
  closes <- !is.na(price_rank(parts$field))
  several <- parts$owner %in% parts$owner[known][duplicated(parts$owner[known])]
  if (any(closes & (several | !is.null(table$headers)))) return(best_of_each(table, free, parts))
  plain_price_columns(table, free, parts)
}

lifted_headers <- function(table, names) table$headers[match(names, table$headers$name), -1]

# The `owner` and `field` in headers such as "AAPL.Close", "close_AAPL" and "Close". A header
# without a known field has NA for it. LOW and OPEN are also tickers, so the field is taken from the
# end of the headers at which more prices are found.
split_headers <- function(names) {
  names <- make.unique(sub("(.)\\.\\.\\.[0-9]+$", "\\1", names, useBytes = TRUE))
  bare <- field_kind(names) != ""
  cuts <- gregexpr("[._ :/|-]+", names, useBytes = TRUE)
  cut_one <- function(name, cut, field_first) {
    bytes <- charToRaw(name)
    piece <- function(from, to) {
      `Encoding<-`(rawToChar(bytes[seq(from, length.out = to - from + 1)]), Encoding(name))
    }
    left <- vapply(cut - 1, piece, "", from = 1)
    right <- vapply(cut + attr(cut, "match.length"), piece, "", to = length(bytes))
    if (field_first) cbind(rev(right), rev(left)) else cbind(left, right)
  }
  readings <- lapply(c(FALSE, TRUE), function(field_first) {
    parts <- data.frame(owner = ifelse(bare, "", names), field = ifelse(bare, names, NA))
    at <- which(!bare & vapply(cuts, `[`, 1L, 1) > 0)
    if (length(at) == 0) return(parts)
    options <- Map(cut_one, names[at], cuts[at], field_first)
    column <- rep(at, vapply(options, nrow, 1L))
    options <- do.call(rbind, options)
    usable <- rev(which(field_kind(options[, 2]) != "" & nzchar(options[, 1])))
    parts$owner[column[usable]] <- options[usable, 1]
    parts$field[column[usable]] <- options[usable, 2]
    parts
  })
  readings[[which.max(vapply(readings, function(x) sum(!is.na(price_rank(x$field))), 1L))]]
}

# `price` names columns, or a field that several assets have.
chosen_price_columns <- function(table, free, parts, price) {
  if (is_string(price)) {
    names <- names(table$columns)[free]
    at <- which(header_key(parts$field) == header_key(price) & !is.na(parts$field))
    if (length(at) > 0) return(name_by_owner(free[at], parts$owner[at], names[at]))
    owners <- strip_word(names, price)
    at <- which(owners != names & nzchar(owners))
    if (length(at) > 0 && !price %in% names) return(stats::setNames(free[at], owners[at]))
  }
  at <- find_columns(table, price, "price")
  stats::setNames(at, names(table$columns)[at])
}

# Each name without `word` and a separator at its start or its end.
strip_word <- function(names, word) {
  names <- enc2utf8(names)
  width <- nchar(names, allowNA = TRUE)
  cut <- nchar(word) + 1
  for (separator in c("_", ".", " ")) {
    at <- which(startsWith(names, paste0(word, separator)) & !is.na(width))
    names[at] <- substring(names[at], cut + 1)
    at <- which(endsWith(names, paste0(separator, word)) & !is.na(width))
    names[at] <- substring(names[at], 1, width[at] - cut)
  }
  names
}

# Merged tables number their repeated headers, and a number is no name for an asset.
name_by_owner <- function(at, owners, names) {
  unnamed <- !nzchar(owners) | (any(!nzchar(owners)) & grepl("^[0-9]+$", owners, useBytes = TRUE))
  stats::setNames(at, ifelse(unnamed, make.unique(names), owners))
}

# The best price of each asset in a table that has several fields for each.
best_of_each <- function(table, free, parts) {
  columns <- table$columns[free]
  known <- !is.na(parts$field)
  groups <- split(which(known), match(parts$owner, parts$owner)[known])
  filled <- !vapply(columns, function(x) all(is_blank(x)), logical(1))
  rank <- price_rank(parts$field) + 3 * !filled
  best <- vapply(groups, function(at) at[which.min(rank[at])][1], integer(1), USE.NAMES = FALSE)
  if (anyNA(best)) refuse_price_choice(table, free[unlist(groups[is.na(best)])])
  chosen <- name_by_owner(free[best], parts$owner[best], names(columns)[best])

  strays <- which(!known & vapply(columns, holds_numbers, logical(1)))
  if (any(!nzchar(parts$owner[best]))) {
    if (length(strays) > sum(known)) refuse_price_choice(table, free)
    others <- strays
  } else {
    stems <- names(columns)[strays]
    for (owner in if (length(strays) > 0) parts$owner[best]) stems <- strip_word(stems, owner)
    others <- strays[stems != names(columns)[strays]]
    assets <- setdiff(strays, others)
    chosen <- sort(c(chosen, stats::setNames(free[assets], names(columns)[assets])))
  }
  if (length(strays) > 0) note_choice("prices", names(table$columns)[chosen], "price")
  note_left_out(names(columns)[others], paste(c("is", "are"), "taken for other than prices"))
  chosen
}

# Every column is an asset, unless its header or its values say that it is not.
plain_price_columns <- function(table, free, parts) {
  names <- names(table$columns)[free]
  other <- field_kind(parts$field) == "other"
  like_ticker <- grepl("^[A-Z]{1,4}$", names, useBytes = TRUE)
  bare <- other & !nzchar(parts$owner) & !like_ticker & length(free) > 1
  other <- bare | (other & grepl("volume", header_key(parts$field)) & length(free) > 1)
  mixed <- any(!nzchar(parts$owner) & !like_ticker) && length(free) > 1
  unclear <- c(all(other), any(bare) & sum(!other) > 1, mixed & sum(!other) > 2)
  if (any(unclear) || looks_like_bars(table$columns[free])) refuse_price_choice(table, free)
  if (any(other) || mixed || is_header_grid(names)) note_choice("prices", names[!other], "price")
  stats::setNames(free[!other], names[!other])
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

field_kind <- function(names) {
  first_match(header_key(names), vapply(price_fields, function(x) paste0("^", x, "$"), ""))
}

# 1 for the best price, and NA for what is none.
price_rank <- function(fields) match(field_kind(fields), c("adjusted", "close", "price"))

price_matrix <- function(columns, name) numeric_matrix(lapply(columns, recover_numbers), name)
