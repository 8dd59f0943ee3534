# The forecasts of a market, of a stock that blows up and of ten days' losses, beside those of an
# earlier commit on the same fits. Settings were chosen on odd years, and the manual reports even
# ones.
#   Rscript tools/studies/factor-risk.R --commit=034916b [--years=odd] [factor-<part> ...]
source("tools/studies/shared/results.R")
source("tools/studies/shared/windows.R")
source("tools/studies/shared/series.R")
install_missing("callr")
install_shrinkgraph()

years <- seq(1996, 2014, by = 2) + (option("years", "even") == "odd")
libraries <- list(
  before = build_release(option("commit")), now = dirname(find.package("shrinkgraph"))
)

# task(case) for each case, in a new process under one of the `libraries`.
under <- function(library, cases, task) {
  callr::r(args = list(library, cases, task), function(library, cases, task) {
    library("shrinkgraph", lib.loc = library)
    suppressMessages(suppressWarnings(lapply(cases, task)))
  })
}

# Each case has a `year`, its `past`, its `future` and any `market`. measure(case) gives a table of
# sums in pairs, as "x" and "x_count". Their ratios come with errors that take years to be
# independent.
compare <- function(cases, measure) {
  cases <- under(libraries$before, cases, function(case) {
    run <- list(chains = 1, warmup = 60, iter = 100, seed = 1, max_draws_mb = 0)
    c(case, list(fit = do.call(fit_stocks, c(list(case$past, case$market), run))))
  })
  year <- sapply(cases, `[[`, "year")
  sums <- lapply(
    libraries, function(library) rowsum(do.call(rbind, under(library, cases, measure)), year)
  )
  measures <- grep("_count", colnames(sums$now), value = TRUE, invert = TRUE)
  over_grid(crossing(measure = measures), function(row) {
    parts <- lapply(sums, function(table) {
      top <- table[, row$measure]
      count <- table[, paste0(row$measure, "_count")]
      value <- sum(top) / sum(count)
      list(value = value, errors = (top - value * count) / mean(count) / sqrt(length(top)))
    })
    data.frame(
      before = parts$before$value, now = parts$now$value, before_se = sd(parts$before$errors),
      now_se = sd(parts$now$errors), change_se = sd(parts$now$errors - parts$before$errors)
    )
  })
}

stock_cases <- function(count, rows, choose, with_index = FALSE) {
  returns <- sp500_returns("day", 1990, 2015)
  returns <- returns[rowMeans(!is.na(returns)) > 0.1, ]
  index <- sp500_returns("day", 1990, 2015, "SP500")
  index <- index[match(rownames(returns), rownames(index))]
  index[is.na(index)] <- 0
  Map(rep(years, each = count), seq_len(count * length(years)), f = function(year, seed) {
    days <- which(startsWith(rownames(returns), as.character(year)))
    span <- (days[1] - rows):max(days)
    x <- returns[span, ]
    x <- x[, colSums(is.na(x)) == 0 & colMeans(x == 0) < 0.25]
    set.seed(seed)
    x <- cbind(x[, choose(colnames(x))], SP500 = if (with_index) index[span])
    list(year = year, past = x[1:rows, ], future = x[-(1:rows), ], market = if (with_index) "SP500")
  })
}

# Five stocks of one sector beside the index. `index` is the mean square of the log of its forecast
# volatility over its EWMA at the model's half-lives, and `single` the same at a half-life of 20.
# `beta` is that of the error in the book's beta of the next ten days.
factor_market <- function() {
  one_sector <- function(tickers) {
    sectors <- split(tickers, sp500_sectors$sector[match(tickers, sp500_sectors$ticker)])
    sample(sample(sectors[lengths(sectors) >= 5], 1)[[1]], 5)
  }
  compare(stock_cases(8, 750, one_sector, TRUE), function(case) {
    rowSums(sapply(seq(10, 230, by = 20), function(day) {
      model <- risk_model(case$fit, newdata = case$future[1:day, ])
      seen <- c(case$past[, 6], case$future[1:day, 6])
      own <- sapply(c(5, 20, 125), function(life) weighted.mean(seen^2, 2^(seq_along(seen) / life)))
      later <- case$future[day + 1:10, ]
      beta <- sum(rowMeans(later[, 1:5]) * later[, 6]) / sum(later[, 6]^2)
      c(
        index = log(model$joint[6, 6] / mean(own))^2 / 4, index_count = 1,
        single = log(model$joint[6, 6] / own[2])^2 / 4, single_count = 1,
        beta = (mean(model$beta) - beta)^2, beta_count = 1
      )
    }))
  })
}

# 100 stocks over the next five days. `jumped` is the mean square of returns over their forecast,
# where a stock's last ten absolute residuals on the mean return, relative to the median stock's,
# were 1.8 times those of the year before. `density` is that of a Student-t with 5 degrees of
# freedom.
factor_stocks <- function() {
  compare(stock_cases(2, 1000, function(tickers) sample(tickers, 100)), function(case) {
    rows <- rbind(case$past, case$future)
    rowSums(sapply(seq(5, 240, by = 5), function(day) {
      model <- risk_model(case$fit, newdata = case$future[1:day, ])
      seen <- rows[1000 + day - 259:0, ]
      sizes <- abs(lm.fit(cbind(1, rowMeans(seen)), seen)$residuals)
      growth <- colMeans(sizes[251:260, ]) / colMeans(sizes[1:250, ])
      jumped <- growth / median(growth) > 1.8
      later <- case$future[day + 1:5, ]
      z <- t(later) / model$volatility
      densities <- dt(z / sqrt(0.6), 5, log = TRUE) - log(model$volatility * sqrt(0.6))
      c(
        jumped = sum(z[jumped, ]^2), jumped_count = 5 * sum(jumped), density = sum(densities),
        density_count = 500, least = sum((100 * later %*% portfolio_weights(model))^2),
        least_count = 5
      )
    }))
  })
}

# Books of ten stocks, long or hedged, that are left alone. The `score` is the quantile loss, in
# percent.
factor_breaches <- function() {
  compare(stock_cases(5, 1260, function(tickers) sample(tickers, 10)), function(case) {
    books <- cbind(0.1, rep(c(0.5, 0), c(2, 8)), rep(c(0.2, -0.2), 5))
    outcome <- function(day, horizon) {
      model <- risk_model(case$fit, horizon, case$future[seq_len(day), , drop = FALSE])
      limits <- apply(books, 2, function(weights) value_at_risk(model, weights)$value_at_risk)
      growth <- apply(1 + case$future[day + seq_len(horizon), , drop = FALSE], 2, prod) - 1
      excess <- -drop(growth %*% books) - limits
      c(sum(excess > 0), 3, 100 * sum(excess * (0.99 - (excess < 0))), 3)
    }
    sums <- c(
      rowSums(sapply(seq(0, 239, by = 2), outcome, 1)), rowSums(
        sapply(seq(0, 230, 10), outcome, 10)
      )
    )
    setNames(sums, t(outer(c("one", "one_score", "ten", "ten_score"), c("", "_count"), paste0)))
  })
}

run_sections(list(
  "factor-market" = factor_market, "factor-stocks" = factor_stocks,
  "factor-breaches" = factor_breaches
))
