# What a backtest's weights earn and cost.

# `terms` are the backtest's settings, which the result keeps. In the `shut` rows nothing traded.
settle_backtest <- function(returns, ends, refits, terms, shut, market = NULL) {
  strategies <- colnames(refits[[1]]$weights)
  weights <- lapply(stats::setNames(nm = strategies), function(strategy) {
    targets <- t(vapply(refits, function(refit) refit$weights[, strategy], returns[1, ]))
    rownames(targets) <- rownames(returns)[ends]
    targets
  })
  periods <- (ends[1] + 1):nrow(returns)
  refit <- findInterval(periods - 1, ends)
  realised <- returns[periods, ]
  unknown <- warn_of_missing_returns(is.na(realised) & weights$equal[refit, ] > 0)
  realised[is.na(realised)] <- 0
  trading <- terms$rebalance == "period" | !duplicated(refit)
  accounts <- lapply(weights, function(w) keep_accounts(realised, w[refit, ], trading))
  trades <- vapply(accounts, `[[`, realised[, 1], "trades")
  gross <- vapply(accounts, `[[`, realised[, 1], "returns")
  earned <- gross - terms$cost * trades * (1 + gross)
  warn_of_ruin(earned)

  per_year <- annual_factor(terms$periods_per_year)
  volatility <- apply(earned, 2, stats::sd) * sqrt(per_year)
  turnover <- function(w) if (nrow(w) > 1) mean(rowSums(abs(diff(w)))) else NA_real_
  performance <- data.frame(
    strategy = strategies, volatility, turnover = vapply(weights, turnover, numeric(1)),
    growth = apply(1 + earned, 2, prod), traded = colMeans(trades) * per_year,
    sharpe = ifelse(volatility > 0, colMeans(earned) * per_year / volatility, NA_real_),
    drawdown = apply(drawdowns(earned), 2, max), row.names = NULL
  )
  if (!is.null(terms$limits$benchmark)) {
    targets <- t(apply(weights$equal > 0, 1, function(there) {
      spread_benchmark(terms$limits$benchmark, names(which(there)))
    }))
    share <- terms$limits$market_weight
    held <- cbind(realised, if (!is.null(share)) zero_gaps(market[periods]))
    relative <- earned - keep_accounts(held, cbind(targets, share)[refit, ], trading)$returns
    performance$tracking_error <- unname(apply(relative, 2, stats::sd)) * sqrt(per_year)
  }
  open <- !shut[periods] | all(shut[periods])
  forecasts <- lapply(seq_len(nrow(refits[[1]]$forecasts)), function(k) {
    do.call(rbind, lapply(refits[refit[open]], function(refit) refit$forecasts[k, ]))
  })
  result <- list(
    performance = performance, returns = earned, weights = weights,
    converged = vapply(refits, `[[`, TRUE, "converged"), missing_returns = unknown, trades = trades
  )
  judged <- judge_forecasts(gross[open, , drop = FALSE], forecasts)
  limits <- lapply(forecasts[-1], `rownames<-`, rownames(gross)[open])
  more <- list(forecasts = judged, value_at_risk = stats::setNames(limits, backtest_levels))
  structure(c(result, terms, more), class = "ggm_backtest")
}

# The `returns` before costs and the `trades` of each period. Where `trading`, the weights are set
# to that period's `targets`.
keep_accounts <- function(realised, targets, trading) {
  returns <- trades <- stats::setNames(numeric(nrow(realised)), rownames(realised))
  held <- targets[1, ]
  for (t in seq_along(returns)) {
    if (trading[t]) {
      trades[t] <- sum(abs(targets[t, ] - held))
      held <- targets[t, ]
    }
    returns[t] <- sum(held * realised[t, ])
    if (returns[t] > -1) held <- held * (1 + realised[t, ]) / (1 + returns[t])
  }
  list(returns = returns, trades = trades)
}

# The fall from the highest value so far, with a first row for the start.
drawdowns <- function(returns) {
  apply(rbind(1, 1 + returns), 2, function(growth) 1 - cumprod(growth) / cummax(cumprod(growth)))
}

warn_of_ruin <- function(earned) {
  cells <- which(earned <= -1, arr.ind = TRUE)
  if (nrow(cells) == 0) return(invisible())
  warn(
    "ruin", "The strategy ", quoted(colnames(earned)[cells[1, 2]]), " loses everything on ",
    rownames(earned)[cells[1, 1]], ", so its growth and drawdown mean nothing after that."
  )
}

# Returns how many there are. A missing return may hide a delisting, and so a large loss.
warn_of_missing_returns <- function(unknown) {
  cells <- which(unknown, arr.ind = TRUE)
  if (nrow(cells) == 0) return(0L)
  first <- cells[!duplicated(cells[, 2]), , drop = FALSE]
  warn(
    "missing_return", "The backtest counts ", counted(nrow(cells), "missing return"),
    " on held assets as zero, starting with ",
    enumerate(paste(quoted(colnames(unknown)[first[, 2]]), "on", rownames(unknown)[first[, 1]])),
    ". Any gain or loss there is left out: fill in the returns if you know them."
  )
  nrow(cells)
}
