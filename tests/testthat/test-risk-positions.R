returns <- as_returns(sp500_daily[1:500, c("date", "SP500", "AAPL", "JPM", "KO", "XOM")])
fit <- quick_stocks(returns, "SP500")
loss <- function(weights, ...) value_at_risk(fit, weights, 0.95, ...)$value_at_risk
even <- c(AAPL = 0.25, JPM = 0.25, KO = 0.25, XOM = 0.25)

test_that("lots add up, and cash is riskless in any case", {
  expect_equal(loss(c(JPM = 0.3, KO = 0.4, JPM = 0.3)), loss(c(JPM = 0.6, KO = 0.4)))
  lots <- data.frame(ticker = c("JPM", "KO", "JPM", "CASH"), amount = c(0.3, 0.2, 0.3, 0.2))
  expect_equal(loss(lots), loss(c(JPM = 0.6, KO = 0.2)))
  expect_equal(loss(c(KO = 0.5, Cash = 0.5), 21), loss(c(KO = 1), 21) / 2)
  expect_identical(loss(c(cash = 1)), 0)
  expect_error(loss(c(KO = 1, cash = NA)), "finite", class = "shrinkgraph_argument_error")
  expect_error(loss(c(KO = 1, csh = 1)), "`csh`", class = "shrinkgraph_name_error")
  fund <- quick_stocks(`colnames<-`(returns[, 2:4], c("A", "B", "CASH")))
  expect_equal(portfolio_risk(fund, c(cash = 1)), portfolio_risk(fund, c(CASH = 1)))
})

test_that("money gives money", {
  withr::local_pdf(NULL)
  found <- value_at_risk(fit, 1e6 * even, 0.95, 10)
  expect_equal(found$value_at_risk, 1e6 * loss(even, 10))
  expect_output(print(found), "Value at risk: [0-9]+,[0-9]{3} in 10")
  expect_equal(attr(found, "history"), attr(value_at_risk(fit, even, 0.95), "history"))
  expect_identical(as.data.frame(found)[c(4, 6)], data.frame(horizon = 10L, money = TRUE))
  expect_equal(loss(1e6 * even, benchmark = c(KO = 1)), 1e6 * loss(even, benchmark = c(KO = 500)))
  expect_error(
    loss(c(KO = 100, JPM = -100), benchmark = even), "same units", class = "shrinkgraph_units_error"
  )
  stress <- stress_test(fit, c(market = -0.05), 1e6 * even)
  expect_equal(stress$expected[5], 1e6 * mean(stress$expected[1:4]))
  expect_output(print(stress), "Portfolio: -[0-9,]+ in money")
  expect_identical(plot(stress), stress)
  expect_equal(
    portfolio_weights(fit, previous = c(KO = 450, KO = 450, cash = 100), max_turnover = 0.3),
    portfolio_weights(fit, previous = c(KO = 0.9), max_turnover = 0.3)
  )
})

test_that("leverage is not taken for money, and money of another value draws a warning", {
  levered <- c(KO = 2, JPM = 1)
  expect_false(value_at_risk(fit, levered, 0.95)$money)
  expect_equal(loss(levered, benchmark = c(KO = 1)), loss(c(KO = 1, JPM = 1)))
  expect_warning(
    loss(1e6 * even, benchmark = c(KO = 60, JPM = 40)), "100, not",
    class = "shrinkgraph_units_warning"
  )
})

test_that("a risk model that was saved without its joint matrix is forecast again", {
  model <- risk_model(fit, 5)
  saved <- replace(model, "covariance", list(2 * model$covariance))
  saved$joint <- NULL
  expect_equal(stress_test(saved, c(market = -0.05)), stress_test(model, c(market = -0.05)))
})

test_that("the market is a hedge or a benchmark", {
  plain <- quick_stocks(returns, "SP500", half_life = Inf, df = Inf)
  for (hedge in list(c(JPM = 1, SP500 = -1), c(market = -1, JPM = 1))) {
    expect_equal(
      mean(portfolio_risk(plain, hedge)) / sd(returns[, "JPM"] - returns[, "SP500"]), 1,
      tolerance = 0.02
    )
  }
  expect_equal(loss(hedge), loss(c(JPM = 1), benchmark = c(market = 1)))
  shares <- risk_contributions(fit, hedge, groups = sp500_sectors)
  expect_identical(rev(shares$group)[1], "SP500")
  expect_equal(sum(shares$share), 1)
  stress <- stress_test(fit, c(market = -0.05), hedge)
  expect_equal(stress$expected[5], stress$expected[2] + 0.05)

  weights <- portfolio_weights(plain, benchmark = c(market = 1))
  regression <- lm(I(SP500 - XOM) ~ I(cbind(AAPL, JPM, KO) - XOM), data.frame(returns))
  expect_equal(weights[1:3], coef(regression)[-1], tolerance = 0.05, ignore_attr = TRUE)
  forecast <- forecast_risk(plain, benchmark = c(market = 1))
  expect_equal(forecast$estimate / sigma(regression), 1, tolerance = 0.1)
  expect_output(print(forecast), "Tracking error in")
  expect_output(print(value_at_risk(forecast, level = 0.95)), "a relative loss of")
  expect_output(print(portfolio_risk(fit, even, benchmark = c(KO = 1))), "Tracking error")
})

test_that("update() renews a fit with its market", {
  short <- quick_stocks(returns[1:300, ], "SP500")
  expect_equal(vcov(risk_model(unchecked(update(short, x = returns)))), vcov(risk_model(fit)))
  apart <- unchecked(update(short, x = returns[, -1], market = returns[, 1, drop = FALSE]))
  expect_equal(vcov(risk_model(apart)), vcov(risk_model(fit)))
  expect_error(update(short, x = returns[, -1]), "`market`", class = "shrinkgraph_covariate_error")
})
