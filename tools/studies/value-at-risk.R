# Daily value at risk of S&P 500 portfolios from 1995 to 2015. It takes over an hour of one core.
#   Rscript tools/studies/value-at-risk.R
source("tools/studies/shared/results.R")
source("tools/studies/shared/windows.R")
install_shrinkgraph()

tail_levels <- c(0.99, 0.95)

# Each day's loss beside three limits for it, in one year. The fit is from before the year, and
# `newdata` brings it up to each day. The rivals see the last 1,260 days.
test_year <- function(year, draw, returns) {
  days <- which(startsWith(rownames(returns), as.character(year)))
  x <- returns[(days[1] - 1260):max(days), ]
  x <- x[, colSums(is.na(x)) == 0 & colMeans(x[1:1260, ] == 0) < 0.35]
  set.seed(100 * year + draw)
  x <- x[, sample(ncol(x), 50)]
  fit <- short_fit(x[1:1260, ], draw)
  portfolios <- list(
    equal = rep(0.02, 50), five = rep(c(0.2, 0), c(5, 45)), extended = rep(c(0.052, -0.012), 25),
    neutral = rep(c(0.04, -0.04), 25)
  )
  do.call(rbind, lapply(seq_along(days), function(day) {
    model <- quietly(risk_model(fit, newdata = x[1260 + seq_len(day - 1), , drop = FALSE]))
    do.call(rbind, Map(portfolios, names(portfolios), f = function(weights, portfolio) {
      past <- drop(x[day + 0:1259, ] %*% weights)
      ours <- sapply(tail_levels, function(level) unlist(value_at_risk(model, weights, level)[1:2]))
      list2DF(list(
        year = rep(year, 2), portfolio = rep(portfolio, 2), level = tail_levels,
        loss = rep(-sum(x[1260 + day, ] * weights), 2), drift = rep(mean(past), 2),
        ours = ours[1, ], shortfall = ours[2, ], historical = quantile(-past, tail_levels),
        riskmetrics = qnorm(tail_levels) * sqrt(weighted.mean(past^2, 0.94^(1259:0)))
      ))
    }))
  }))
}

# Ratios of sums, with standard errors that take the years to be independent.
summarise_days <- function(days) {
  ratio <- function(name, above, below = 1 + 0 * above) {
    sums <- rowsum(cbind(above, below), days$year)
    value <- sum(sums[, 1]) / sum(sums[, 2])
    error <- sd(sums[, 1] - value * sums[, 2]) / mean(sums[, 2]) / sqrt(nrow(sums))
    setNames(c(value, error), paste0(name, c("", "_se")))
  }
  score <- function(limit) (days$loss - limit) * (days$level - (days$loss < limit))
  broken <- days$loss > days$ours
  data.frame(days = nrow(days), t(c(
    ratio("breaches", broken + 0), ratio("without_drift", (days$loss + days$drift > days$ours) + 0),
    ratio("shortfall", broken * days$loss / days$shortfall, broken + 0),
    ratio("historical", score(days$ours), score(days$historical)),
    ratio("riskmetrics", score(days$ours), score(days$riskmetrics))
  )))
}

value_at_risk_study <- function() {
  returns <- sp500_returns("day", 1989, 2015)
  returns <- returns[rowMeans(!is.na(returns)) > 0.1, seq_len(ncol(returns)) %% 4 != 0]
  cases <- crossing(year = 1995:2015, draw = 1:3)
  days <- do.call(rbind, Map(test_year, cases$year, cases$draw, list(returns)))
  groups <- crossing(level = tail_levels, portfolio = c("all", unique(days$portfolio)))
  over_grid(groups, function(case) {
    chosen <- case$portfolio == "all" | days$portfolio == case$portfolio
    summarise_days(days[chosen & days$level == case$level, ])
  })
}

run_sections(list("value-at-risk" = value_at_risk_study))
