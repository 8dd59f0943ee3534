# Citigroup moves with the index and twice as much, which makes it a sure short.
returns <- as_returns(sp500_prices[c("date", "AAPL", "C", "SP500", "KO", "PG", "XOM")])
fit <- quick_fit(returns)

test_that("weights meet the conditions for least variance", {
  covariance <- covariance_matrix(fit)
  free <- portfolio_weights(fit)
  expect_equal(free, proportions(solve(covariance, rep(1, 6))))
  expect_equal(portfolio_weights(fit, estimate = "precision"), proportions(rowSums(coef(fit))))
  expect_lt(min(free), 0)

  long <- portfolio_weights(fit, long_only = TRUE)
  expect_equal(sum(long), 1)
  expect_identical(min(long), 0)
  marginal <- drop(covariance %*% long) / drop(long %*% covariance %*% long)
  expect_equal(unname(marginal[long > 0]), rep(1, sum(long > 0)))
  expect_true(all(marginal[long == 0] > 1))
})

test_that("risk draws average to the posterior variance, with heavy tails too", {
  weights <- c(0.5, 0, 0, 0.7, 0, -0.2)
  for (model in list(fit, quick_fit(returns, df = "estimate"))) {
    risk <- portfolio_risk(model, weights)
    expect_equal(mean(risk^2), drop(weights %*% covariance_matrix(model) %*% weights))
    expect_identical(portfolio_risk(model, c(XOM = -0.2, KO = 0.7, AAPL = 0.5)), risk)
  }
  expect_output(print(risk * 2), paste("mean", signif(2 * mean(risk), 3)))
  expect_error(portfolio_risk(fit, c(IBM = 1)), "`IBM`", class = "shrinkgraph_name_error")
  expect_error(portfolio_risk(fit, 1:2), "6 finite numbers", class = "shrinkgraph_argument_error")
})
