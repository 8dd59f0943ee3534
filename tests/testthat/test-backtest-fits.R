x <- market_returns(260, 10)
run <- function(...) backtest_portfolio(x, 200, 20, model = fit_stocks, seed = 1, ...)

test_that("short runs give the weights of full ones, on any cores or plan", {
  short <- expect_silent(run())
  expect_true(all(short$converged))
  expect_lt(max(abs(short$weights$shrinkgraph - run(iter = "auto")$weights$shrinkgraph)), 0.02)
  alone <- with_seed(task_seeds(1, 1), unchecked(
    fit_stocks(x[1:200, ], chains = 1, warmup = 60, iter = 100)
  ))
  expect_identical(short$weights$shrinkgraph[1, ], portfolio_weights(alone))
  expect_identical(run(cores = 1), short)
  expect_match(capture_messages(run(progress = TRUE)), "Backtest.*100%", all = FALSE)
  local_multisession()
  expect_identical(run(), short)
})

test_that("a short run that has not settled gives way to a full one", {
  curve <- market_returns(252, 30) %*% pmax(outer(30:1, 30:1, `-`) + 1, 0) / 1000
  stuck <- function(...) {
    prior <- prior_adaptive_lasso(diagonal_rate = NULL)
    unchecked(backtest_portfolio(curve, 250, 20, prior, seed = 1, ...))
  }
  expect_identical(stuck(), stuck(iter = 1000))
})
