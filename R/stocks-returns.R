#' Returns from a table of prices
#'
#' Takes the tables that `read.csv()`, readr, `fread()`, readxl and xts give, in any row order and
#' with headers in any letter case, and gives the matrix that [fit_ggm()] needs.
#'
#' @section Layouts:
#' A *wide* table has a column for each ticker. A *long* table has a date, a ticker (headed `ticker`
#' or `symbol`, say) and a price; its tickers come out sorted. From open, high, low and close, in
#' either layout, the adjusted close is taken, or else the close. Blank rows are ignored, and
#' markers such as `"null"` and `"#N/A"` are missing prices. Without dates, rows must be oldest
#' first.
#'
#' @section Dates:
#' Dates may be a column, the row names or the index: Date, POSIXct (its local calendar day),
#' yearmon, or text such as `2020-01-31`, `2020-01-31 16:00`, `31/01/2020`, `01/31/2020`,
#' `31.01.2020`, `Jan 31, 2020`, `20200131` and `202001`. Month names are English. A month without a
#' day stands for its last day. Two-digit years are 1969 to 2068.
#'
#' @section Gaps:
#' A missing price makes two returns `NA`; it never gives a return over a longer span. So does a
#' week or month that is absent from weekly or monthly data. A week runs from Monday to Sunday. Its
#' price, like a month's, is the one on the last date in it on which any ticker has one. A last
#' period that is incomplete is kept, under its actual date.
#'
#' Conflicting duplicates and prices at or below zero are errors, and a jump that looks like an
#' unadjusted split is a warning. Each names the ticker and the date.
#'
#' @param prices Data frame, matrix, ts, zoo or xts of prices.
#' @param period String: keep the rows as they are, or take the last of each week or month.
#' @param benchmark `NULL`; or a string naming a column, which is then dropped; or a series of
#'   prices, either dated or a vector with one for each row. Its returns are subtracted from the
#'   others.
#' @param type String: simple or logarithmic returns.
#' @param date_order String that settles dates such as `01/02/2020`. With `"auto"`, they are an
#'   error unless the other dates settle them.
#' @return A numeric matrix with a column for each ticker, oldest row first. Where the input has
#'   dates, the row names are the ISO dates on which the periods end.
#' @examples
#' prices <- sp500_prices[, c("date", "SP500", "AAPL", "MSFT", "FB")]
#' head(as_returns(prices, benchmark = "SP500"))
#'
#' long <- data.frame(
#'   Date = rep(c("31/01/2020", "28/02/2020", "31/03/2020"), each = 2),
#'   Symbol = c("A", "B"),
#'   Close = c(10, 20, 11, 19, 12, 21)
#' )
#' as_returns(long, type = "log")
#' @export
as_returns <- function(prices, period = c("asis", "week", "month"), benchmark = NULL,
                       type = c("simple", "log"), date_order = c("auto", "dmy", "mdy", "ymd")) {
  period <- check_choice(period, "period", c("asis", "week", "month"))
  type <- check_choice(type, "type", c("simple", "log"))
  date_order <- check_choice(date_order, "date_order", c("auto", "dmy", "mdy", "ymd"))
  panel <- read_panel(prices, "prices", date_order)
  if (!is.null(benchmark)) panel <- append_benchmark(panel, benchmark, date_order)
  panel <- sort_panel(panel)
  check_prices(panel)
  levels <- period_prices(panel, period, !is.null(benchmark))
  if (nrow(levels) < 2) {
    abort(
      "`prices` spans one period, but a return needs at least 2 rows. If it came from fread(), ",
      "which stops at a blank line, set `blank.lines.skip = TRUE`."
    )
  }
  warn_of_splits(panel)

  growth <- levels[-1, , drop = FALSE] / levels[-nrow(levels), , drop = FALSE]
  returns <- if (type == "log") log(growth) else growth - 1
  returns[is.na(returns)] <- NA
  if (is.null(benchmark)) returns else subtract_last_column(returns)
}

# Puts the benchmark's prices in the last column.
append_benchmark <- function(panel, benchmark, date_order) {
  tickers <- colnames(panel$prices)
  if (is_string(benchmark)) {
    at <- c(which(tickers == benchmark), which(header_key(tickers) == header_key(benchmark)), NA)[1]
    if (is.na(at)) {
      abort("`benchmark` ", quoted(benchmark), " is not in `prices`.", suggest(benchmark, tickers))
    }
    if (length(tickers) == 1) abort("`prices` holds nothing but the `benchmark`.")
    panel$prices <- panel$prices[, c(seq_along(tickers)[-at], at)]
    return(panel)
  }
  series <- sort_panel(read_panel(benchmark, "benchmark", date_order))
  if (ncol(series$prices) != 1) refuse("benchmark", "a column's name or one series", benchmark)
  if (!is.null(series$dates) && !is.null(panel$dates)) {
    rows <- match(panel$dates, series$dates)
    if (all(is.na(rows))) abort("`benchmark` has no date in common with `prices`.")
  } else if (nrow(series$prices) == length(panel$kept)) {
    rows <- panel$kept
  } else {
    refuse("benchmark", "dated, or have one price for each row of a wide table", benchmark)
  }
  panel$prices <- cbind(panel$prices, benchmark = series$prices[rows, 1])
  panel
}

subtract_last_column <- function(returns) {
  benchmark <- returns[, ncol(returns)]
  returns <- returns[, -ncol(returns), drop = FALSE]
  lost <- which(is.na(benchmark) & rowSums(!is.na(returns)) > 0)
  if (length(lost) > 0) {
    warn(
      "`benchmark` lacks a price, so these rows are NA: ",
      enumerate(if (is.null(rownames(returns))) lost else rownames(returns)[lost]), "."
    )
  }
  returns - benchmark
}

# Day 4 of R's calendar is a Monday.
period_number <- function(dates, period) {
  if (period == "month") month_number(dates) else (as.numeric(dates) - 4) %/% 7
}

period_end <- function(number, period) {
  if (period == "month") month_end(number) else .Date(7 * number + 8)
}

# "week" or "month" where the dates are that far apart as a rule, and never closer.
spacing <- function(dates) {
  for (period in c("month", "week")) {
    steps <- diff(period_number(dates, period))
    apart <- stats::median(diff(as.numeric(dates))) >= c(month = 28, week = 7)[[period]]
    if (length(steps) > 1 && all(steps > 0) && mean(steps == 1) >= 0.5 && apart) return(period)
  }
  "asis"
}

# A row for every period from the first to the last, with NA for one that has no prices.
period_prices <- function(panel, period, has_benchmark) {
  prices <- panel$prices
  dates <- panel$dates
  if (is.null(dates)) {
    if (period == "asis") return(prices)
    abort("`period = \"", period, "\"` needs dates. Add a column named `date`.")
  }
  rownames(prices) <- format(dates)
  if (period == "asis") period <- spacing(dates)
  if (period == "asis") return(warn_of_long_steps(prices, dates))

  number <- period_number(dates, period)
  traded <- rowSums(!is.na(prices[, seq_len(ncol(prices) - has_benchmark), drop = FALSE])) > 0
  preferred <- order(traded, dates, decreasing = TRUE)
  periods <- seq(min(number), max(number))
  rows <- preferred[match(periods, number[preferred])]
  prices <- prices[rows, , drop = FALSE]
  rownames(prices)[is.na(rows)] <- format(period_end(periods[is.na(rows)], period))
  prices
}

# In daily data an absent date may be a holiday, so only a step longer than any holiday is a gap.
warn_of_long_steps <- function(prices, dates) {
  steps <- diff(as.numeric(dates))
  long <- which(steps > max(14, 3 * stats::median(steps)))
  if (length(long) > 0) {
    warn(
      "`prices` skips from ", enumerate(paste(dates[long], "to", dates[long + 1])),
      ", so those returns span longer than the rest. Set `period` to get NA instead."
    )
  }
  prices
}
