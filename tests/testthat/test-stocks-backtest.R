returns <- as_returns(sp500_prices[c("date", "AAPL", "C", "SP500", "KO", "PG", "XOM")])

backtest <- function(x, estimators = list(sample = cov), ...) {
  unchecked(backtest_portfolio(x, 36, 10, estimators = estimators, iter = 100, seed = 1, ...))
}

test_that("a backtest earns each window's weights over the rows after it", {
  result <- backtest(returns)
  weigh <- function(k) proportions(rowSums(solve(cov(returns[k + 1:36, ]))))
  weights <- t(sapply(c(0, 10, 20), weigh))
  earned <- rowSums(returns[37:60, ] * weights[rep(1:3, c(10, 10, 4)), ])
  expect_equal(result$returns[, "sample"], earned)
  expect_equal(result$returns[, "equal"], rowMeans(returns[37:60, ]))
  expect_equal(
    unlist(result$performance[3, -1], use.names = FALSE),
    c(sd(earned) * sqrt(12), sum(abs(diff(weights))) / 2, prod(1 + earned))
  )
  expect_output(print(result), "annualised.*shrinkgraph.*equal.*sample")
})

test_that("nothing after a window changes its weights", {
  changed <- returns
  changed[47:60, ] <- returns[60:47, 6:1]
  changed[47, "KO"] <- NA
  before <- backtest(returns)
  after <- backtest(changed)
  expect_identical(after$weights$shrinkgraph[1:2, ], before$weights$shrinkgraph[1:2, ])
  expect_identical(after$weights$shrinkgraph[3, "KO"], 0)
  expect_output(print(after), "1 missing return counted as zero")
})

test_that("a backtest names what is wrong", {
  expect_error(backtest(returns[60:1, ]), "oldest first")
  expect_error(backtest(100 * returns), "percentages")
  expect_error(backtest(returns[1:30, ]), "`window`")
  expect_error(backtest(returns, list(cov)), "named list")
  expect_error(backtest(returns, list(flat = function(x) matrix(1, 6, 6))), "`flat`.*2013-12-31")
  expect_error(backtest(returns, piror = 1), "Did you mean `prior`")
})

test_that("workers give the same backtest, and see the estimator's globals", {
  home <- globalenv()
  home$test_ridge <- 0.01
  withr::defer(rm("test_ridge", envir = home))
  ridged <- list(ridged = evalq(function(x) cov(x) + diag(test_ridge, ncol(x)), home))
  alone <- backtest(returns, ridged)
  local_multisession()
  expect_identical(backtest(returns, ridged), alone)
})
