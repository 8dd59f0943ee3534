daily <- as_returns(sp500_daily[c("date", "SP500", "AAPL", "C", "JPM", "KO", "XOM")])
fit <- quick_stocks(daily[1:650, ], "SP500")
after <- function(rows, from = fit) risk_model(from, newdata = rows)

test_that("new rows are held against the last dated row for order, step and gaps", {
  expect_warning(
    after(daily[698, , drop = FALSE]), "2008-08-04 to 2008-10-10", class = "shrinkgraph_gap_warning"
  )
  expect_warning(
    after(daily[c(651:660, 680:690), ]), "2008-08-18 to 2008-09-16",
    class = "shrinkgraph_gap_warning"
  )
  prices <- sp500_daily[-(1:651), c("date", colnames(daily))]
  for (period in c("week", "month")) {
    expect_error(
      after(as_returns(prices, period)), paste("a", period, "apart"),
      class = "shrinkgraph_step_error"
    )
  }
  undated <- after(daily[651, ])
  expect_error(
    after(daily[1:10, ], undated), "1 row after 2008-08-04", class = "shrinkgraph_time_order_error"
  )
  expect_error(after(daily[651:660, ], undated), class = "shrinkgraph_time_order_error")
  expect_silent(after(daily[652:660, ], undated))
  expect_silent(after(daily[681:690, ], after(unname(daily[651:680, -1]))))

  monthly <- as_returns(sp500_daily[c("date", colnames(daily))], "month")
  slow <- quick_stocks(monthly[1:40, ], "SP500")
  expect_silent(after(monthly[41, , drop = FALSE], slow))
  expect_warning(after(monthly[42, , drop = FALSE], slow), class = "shrinkgraph_gap_warning")
  later <- daily[rownames(daily) > rownames(monthly)[40], ]
  for (rows in list(1, 1:30)) {
    expect_error(after(later[rows, , drop = FALSE], slow), class = "shrinkgraph_step_error")
  }
})

test_that("codes are refused in new rows, and other units draw a warning", {
  rows <- daily[651:660, ]
  for (code in c(-99.99, -9, 999)) {
    expect_error(after(replace(rows, 35, code)), "`JPM`", class = "shrinkgraph_code_error")
  }
  expect_warning(after(replace(rows, 35, -1.5)), class = "shrinkgraph_units_warning")
  expect_warning(after(100 * rows[1, , drop = FALSE]), class = "shrinkgraph_units_warning")
  expect_warning(after(rows / 100), class = "shrinkgraph_units_warning")
  expect_warning(after(t(t(rows) * c(1, 1, 1, 1, 100, 1))), class = "shrinkgraph_units_warning")
  steady <- quick_stocks(daily[1:650, ], "SP500", half_life = 40)
  expect_warning(
    after(t(t(rows) * c(100, 1, 1, 1, 1, 1)), steady), class = "shrinkgraph_units_warning"
  )
})

test_that("the days of the crisis draw no alarm", {
  model <- after(daily[651:675, ])
  expect_silent(for (day in 676:740) model <- after(daily[day, , drop = FALSE], model))
  calm <- quick_stocks(daily[1:100, c("C", "JPM")])
  expect_silent(after(daily[-(1:100), c("C", "JPM")], calm))
})

test_that("percent is caught in returns, a market and limits", {
  x <- daily[1:300, -1]
  market <- 100 * daily[1:300, 1, drop = FALSE]
  expect_warning(quick_stocks(100 * x), "`returns`", class = "shrinkgraph_units_warning")
  expect_warning(quick_stocks(x, market), "`market`", class = "shrinkgraph_units_warning")
  expect_error(
    backtest_portfolio(x, 200, 50, model = fit_stocks, market = market), "`market`",
    class = "shrinkgraph_units_error"
  )
  expect_silent(quick_stocks(daily[680:740, ], "SP500"))

  even <- rep(0.2, 5)
  expect_warning(
    portfolio_weights(fit, TRUE, upper = 20), "`upper`", class = "shrinkgraph_units_warning"
  )
  expect_warning(
    portfolio_weights(fit, previous = even, max_turnover = 10), "`max_turnover`",
    class = "shrinkgraph_units_warning"
  )
  expect_warning(
    portfolio_weights(fit, lower = -5, max_gross = 160), "`lower`, `max_gross`",
    class = "shrinkgraph_units_warning"
  )
  expect_warning(
    backtest_portfolio(x, 200, 50, limits = list(upper = 30), seed = 1), "`upper`",
    class = "shrinkgraph_units_warning"
  )
  expect_silent(portfolio_weights(fit, upper = 1.5, previous = even, max_turnover = 2))
})
