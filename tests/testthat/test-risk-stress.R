covariance <- (1 + diag(4)) / 1e4

test_that("on normal rows it is the regression on the shocks, with its prediction interval", {
  x <- market_returns(2000, 4)
  weights <- c(0.4, 0.3, 0.2, 0.1)
  found <- stress_test(quick_fit(x, prior_auto()), c(S3 = -0.03, S1 = -0.05), weights)
  expect_identical(found$asset, c(colnames(x), "portfolio"))
  expect_identical(unlist(found[1, -1], use.names = FALSE), rep(-0.05, 3))
  centred <- data.frame(scale(x, scale = FALSE))
  expected <- rbind(
    predict(lm(S2 ~ S1 + S3, centred), list(S1 = -0.05, S3 = -0.03), interval = "p", level = 0.9),
    predict(
      lm(as.matrix(centred) %*% weights ~ S1 + S3, centred), list(S1 = -0.05, S3 = -0.03),
      interval = "p", level = 0.9
    )
  )
  expect_lt(max(abs(as.matrix(found[c(2, 5), -1]) - expected)), 5e-4)
  expect_equal(found$expected[5], sum(weights * found$expected[1:4]))
  expect_output(print(found), "S3 -3%, S1 -5%.*portfolio")
})

test_that("under heavy tails, the intervals hold their share on the wildest days", {
  x <- simulate_ggm(1e5, solve(covariance), df = 5, seed = 1)
  colnames(x) <- paste0("S", 1:4)
  model <- risk_model(quick_fit(x[1:3000, ], prior_auto(), df = "estimate"))
  wild <- x[order(x[, 1])[1:400], ]
  covered <- apply(wild, 1, function(row) {
    found <- stress_test(model, row[1])
    found$lower[2] < row[2] && row[2] < found$upper[2]
  })
  expect_between(sum(covered), qbinom(0.001, 400, 0.9), qbinom(0.999, 400, 0.9))
})

test_that("a shock to the market goes by the model's betas", {
  returns <- as_returns(sp500_daily[c("date", "SP500", "C", "KO", "XOM")])
  for (half_life in list("auto", 100)) {
    fit <- quick_stocks(returns[1:600, ], "SP500", half_life = half_life)
    model <- risk_model(fit, 21, returns[601:700, ])
    day <- risk_model(model, 1)
    expect_equal(stress_test(day, c(market = -0.1))$expected, -0.1 * unname(day$beta))
    found <- stress_test(model, c(market = -0.1))
    expect_identical(stress_test(day, c(market = -0.1), horizon = 21), found)
    expect_identical(stress_test(model, c(SP500 = -0.1))$lower, found$lower)
    both <- stress_test(model, c(SP500 = -0.1, C = -0.3), c(C = 1))
    expect_equal(unlist(both[4, -1], use.names = FALSE), rep(-0.3, 3))
  }
})

test_that("shocks that cannot be meant are named", {
  fit <- quick_stocks(market_returns(100, 4))
  expect_error(stress_test(fit, -0.2), "named returns", class = "shrinkgraph_argument_error")
  expect_error(stress_test(fit, c(S1 = NA)), "named returns", class = "shrinkgraph_argument_error")
  expect_error(stress_test(fit, c(S9 = -0.2)), "`S9`", class = "shrinkgraph_name_error")
  expect_error(
    stress_test(fit, c(S1 = -0.2, S1 = 0)), "`S1` twice", class = "shrinkgraph_name_error"
  )
  expect_error(
    stress_test(fit, c(S1 = -20)), "-0.2 for a fall of 20%", class = "shrinkgraph_units_error"
  )
  expect_error(stress_test(fit, c(market = -0.2)), "no market", class = "shrinkgraph_fit_error")
})
