# Tables of holdings, and what in them could make their amounts mean something else.

# Fractions of a portfolio and their sum stay within this, even with leverage. More is money.
largest_fraction <- 5

is_money <- function(...) max(abs(c(..., sum(...))), 0, na.rm = TRUE) > largest_fraction

is_cash <- function(names) grepl("^cash$", names, ignore.case = TRUE, useBytes = TRUE)

# Amounts by name, with the attribute `unit` if the user has stated it.
read_positions <- function(x, known, name) {
  if (inherits(x, "ggm_positions")) return(unclass(x))
  if (is.data.frame(x)) x[] <- lapply(x, read_money)
  table <- if (length(dim(x)) == 2) read_named_table(x, known, name)
  amounts <- pointing_to_positions(as_named_vector(x, known, name, table = table))
  if (!is.numeric(amounts)) return(amounts)
  listed <- length(table$values) == 1 && !is.null(table$key)
  if (listed) check_other_columns(table, c(table$key$columns, table$values), amounts)
  unit <- suspected_unit(if (listed) names(table$columns)[table$values] else "", amounts, name)
  if (!is.null(unit)) {
    warn(
      "units", quoted(name), " may be in ", unit, ", but is taken for ",
      if (is_money(amounts)) "money" else "fractions", ". Say which it is with as_positions()."
    )
  }
  amounts
}

pointing_to_positions <- function(code) {
  point <- function(e) {
    stop(replace(e, "message", paste(e$message, "as_positions() takes the columns by name.")))
  }
  withCallingHandlers(code, shrinkgraph_ambiguity_error = point, shrinkgraph_column_error = point)
}

# Accountants write a negative amount in brackets.
read_money <- function(x) {
  if (!is_text(x)) return(x)
  numbers <- recover_numbers(sub("^\\((.*)\\)$", "-\\1", plain_text(x)))
  marked <- any(grepl("[^0-9 ]", x[!is_blank(x)], useBytes = TRUE))
  if (is.numeric(numbers) && marked) numbers else x
}

# "shares", "percent" or NULL, by the `header` of some amounts or by their sum. Other arguments than
# `weights` are scaled to theirs. read.csv() makes dots of a percent sign.
suspected_unit <- function(header, amounts, name = "weights") {
  has <- function(...) grepl(paste0("\\b", any_of(...), "\\b"), header_words(header))
  amounts <- amounts[is.finite(amounts)]
  if (has("shares", "shs", "quantity", "qty", "units", "contracts", "lots")) return("shares")
  marked <- has("pct", "percent\\w*") || grepl("%|[.]{3}$|^X[.]{2}", plain_text(header))
  weighed <- has("weights?", "allocation") && is_money(amounts) && all(abs(amounts) <= 100)
  if (marked || weighed || (name == "weights" && abs(sum(amounts) - 100) < 1)) "percent"
}

# 1 for each long position and -1 for each short one, by a column with this `header`. NA where it
# says neither.
side_signs <- function(x, header) {
  if (is.logical(x)) return(ifelse(x == grepl("short|sell", header_words(header)), -1, 1))
  words <- gsub("[^a-z1-]+", " ", tolower(plain_text(x)))
  sides <- c(
    "^(long|l|buy|b|bought|buy long| ?1)$" = 1,
    "^(short|s|sell|sold|(sell|sold) short|short (sale|sell)|-1)$" = -1
  )
  unname(sides[first_match(words, names(sides))])
}

# Whether a column says of a positive amount that it is short, or may say so.
changes_side <- function(x, header, amounts) {
  x <- x[which(amounts > 0 & !is_blank(x))]
  signs <- side_signs(x, header)
  headed <- "\\b(side|direction)\\b|^(is )?(long|short)$|long short|buy sell|^[lb] s$"
  if (grepl(headed, header_words(header))) return(!all(signs %in% 1))
  # A single letter counts only among others of its kind.
  is_text(x) && any(signs %in% -1 & (nchar(plain_text(x)) > 1 | !anyNA(signs)))
}

common_currencies <- c("USD", "EUR", "GBP", "JPY", "CHF", "CAD", "AUD", "HKD", "CNY", "SEK", "INR")

has_currencies <- function(x, header) {
  values <- unique(toupper(plain_text(x[!is_blank(x)])))
  headed <- grepl("\\b(currency|ccy|curr?|devise|w ?hrung)\\b", header_words(header))
  length(values) > 1 && (headed || (any(values %in% common_currencies) && all(nchar(values) == 3)))
}

# Names each column but the `used` ones that could change what the `amounts` mean.
check_other_columns <- function(table, used, amounts) {
  for (j in setdiff(seq_along(table$columns), used)) {
    x <- table$columns[[j]]
    header <- names(table$columns)[j]
    dated <- table$roles[j] %in% c("date", "period", "part") ||
      table$hints[j] %in% c("dated", "period", "timed")
    reason <- if (dated && length(unique(x[!is_blank(x)])) > 1) {
      refuse_snapshots(x, names(amounts), table, j)
      "has several dates, and all rows are added up. Give as_positions() the rows of one date"
    } else if (changes_side(x, header, amounts)) {
      "may say which positions are short, and is not used. Name it as `side` in as_positions()"
    } else if (has_currencies(x, header)) {
      "has several currencies, which are added up. Give as_positions() amounts in one of them"
    }
    if (is.null(reason)) next
    warn(
      "holdings", "In ", quoted(table$name), ", ", name_places(table, j), " ", reason,
      ", or leave the column out."
    )
  }
}

# Lots were bought on different days. Statements list most of the same assets on each of theirs.
refuse_snapshots <- function(dates, assets, table, at) {
  counts <- table(assets, as.character(dates)) > 0
  if (nrow(counts) < 2 || mean(counts) <= 0.5 || min(colSums(counts)) < 2) return(invisible())
  abort(
    "ambiguity", quoted(table$name), " lists the same assets on several dates in ",
    name_places(table, at), ", and those are no lots to add up. Give as_positions() the rows of ",
    "one date."
  )
}

# Refuses amounts that are missing, and names that are not among the `assets`. With `assets = NULL`
# it refuses only a row of totals.
check_amounts <- function(amounts, name, assets = NULL) {
  labels <- names(amounts) %||% seq_along(amounts)
  if (!all(is.finite(amounts))) {
    abort(
      "argument", quoted(name), " must be finite numbers, but has none for ",
      enumerate(quoted(labels[!is.finite(amounts)])), ". Fill that in, or give 0."
    )
  }
  strange <- !is.null(names(amounts)) & !labels %in% assets & !is_cash(labels)
  words <- header_words(labels)
  sums_up <- abs(2 * amounts - sum(amounts)) <= 0.005 * abs(amounts)
  total <- strange & grepl("\\b(totals?|sum|subtotal)\\b", words) & (sums_up | !is.null(assets))
  if (is.null(assets)) strange <- total
  if (!any(strange)) return(invisible())
  cash <- strange & !total & grepl("\\b(cash|sweeps?|money market)\\b", words)
  abort(
    "name", quoted(name), " has ", enumerate(quoted(labels[strange])), ", which the data do not.",
    if (any(cash)) paste0(" Call ", enumerate(quoted(labels[cash])), " \"cash\"."),
    if (any(total)) paste0(" Remove ", enumerate(quoted(labels[total])), ", which is a total.")
  )
}
