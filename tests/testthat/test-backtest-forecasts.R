test_that("the summary tells a right forecast from a wrong one", {
  x <- market_returns(3000, 4)
  result <- backtest_portfolio(
    x, 1000, 500, estimators = list(low = function(x) cov(x) / 4), seed = 1
  )
  found <- result$forecasts
  expect_identical(found$strategy, c("shrinkgraph", "equal", "low"))
  expect_equal(found$ratio, c(1, 1, 2), tolerance = 0.05)
  expect_gt(min(found[1:2, c("kupiec_95", "kupiec_99")]), 0.01)
  expect_equal(found$breaches_99[3], pnorm(qnorm(0.01) / 2), tolerance = 0.2)
  expect_output(print(summary(result)), "Kupiec.*low +[12][.0-9]+ .*p < 0.001")
})

# Twice the log likelihood ratio is 4.7 at 4 breaches, 3.1 at 5 and at 16, and 4.1 at 17.
test_that("Kupiec's test accepts 5 to 16 breaches of a 99% limit in 1,000 days", {
  expect_identical(which(kupiec_test(0:40, 1000, 0.01) > 0.05) - 1L, 5:16)
})
