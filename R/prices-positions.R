#' Say what positions are
#'
#' Turns a broker's export or a named vector into positions whose unit is stated, so that nothing
#' rests on a guess. The result goes wherever weights, `previous` or a `benchmark` do.
#'
#' Those functions also take a bare vector, or a table of tickers and one column of amounts. They
#' read it as money if an amount or the sum is above 5 in size, and otherwise as fractions. They
#' warn where the amounts may be shares or percent, and every printed figure of risk says what the
#' positions were taken to be worth.
#'
#' Here as there, a column that could change the meaning draws a warning: a side that is not used,
#' several currencies, or several dates. Lots of one asset are added up, but a table that lists the
#' same assets on each of several dates is refused, and so is a row of totals. Amounts may be text
#' such as `"$5,000.00"`, with a minus or brackets for a short position.
#'
#' @param x Table with a row for each position, or a named vector. The tickers are in the column
#'   whose header says so, or else in the first one of text, or else in the row names. For the
#'   methods, a `ggm_positions`.
#' @param value,shares String: the column of amounts, or of numbers of shares. Either may be `NULL`
#'   if there is one column of numbers, which holds shares if there are `prices`.
#' @param prices For shares: a string naming a column of `x`; or a named numeric vector; or a table
#'   as for [as_returns()], whose latest row is used. `cash` has a price of 1.
#' @param side String: the column that says `"long"` or `"short"`, `"buy"` or `"sell"`, their first
#'   letters, or 1 or -1; or `NULL`. A short position is negative, whatever its amount's sign.
#' @param unit String: the unit of `value`. Text with percent signs is in percent.
#' @param ... Unused.
#' @return A named numeric vector of class `ggm_positions`, with an amount for each asset and the
#'   attribute `unit`. `as.data.frame()` has each `asset`, its `amount` and the `unit`.
#' @seealso [value_at_risk()], [portfolio_risk()], [portfolio_weights()]
#' @concept holdings
#' @examples
#' export <- data.frame(
#'   symbol = c("KO", "XOM", "JPM"), quantity = c(100, 50, 120), side = c("long", "long", "short")
#' )
#' book <- as_positions(export, shares = "quantity", prices = sp500_daily, side = "side")
#' book
#' value_at_risk(fit_stocks(as_returns(sp500_daily[c("date", names(book))]), seed = 1), book)
#'
#' as_positions(c(KO = 2.1, XOM = 1.4), unit = "percent")
#' @export
as_positions <- function(x, value = NULL, shares = NULL, prices = NULL, side = NULL,
                         unit = c("money", "fraction", "percent")) {
  stated <- if (inherits(x, "ggm_positions")) attr(x, "unit")
  if (!missing(unit)) stated <- check_choice(unit, "unit", c("money", "fraction", "percent"))
  unit <- stated %||% "money"
  check_valuation(value, shares, prices, unit)
  named <- list(value = value, shares = shares, side = side, prices = if (is_string(prices)) prices)
  table <- read_holdings(x, Filter(Negate(is.null), named))
  column <- table$columns[[table$amounts]]
  in_percent <- is_text(column) && all(grepl("%$", plain_text(column[!is_blank(column)])))
  if (in_percent) column <- sub(" *%$", "", plain_text(column))
  amounts <- stats::setNames(money_column(table, table$amounts, column), table$tickers)
  if (is.null(prices)) {
    unit <- settle_unit(table, amounts, stated, in_percent)
  } else {
    amounts <- amounts * share_prices(table, prices)
  }
  check_amounts(amounts, "x")
  if (!is.null(side)) amounts <- with_sides(amounts, table)
  check_other_columns(table, c(unlist(table$claimed), table$amounts, table$names), amounts)
  new_positions(if (is.null(names(amounts))) amounts else sum_lots(amounts, NULL), unit)
}

new_positions <- function(amounts, unit) structure(amounts, unit = unit, class = "ggm_positions")

check_valuation <- function(value, shares, prices, unit) {
  if (!is.null(shares) && is.null(prices)) {
    abort("argument", "`shares` need their `prices`: a column, a named vector or a table.")
  }
  if (!is.null(prices) && (!is.null(value) || unit != "money")) {
    abort("argument", "`prices` turn `shares` into money, so leave `value` and `unit` out.")
  }
}

# The table, with the columns that are `claimed` by the `named` arguments, the place of its
# `amounts`, its `tickers`, and the place of any column with those `names`.
read_holdings <- function(x, named) {
  table <- as_table(if (is.data.frame(x)) without_blanks(x) else x, "x")
  for (name in names(named)) {
    if (!is_string(named[[name]])) refuse(name, "the name of a column", named[[name]])
    table$claimed[[name]] <- find_columns(table, named[[name]], name)[1]
  }
  if (table$rows == 0) abort("table", "`x` has no positions.")
  table <- find_roles(table)
  free <- which(table$roles != "claimed")
  rank <- match(table$headers[free], c(ticker_headers, permanent_headers))
  text <- free[table$roles[free] %in% text_roles]
  table$names <- utils::head(c(free[which.min(rank)], if (is.null(table$index)) text), 1)
  tickers <- if (length(table$names) > 0) table$columns[[table$names]] else table$index
  table$tickers <- if (!is.null(tickers)) as_tickers(tickers)
  if (any(is_blank(table$tickers))) {
    abort("name", "`x` has no ticker in row ", enumerate(which(is_blank(table$tickers))), ".")
  }
  table$amounts <- c(table$claimed$value, table$claimed$shares) %||% amount_column(table)
  table
}

amount_column <- function(table) {
  if (table$is_vector) return(1)
  measured <- table$roles == "variable" & !vapply(table$columns, is.logical, TRUE)
  at <- setdiff(which(measured), table$names)
  if (length(at) == 0) abort("table", "`x` has no column of amounts. Name it with `value`.")
  if (length(at) > 1) refuse_ambiguous(table, at, "amounts", c("value", "shares"))
  at
}

money_column <- function(table, at, column = table$columns[[at]]) {
  c(number_matrix(named_list(read_money(column), names(table$columns)[at]), table$name))
}

# The unit that is `stated`, or else money, unless the amounts speak against that.
settle_unit <- function(table, amounts, stated, in_percent) {
  unit <- stated %||% if (in_percent) "percent" else "money"
  if (in_percent && unit != "percent") refuse("unit", "\"percent\" for such amounts", unit)
  suspected <- suspected_unit(names(table$columns)[table$amounts], amounts)
  if (identical(suspected, "shares") && is.null(table$claimed$value)) {
    abort(
      "ambiguity", "In `x`, ", name_places(table, table$amounts), " seems to hold shares. Give ",
      "their `prices`, or name it as `value` if it does not."
    )
  }
  if (identical(suspected, "percent") && is.null(stated) && !in_percent) {
    abort("ambiguity", "The amounts in `x` may be in percent. Say what they are with `unit`.")
  }
  unit
}

# The price of each row's shares.
share_prices <- function(table, prices) {
  if (is_string(prices)) {
    found <- money_column(table, table$claimed$prices)
  } else {
    quotes <- latest_prices(prices, table$tickers)[table$tickers]
    found <- money_column(as_table(unname(quotes), "prices"), 1)
  }
  found[is.na(found) & is_cash(table$tickers)] <- 1
  unpriced <- !(is.finite(found) & found > 0)
  if (length(found) == table$rows && !any(unpriced)) return(found)
  abort(
    "price", "`prices` has no price above zero for ",
    enumerate(quoted(table$tickers[unpriced] %||% "positions without names")), ". Add it."
  )
}

# A vector by name, from a list of tickers and prices or from the latest row of their history.
latest_prices <- function(prices, tickers) {
  if (length(dim(prices)) != 2) return(prices)
  table <- find_roles(as_table(prices, "prices"))
  history <- any(tickers %in% colnames(prices), table$roles == "date", is_time(table$index))
  if (!history) return(as_named_vector(prices, tickers, "prices"))
  panel <- as_panel(read_quotes(prices, "prices", list(order = "auto")))
  stats::setNames(panel$prices[nrow(panel$prices), ], colnames(panel$prices))
}

with_sides <- function(amounts, table) {
  at <- table$claimed$side
  x <- table$columns[[at]]
  signs <- side_signs(x, names(table$columns)[at])
  unsigned <- is_blank(x) & (is_cash(names(amounts) %||% "") | amounts == 0)
  odd <- (is.na(signs) & !unsigned) | (signs %in% 1 & amounts < 0)
  if (any(odd)) {
    abort(
      "category", "`side` must be \"short\", or \"long\" for an amount above zero, but row ",
      which(odd)[1], " has ", describe(as.character(x[odd][1])), " for ", amounts[odd][1], "."
    )
  }
  replace(amounts, signs %in% -1, -abs(amounts[signs %in% -1]))
}

#' @export
`[.ggm_positions` <- function(x, ...) new_positions(NextMethod(), attr(x, "unit"))

#' @rdname as_positions
#' @export
print.ggm_positions <- function(x, ...) {
  amounts <- in_fractions(unclass(x))
  money <- attr(x, "unit") == "money"
  cash <- is_cash(names(x) %||% character(length(x)))
  print_fields(describe_worth(worth_of(amounts[!cash], sum(amounts[cash]), money)))
  print(noquote(stats::setNames(vapply(amounts, format_amount, "", money), names(x))), right = TRUE)
  invisible(x)
}

#' @rdname as_positions
#' @export
as.data.frame.ggm_positions <- function(x, ...) {
  data.frame(asset = names(x) %||% seq_along(x), amount = as.vector(x), unit = attr(x, "unit"))
}
