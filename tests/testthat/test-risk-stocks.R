tickers <- c("AAPL", "C", "JPM", "KO", "PG", "XOM")
all <- as_returns(sp500_prices[c("date", "SP500", tickers, "KHC")])
returns <- all[, tickers]
stocks <- function(...) unchecked(fit_stocks(..., chains = 2, iter = 500, seed = 1))
fit <- stocks(returns)

test_that("fit_stocks() is the recipe, without short histories", {
  expect_identical(
    fit, quick_fit(returns, prior_auto(), df = "estimate", half_life = 15, warmup = 500, iter = 500)
  )
  expect_message(left <- stocks(all[, -1]), "`KHC` \\(5 returns\\)")
  expect_identical(left, fit)
  expect_true(convergence(expect_silent(fit_stocks(returns, seed = 1)))$converged)
  expect_error(fit_stocks(returns[60:1, ]), "oldest first")
  expect_error(fit_stocks(returns, halflife = 3), "Did you mean `half_life`")
})

test_that("under `half_life` every accessor is at recent volatilities", {
  whole <- stocks(returns, half_life = Inf)
  squares <- scale(returns, scale = FALSE)^2
  ratios <- sqrt(colSums(squares * proportions(0.5^(59:0 / 15))) / colMeans(squares))
  expect_equal(covariance_matrix(fit), covariance_matrix(whole) * tcrossprod(ratios))
  expect_equal(unname(coef(fit)), Reduce(`+`, omega_list(fit)) / 1000)
  expect_equal(coef(fit), coef(whole) / tcrossprod(ratios))
  expect_identical(edge_table(fit), edge_table(whole))
  expect_equal(mean(portfolio_risk(fit, c(KO = 1))^2), covariance_matrix(fit)["KO", "KO"])
  spread <- function(fit) apply(simulate(fit, 5000, seed = 1), 2, sd)
  expect_equal(spread(fit) / spread(whole), ratios, tolerance = 0.01)
  far <- c(NA, 5, NA, NA, NA, NA)
  expect_equal(
    log_score(fit, far * ratios) + log(ratios[["C"]]), log_score(whole, far), tolerance = 0.01
  )
  expect_output(print(fit), "half-life of 15 rows")
})

test_that("the market is a column or a series, and portfolios use total risk", {
  market <- stocks(all[, 1:7], "SP500")
  expect_identical(stocks(returns, all[60:1, 1, drop = FALSE]), market)
  expect_identical(coef(stocks(returns, unname(all[, 1]))), coef(market))
  equal <- rep(1 / 6, 6)
  total <- mean(portfolio_risk(market, equal)^2)
  expect_equal(total, mean(portfolio_risk(fit, equal)^2), tolerance = 0.2)
  expect_lt(drop(equal %*% covariance_matrix(market) %*% equal), total / 2)
  expect_equal(
    total, drop(equal %*% total_covariance(market, covariance_matrix(market)) %*% equal),
    tolerance = 0.02
  )
  expect_gt(forecast_risk(market)$estimate, 0.02)
  expect_error(stocks(returns, all[-5, 1, drop = FALSE]), "no return for 2011-05-31")
  expect_error(stocks(returns, sp500_prices$SP500[-1]), "price levels")
})

test_that("the forecast is the sd of held-out returns, and sees through an optimiser", {
  x <- simulate_ggm(40, solve(0.3 + diag(30)), seed = 1) / 20
  wide <- quick_fit(x, prior_ridge(1), iter = 300)
  forecast <- forecast_risk(wide)
  expect_equal(forecast$estimate, sd(forecast$returns))
  by_hand <- x[1:8, ] %*% portfolio_weights(quick_fit(x[-(1:8), ], prior_ridge(1), iter = 1000))
  expect_gt(cor(forecast$returns[1:8], by_hand), 0.97)
  truth <- sqrt(drop(forecast$weights %*% (0.3 + diag(30)) %*% forecast$weights)) / 20
  expect_true(forecast$lower < truth && truth < forecast$upper)
  expect_message(risk <- portfolio_risk(wide, forecast$weights), "forecast_risk")
  expect_lt(mean(risk), forecast$lower)
  expect_silent(portfolio_risk(wide, rep(1 / 30, 30)))
  expect_output(print(forecast_risk(fit)), "Annualised")
  expect_error(forecast_risk(fit, uper = 1), "Did you mean `upper`")
  local_multisession()
  expect_identical(forecast_risk(wide), forecast)
})

test_that("limits hold, and no feasible trade lowers the variance", {
  skip_if_not_installed("quadprog")
  previous <- c(AAPL = 0.5, C = 0.3, KO = 0.2)
  held <- c(0.5, 0.3, 0, 0.2, 0, 0)
  weights <- portfolio_weights(
    fit, lower = 0, upper = c(PG = 0.15), previous = previous, max_turnover = 0.7
  )
  expect_equal(c(sum(weights), sum(abs(weights - held)), weights[["PG"]]), c(1, 0.7, 0.15))
  variance <- function(w) drop(w %*% covariance_matrix(fit) %*% w)
  for (pair in asplit(which(!diag(6), arr.ind = TRUE), 1)) {
    moved <- weights + 1e-4 * (1:6 == pair[1]) - 1e-4 * (1:6 == pair[2])
    allowed <- min(moved) >= 0 && moved[5] <= 0.15 && sum(abs(moved - held)) <= 0.7 + 1e-7
    if (allowed) expect_gt(variance(moved), variance(weights))
  }
  expect_equal(unname(portfolio_weights(fit, upper = 1 / 6)), rep(1 / 6, 6))
  expect_equal(unname(portfolio_weights(fit, previous = previous, max_turnover = 0)), held)
  expect_identical(portfolio_weights(fit, lower = c(C = 0.2), upper = c(C = 0.2))[["C"]], 0.2)
  expect_message(
    portfolio_weights(fit, previous = c(KO = 0.9, IBM = 0.1), max_turnover = 0.2), "`IBM`"
  )
  expect_identical(forecast_risk(fit, upper = 0.2)$weights, portfolio_weights(fit, upper = 0.2))

  expect_error(portfolio_weights(fit, upper = 0.1), "`upper` adds up to 0.6")
  expect_error(portfolio_weights(fit, lower = 0.2), "`lower` adds up to 1.2")
  expect_error(portfolio_weights(fit, TRUE, upper = c(C = -0.1)), "`long_only`.*`C`")
  expect_error(
    portfolio_weights(fit, upper = 0.3, previous = previous, max_turnover = 0.1),
    "`max_turnover`.*takes 0.4"
  )
  expect_error(portfolio_weights(fit, max_turnover = 1), "needs `previous`")
})

test_that("risk contributions are each draw's shares of the variance", {
  weights <- c(0.4, -0.1, 0.2, 0.5, 0, 0)
  shares <- sapply(omega_list(fit), function(omega) proportions(weights * solve(omega, weights)))
  found <- risk_contributions(fit, weights)
  expect_named(found, c("asset", "weight", "share", "lower", "upper"))
  expect_equal(found$share, rowMeans(shares))
  expect_equal(found$upper, apply(shares, 1, quantile, 0.95, names = FALSE))
})
