# What each strategy's risk was forecast to be, and whether that came true.

backtest_levels <- c(0.95, 0.99)

# The `volatility` of the weights in one period, and their value at risk at each level. `x` are the
# window's rows, and `settings` give the half-lives of whatever made the `covariance`.
forecast_weights <- function(weights, covariance, x, settings) {
  weights <- weights[colnames(covariance)]
  volatility <- sqrt(sum(weights * covariance %*% weights))
  returns <- drop(x[, colnames(covariance)] %*% weights)
  past <- filter_returns(returns - mean(returns), settings)
  volatility * c(1, vapply(backtest_levels, function(level) unit_losses(past, level)$limit, 1))
}

# `gross` are the returns of periods x strategies, and `forecasts` their volatilities and limits as
# a list of such matrices.
judge_forecasts <- function(gross, forecasts) {
  # Cash alone has no risk, and so no ratio.
  ratio <- sqrt(colMeans((gross / forecasts[[1]])^2, na.rm = TRUE))
  ratio[is.nan(ratio)] <- NA
  table <- data.frame(strategy = colnames(gross), ratio, row.names = NULL)
  for (k in seq_along(backtest_levels)) {
    breaches <- colSums(-gross > forecasts[[k + 1]])
    table[paste0(c("breaches_", "kupiec_"), 100 * backtest_levels[k])] <- list(
      breaches / nrow(gross), kupiec_test(breaches, nrow(gross), 1 - backtest_levels[k])
    )
  }
  table
}

# The p-value of Kupiec's likelihood ratio, for so many breaches where each period has this
# `chance`.
kupiec_test <- function(breaches, periods, chance) {
  log_likelihood <- function(chance) stats::dbinom(breaches, periods, chance, log = TRUE)
  ratio <- 2 * (log_likelihood(breaches / periods) - log_likelihood(chance))
  stats::pchisq(unname(ratio), 1, lower.tail = FALSE)
}
