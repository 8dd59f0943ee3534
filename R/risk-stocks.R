#' The recommended model for stock returns
#'
#' Fits returns with [prior_auto()], Student-t rows whose `df` is estimated, and `"auto"` for
#' `warmup`, `iter` and `half_life`, under which [risk_model()] takes volatilities and betas
#' from the latest rows. There is nothing to set. `vignette("evidence")` tests it against other
#' estimators over twenty years.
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
  check_known_arguments(dot_names(...), fit_argument_names())
  given <- fit_arguments(list(...), stock_model())
  settings <- check_settings(given)
  fit_data(read_stocks(returns, market, given, settings, date, date_order), settings, given)
}

stock_model <- function() {
  list(prior = prior_auto(), df = "estimate", warmup = "auto", iter = "auto", half_life = "auto")
}
