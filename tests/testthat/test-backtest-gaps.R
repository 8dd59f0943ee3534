x <- market_returns(160, 5)
run <- function(x, ...) unchecked(backtest_portfolio(x, 100, 20, seed = 1, ...))

test_that("an asset with a few gaps stays, and any that is left out is named", {
  gappy <- replace(x, cbind(c(50, 51, 1:30), rep(1:2, c(2, 30))), NA)
  expect_message(
    result <- run(gappy, estimators = list(sample = cov)), "3 windows.*`S2` \\(2\\)\\.",
    class = "shrinkgraph_left_out_message"
  )
  expect_equal(unname(result$weights$equal[, 1:2]), cbind(c(0.25, 0.25, 0.2), c(0, 0, 0.2)))
  expect_true(all(result$weights$sample[, 1] != 0))
})

test_that("holdings that the table lacks count towards the turnover", {
  limits <- list(previous = c(S1 = 0.5, GONE = 0.5), max_turnover = 1.1)
  first <- suppressMessages(run(x, limits = limits))$weights$shrinkgraph[1, ]
  expect_equal(0.5 + sum(abs(first - c(0.5, 0, 0, 0, 0))), 1.1)
  expect_warning(
    suppressMessages(run(x, limits = replace(limits, "max_turnover", 0.6))),
    class = "shrinkgraph_turnover_warning"
  )
})

test_that("a warning of every window is given once", {
  noisy <- function(x) {
    warning("Odd in row ", rownames(x)[1])
    cov(x)
  }
  expect_length(capture_warnings(run(x, estimators = list(noisy = noisy))), 1)
})

test_that("a benchmark brings a tracking error, and a strategy may hold cash", {
  result <- run(
    x, limits = list(benchmark = c(S1 = 1), upper = 0.5),
    strategies = list(half = function(x) c(S1 = 0.5, cash = 0.5))
  )
  relative <- result$returns - x[101:160, 1]
  expect_equal(result$performance$tracking_error, unname(apply(relative, 2, sd)))
  expect_equal(result$returns[, "half"], x[101:160, 1] / 2, ignore_attr = TRUE)
})

test_that("the market may be the benchmark", {
  index <- drop(x %*% c(0.4, 0.3, 0.2, 0.1, 0)) + withr::with_seed(5, rnorm(160, sd = 0.001))
  result <- run(
    cbind(x, index), market = "index", model = fit_stocks, estimators = list(sample = cov),
    limits = list(benchmark = c(market = 1))
  )
  regression <- lm(I(index - x[, 5])[1:100] ~ I(x[, 1:4] - x[, 5])[1:100, ])
  expect_equal(unname(result$weights$sample[1, 1:4]), unname(coef(regression)[-1]))
  expect_lt(max(abs(result$weights$shrinkgraph[1, ] - result$weights$sample[1, ])), 0.05)
  relative <- result$returns - index[101:160]
  expect_equal(result$performance$tracking_error, unname(apply(relative, 2, sd)))
})
