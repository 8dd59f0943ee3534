#' Returns from a table of prices
#'
#' Takes the tables that `read.csv()`, readr, `fread()`, readxl, haven and xts give, in any row
#' order, and gives the matrix that [fit_ggm()] needs.
#'
#' @section Layouts:
#' A *wide* table has a column for each asset. A *long* table has a date, a ticker and a price in
#' each row, and its tickers come out sorted. These forms of either are read too:
#'
#' * Open, high, low, close and volume, bare or under headers such as `AAPL.Close` and `close_AAPL`,
#'   or named in a column of their own. The adjusted close is taken, or else the close.
#' * A row of tickers and a row of fields as headers, as yfinance and Bloomberg write them.
#' * A column of dates before each asset's prices, or the dates as headers.
#' * CRSP's and Compustat's: `PERMNO` tells firms apart where a ticker does not, the minus sign of a
#'   bid-ask midpoint is dropped, and `CFACPR` or `ajexdi` adjusts for splits.
#'
#' Prices may carry a currency sign and thousands separators, and markers such as `"null"` and
#' `"#N/A"` are missing prices. Blank rows are ignored, and a column of remarks is left out with a
#' message. Without dates, rows must be oldest first.
#'
#' Each column's role is judged from its header and its values. A guess is reported in a message,
#' and a table that could be read in two ways is an error. `date`, `ticker` and `price` settle both.
#'
#' @section Dates:
#' Dates may be a column, the row names or the index: Date, POSIXct (on its own clock), yearmon, or
#' text such as `2020-01-31`, `2020-01-31 16:00`, `31/01/2020`, `01/31/2020`, `31.01.2020`,
#' `Jan 31, 2020`, `20200131`, `202001`, `2020Q1` and `2020-W05`. Month names are English. A month
#' or a quarter stands for its last day. The year, month, day and time may be in separate columns.
#'
#' Numbers may also be seconds or milliseconds since 1970, in UTC, or count years or other periods.
#' A spreadsheet's serial days are read once `date` names their column. Two-digit years are 1969 to
#' 2068; in a series that crosses 1969, the earlier ones are moved back, with a warning.
#'
#' @section Periods and gaps:
#' A week runs from Monday to Sunday. A period ends on the last date in it on which any asset has a
#' price. Each asset has its own last price in the period, if that is at most 4 days older in a
#' week, or 6 days in a longer period, and otherwise `NA`. So markets with different holidays can be
#' mixed. With `period = "asis"`, prices that are already weekly, monthly, quarterly or yearly are
#' aligned in the same way, and intraday prices give intraday returns.
#'
#' A missing price makes two returns `NA`; it never gives a return over a longer span. So does an
#' absent week, month, quarter or year.
#'
#' @section Checks:
#' Conflicting duplicates and prices at or below zero are errors. These are warnings, and change
#' nothing: a jump that looks like an unadjusted split, also across a gap; a price that repeats
#' three times or more over at least a week; and an incomplete last period. A jump in a turbulent
#' spell is taken for a crash, and so is a fall by a third in a table that has as many falls of
#' about that size off the ratio as on it.
#'
#' @section Closed days:
#' Many sources repeat the last price on holidays and at weekends, or when one of two exchanges is
#' shut. Such rows are kept, and a message names them. A row counts as closed if it has far more
#' zero returns than chance would give at each asset's usual share of them, so illiquid stocks do
#' not make a holiday. [fit_stocks()], [risk_model()] and [backtest_portfolio()] take their zeros
#' for gaps, and keep the returns of the markets that traded. Beside a cryptocurrency, an asset
#' without weekend prices has `NA` there, and Monday's return is from Friday.
#'
#' @param prices Data frame, matrix, ts, zoo or xts of prices.
#' @param period String: `"asis"` keeps the rows as they are. The others take the last prices of
#'   each such period.
#' @param benchmark `NULL`; or a string naming a column, which is then dropped; or a series of
#'   prices, either dated or a vector with one for each row. Its returns are subtracted from the
#'   others, which assumes that every beta is 1. `market` in [fit_stocks()] estimates them instead.
#' @param type String: simple or logarithmic returns.
#' @param date_order String that settles dates such as `01/02/2020`. With `"auto"`, they are an
#'   error unless the other dates settle them.
#' @param date,ticker Name or number of the column of dates, and of tickers; `FALSE` if there is
#'   none; or `NULL` to have it found. `date` may name a year, a month and a day.
#' @param price Names or numbers of the columns of prices; or a string naming the field to take for
#'   each asset, such as `"Close"`; or `NULL` to have them found.
#' @return A numeric matrix with a column for each ticker, oldest row first. Where the input has
#'   dates, the row names are the ISO dates, or times, on which the periods end.
#' @seealso [fit_stocks()], [shrinkgraph-tables]
#' @concept log returns
#' @concept simple returns
#' @concept adjusted close
#' @examples
#' prices <- sp500_prices[, c("date", "SP500", "AAPL", "MSFT", "FB")]
#' head(as_returns(prices, benchmark = "SP500"))
#'
#' long <- data.frame(
#'   Date = rep(c("31/01/2020", "28/02/2020", "31/03/2020"), each = 2),
#'   Symbol = c("A", "B"),
#'   Bid = c(10, 20, 11, 19, 12, 21),
#'   Ask = c(10.1, 20.2, 11.1, 19.2, 12.1, 21.2)
#' )
#' as_returns(long, type = "log", price = "Bid")
#' @export
as_returns <- function(prices, period = c("asis", "day", "week", "month", "quarter", "year"),
                       benchmark = NULL, type = c("simple", "log"),
                       date_order = c("auto", "dmy", "mdy", "ymd"), date = NULL, ticker = NULL,
                       price = NULL) {
  if (identical(period, c("asis", "week", "month"))) period <- "asis"
  period <- check_choice(period, "period", c("asis", rownames(periods)))
  type <- check_choice(type, "type", c("simple", "log"))
  choice <- list(date = date, ticker = ticker, price = price, order = check_order(date_order))
  panels <- read_panels(prices, benchmark, choice)
  for (panel in panels) check_prices(panel)
  levels <- period_panel(panels$assets, period)
  if (nrow(levels$prices) < 2) {
    abort(
      "table", "`prices` spans one period, but a return needs at least 2 rows. If it came from ",
      "fread(), which stops at a blank line, set `blank.lines.skip = TRUE`."
    )
  }
  for (panel in panels) warn_of_odd_prices(panel)

  returns <- price_changes(levels$prices, type)
  returns[levels$resting[-1, ]] <- NA
  rownames(returns) <- levels$labels[-1]
  note_closed(returns, find_idle(returns)$closed, paste(
    "A market looks closed, with its prices filled forward, in %s: %s. They are kept here, and",
    "fit_stocks() leaves their zeros out."
  ))
  if (is.null(benchmark)) return(returns)
  series <- panels$benchmark$prices
  if (!is.null(levels$instant)) series <- align_series(panels$benchmark, levels)
  if (all(is.na(series))) abort("join", "`benchmark` has no date in common with `prices`.")
  subtract_benchmark(returns, c(price_changes(matrix(series), type)))
}

price_changes <- function(prices, type) {
  growth <- prices[-1, , drop = FALSE] / prices[-nrow(prices), , drop = FALSE]
  if (anyNA(growth)) growth[is.na(growth)] <- NA
  if (type == "log") log(growth) else growth - 1
}

# The panel of the `assets` and, if there is one, that of the `benchmark`.
read_panels <- function(prices, benchmark, choice) {
  quotes <- read_quotes(prices, "prices", choice)
  panel <- as_panel(quotes)
  if (is.null(benchmark)) return(list(assets = panel))
  if (is_string(benchmark)) {
    at <- find_asset(benchmark, quotes$tickers, "benchmark", "prices")
    return(list(assets = panel_columns(panel, -at), benchmark = panel_columns(panel, at)))
  }
  series <- as_panel(read_quotes(benchmark, "benchmark", choice["order"]))
  if (ncol(series$prices) != 1) refuse("benchmark", "a column's name or one series", benchmark)
  if (is.null(series$dates) || is.null(panel$dates)) {
    if (!isTRUE(nrow(series$prices) == quotes$table_rows)) {
      refuse("benchmark", "dated, or have one price for each row of a wide table", benchmark)
    }
    # One that is in order of time by itself follows the table's times, and any other its rows.
    timed <- !is.null(series$instant) && length(panel$instant) == nrow(series$prices)
    if (!is.null(quotes$times)) quotes$times$at <- quotes$times$at[seq_along(quotes$rows)]
    rows <- if (timed) rank(quotes$times$instant[quotes$times$at]) else quotes$rows
    quotes[c("values", "tickers")] <- list(series$prices[rows], "benchmark")
    quotes$asset <- rep(1, length(rows))
    series <- as_panel(quotes)
  }
  list(assets = panel, benchmark = series)
}

# The place of the asset that `argument` names among those of the table `name`.
find_asset <- function(wanted, tickers, argument, name) {
  at <- find_columns(list(name = name), wanted, argument, tickers)[1]
  if (length(tickers) == 1) abort("table", quoted(name), " holds only the ", quoted(argument), ".")
  at
}

subtract_benchmark <- function(returns, benchmark) {
  lost <- which(is.na(benchmark) & has_values(returns))
  if (length(lost) > 0) {
    warn(
      "gap", "`benchmark` lacks a price, so these rows are NA: ",
      name_rows(returns, lost), "."
    )
  }
  returns - benchmark
}
