#' The recommended model for stock returns
#'
#' Fits returns with [prior_auto()], Student-t rows whose `df` is estimated, and `"auto"` for
#' `warmup`, `iter` and `half_life`, under which [risk_model()] refreshes volatilities and betas
#' from the latest rows. There is nothing to set. `vignette("stocks")` and `vignette("risk")` test
#' it against other estimators over twenty years.
#'
#' Three things are left out, each with a message. Other gaps are imputed.
#'
#' * Days on which a market was closed and prices were filled forward; see [as_returns()].
#'   Assets that traded on such a day keep their returns, unless `market` was shut too.
#' * Stale stretches, which count as missing: 5 or more zero returns in a row, where that is too
#'   many for how often the stock stands still, and the return that ends them.
#' * A stock that has fewer than 20 returns, and fewer than half the rows.
#'
#' With `market`, each stock is regressed on the market's return within the model. The graph and the
#' matrices then describe what remains, while [portfolio_weights()] and its relatives use total
#' risk.
#'
#' @param returns Table of returns, as fractions and oldest first, such as [as_returns()] gives.
#' @param market `NULL`; or a string naming a column of `returns`; or a series of the market's
#'   returns, at the same time step; see [shrinkgraph-tables].
#' @param ... Named arguments of [fit_ggm()], which override the choices above.
#' @param date,date_order As in [backtest_portfolio()].
#' @return A `ggm_fit`.
#' @seealso [risk_model()], [portfolio_weights()], and `vignette("methods")` for the model.
#' @concept covariance estimation
#' @concept stock network
#' @examples
#' tickers <- c("AEP", "DUK", "SO", "BAC", "C", "JPM", "COP", "CVX", "XOM", "KO", "PEP")
#' returns <- as_returns(sp500_prices[c("date", "SP500", tickers)])
#' fit <- fit_stocks(returns, market = "SP500", seed = 1)
#' summary(fit)
#' @export
fit_stocks <- function(returns, market = NULL, ..., date = NULL,
                       date_order = c("auto", "dmy", "mdy", "ymd")) {
  given <- list(...)
  check_known_arguments(dot_names(...), names(fit_arguments()))
  refuse_series(given, "fit_stocks()")
  checked <- is_checked(returns)
  read <- if (checked) {
    list(x = returns$x, rows = nrow(returns$x), keys = list(label_key(rownames(returns$x))))
  } else {
    read_returns(returns, date, check_order(date_order), arguments = given["covariates"])
  }
  parts <- split_market(read, market)
  open <- open_rows(parts$x, read, given$covariates, parts$market)
  x <- open$x
  given$covariates <- open$covariates
  rows <- rowSums(!is.na(x)) > 0
  short <- is_short(x[rows, , drop = FALSE])
  if (any(short)) {
    inform(
      "left_out", "Left out ", counted(sum(short), "stock"), " with too short a history: ",
      enumerate(paste0(quoted(colnames(x)), " (", colSums(!is.na(x)), " returns)")[short]), "."
    )
  }
  if (sum(!short) < 2) {
    abort("column", "Fewer than 2 stocks in `returns` have a long enough history.")
  }
  if (!is.null(given$zeros)) given$zeros <- zero_matrix(given$zeros, colnames(x))[!short, !short]
  if (!is.null(parts$market)) check_market(given$covariates[[1]][rows], rownames(x)[rows])
  arguments <- list(
    prior = prior_auto(), df = "estimate", warmup = "auto", iter = "auto", half_life = "auto"
  )
  arguments[names(given)] <- given
  x <- x[, !short]
  if (!checked) warn_of_units(parts, read$timeline)
  if (is.null(given$ordinal)) {
    if (!checked) remark_on_returns(x, rows)
    x <- checked_rows(x)
  }
  do.call(function(...) fit_ggm(x, ...), arguments)
}

# The stocks' returns `x`, and the `market`'s as a matrix of one column, from what read_returns()
# gave.
split_market <- function(read, market) {
  x <- read$x
  if (is.null(market)) return(list(x = x))
  if (is_string(market)) {
    at <- find_asset(market, colnames(x), "market", "returns")
    return(list(x = x[, -at, drop = FALSE], market = x[, at, drop = FALSE]))
  }
  table <- read_table(market, "market")
  note_roles(table)
  series <- as_data_matrix(table)
  if (ncol(series) != 1) refuse("market", "a column's name or one series", market)
  rows <- join_rows(read, table, needed = FALSE, returns = TRUE)
  name <- if (is_blank_header(colnames(series))) "market" else colnames(series)
  list(x = x, market = matrix(series[rows], dimnames = list(rownames(x), name)))
}

refuse_series <- function(arguments, caller) {
  given <- intersect(c("subject", "time", "lags"), names(Filter(length, arguments)))
  if (length(given) == 0 || identical(as.character(arguments[given]), "0")) return(invisible())
  abort(
    "combination", caller, " takes returns to be independent, so it has no ", quoted(given[1]),
    ". Use fit_ggm()."
  )
}

# What fit_ggm() would say of the `rows` that are not empty.
remark_on_returns <- function(x, rows) {
  x <- x[rows, , drop = FALSE]
  remark_on_values(x)
  warn_of_dependence(list(x = x, kept = rows), list(rows = length(rows)), NULL, NULL)
}

warn_of_units <- function(parts, timeline) {
  warn_of_percent(parts$x, "returns", timeline)
  if (!is.null(parts$market)) warn_of_percent(parts$market, "market", timeline)
}

check_market <- function(market, labels) {
  if (anyNA(market)) {
    abort(
      "join", "`market` has no return for ", enumerate(labels[is.na(market)]),
      ". Fill it in, or drop those rows of `returns`."
    )
  }
  if (length(market) >= 12 && min(market) > 1) {
    abort("units", "`market` looks like price levels. Convert it with as_returns() first.")
  }
}
