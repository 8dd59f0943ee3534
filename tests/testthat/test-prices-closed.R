x <- on_weekdays(market_returns(250, 12))
holidays <- seq(25, 250, by = 25)
as_prices <- function(x) rbind("2020-01-03" = 100, 100 * apply(1 + x, 2, cumprod))

test_that("as_returns() keeps closed days, and says which they are", {
  closed <- replace(x, row(x) %in% holidays, 0)
  expect_message(
    returns <- as_returns(as_prices(closed)), "closed.*10 rows: 2020-02-07",
    class = "shrinkgraph_closed_message"
  )
  expect_equal(returns, closed)
  expect_silent(as_returns(as_prices(x)))

  days <- format(as.Date("2020-01-03") + 0:100)
  prices <- as_prices(x)
  filled <- `rownames<-`(prices[findInterval(as.Date(days), as.Date(rownames(prices))), ], days)
  expect_message(as_returns(filled), "30 weekend days", class = "shrinkgraph_closed_message")
})

test_that("fit_stocks() gives the fit that it would without them", {
  closed <- replace(x, row(x) %in% holidays, 0)
  site <- rep(c("a", "b"), 125)
  index <- x[-holidays, 1, drop = FALSE]
  expect_message(
    fit <- quick_stocks(closed[, -1], index, covariates = site), "Left out 10 rows .* closed",
    class = "shrinkgraph_closed_message"
  )
  expect_identical(fit, quick_stocks(x[-holidays, -1], index, covariates = site[-holidays]))
})

test_that("a day on which one of two exchanges is shut counts, also beside gaps", {
  shut <- replace(x, (row(x) %in% holidays & col(x) <= 4) | (row(x) == 9 & col(x) > 4), 0)
  shut[1:100, 12] <- NA
  expect_identical(which(find_idle(shut)$closed), as.integer(c(9, holidays)))
  weekends <- replace(x[, 1:4], row(x[, 1:4]) %% 7 < 2 & col(x[, 1:4]) > 1, 0)
  expect_identical(find_idle(weekends)$closed, 1:250 %% 7 < 2)
})

test_that("illiquid stocks are not mistaken for holidays, nor do they hide them", {
  withr::local_seed(1)
  for (p in c(2, 3, 10, 60)) {
    for (share in c(0.05, 0.3, 0.6)) {
      thin <- market_returns(500, p) * (runif(500 * p) > share)
      expect_identical(find_idle(thin), list(closed = logical(500), stale = integer()))
    }
  }
  thin[holidays, ] <- 0
  expect_identical(which(find_idle(thin)$closed), as.integer(holidays))
})

test_that("a stale stretch counts as missing, and makes no stock look safe", {
  stale <- replace(x, (row(x) > 150 & col(x) == 1) | (row(x) %in% 21:60 & col(x) %in% 2:5), 0)
  expect_message(
    fit <- quick_stocks(stale), "`S1` \\(100 returns\\), `S2` \\(41 returns\\)",
    class = "shrinkgraph_stale_message"
  )
  expect_identical(nobs(fit), 250L)
  expect_between(risk_model(fit)$volatility / 0.01 / sqrt(2), 0.75, 1.3)
})
