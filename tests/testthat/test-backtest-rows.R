x <- on_weekdays(market_returns(200, 4))
run <- function(x, step = 50, ...) backtest_portfolio(x, 60, step, seed = 1, ...)

test_that("calendar steps choose weights after the last row of each period", {
  ends <- function(step) rownames(run(x, step)$weights$equal)
  expect_identical(ends("quarter"), c("2020-03-31", "2020-06-30", "2020-09-30"))
  expect_identical(ends("month")[1:4], c("2020-03-31", "2020-04-30", "2020-05-29", "2020-06-30"))
  expect_identical(unique(diff(as.numeric(as.Date(ends("week"))))), 7)
  expect_identical(rownames(run(x, "month")$returns)[1], "2020-04-01")
  expect_error(run(x, "year"), "No year ends", class = "shrinkgraph_argument_error")
  expect_error(run(unname(x), "month"), "needs the rows' dates", class = "shrinkgraph_date_error")
  expect_error(run(x, "fortnight"), "`step`", class = "shrinkgraph_argument_error")
})

test_that("log returns give the backtest of simple ones, and gross returns are refused", {
  stocks <- function(x, ...) run(x, model = fit_stocks, market = "S1", ...)$performance
  expect_equal(stocks(log1p(x), type = "log"), stocks(x))
  expect_error(run(1 + x), "gross returns", class = "shrinkgraph_units_error")
  expect_error(run(1 + x, type = "log"), "gross returns", class = "shrinkgraph_units_error")
  expect_error(
    run(100 * log1p(5 * x), type = "log"), "percentages", class = "shrinkgraph_units_error"
  )
})

test_that("empty rows are left out of the windows", {
  x[c(10, 11), ] <- NA
  found <- run(x, estimators = list(sample = cov))$weights$sample[1, ]
  expect_equal(found, proportions(rowSums(solve(cov(x[c(1:9, 12:60), ])))))
})

test_that("a backtest does not depend on what as_returns() was asked before", {
  prices <- sp500_prices[c("date", "AAPL", "C", "KO", "XOM")]
  logs <- log(as.matrix(prices[-1, -1] / prices[-61, -1]))
  growth <- function(x, ...) backtest_portfolio(x, 36, 12, seed = 1, ...)$performance$growth
  before <- growth(logs)
  as_returns(prices, type = "log")
  expect_identical(growth(logs), before)
  expect_equal(growth(logs, type = "log"), growth(as_returns(prices)))
})
