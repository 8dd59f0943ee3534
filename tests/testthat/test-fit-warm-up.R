judged_fit <- function(x, ..., chains = 4) {
  quick_fit(x, prior_auto(), ..., chains = chains, warmup = "auto")
}

test_that("a judged warm-up gives the draws of a fixed one, on any cores and on a plan", {
  x <- with_gaps(toy_data(p = 30))
  x[1:20, 11:25] <- NA # so many gaps take long to settle
  far <- 10 * diag(30) + 1000
  fit <- judged_fit(x, df = "estimate", init = far)
  expect_gt(fit$settings$warmup, 50)
  fixed <- quick_fit(
    x, prior_auto(), df = "estimate", init = far, chains = 4, warmup = fit$settings$warmup
  )
  expect_identical(posterior_draws(fit), posterior_draws(fixed))
  expect_identical(judged_fit(x, df = "estimate", init = far, cores = 1), fit)
  expect_identical(unchecked(update(fit, init = far)), fit)
  expect_error(fit_ggm(x, warmup = "Auto"), "`warmup`", class = "shrinkgraph_argument_error")
  local_multisession()
  expect_identical(judged_fit(x, df = "estimate", init = far), fit)
})

test_that("a run that stops within a judged warm-up goes on to the same fit", {
  x <- toy_data(p = 70)
  given <- list(prior = prior_auto(), warmup = "auto", iter = 20, seed = 1, init = diag(70) + 50)
  whole <- unchecked(do.call(fit_ggm, c(list(x), given)))
  path <- withr::local_tempfile()
  for (sweeps in c(37, 50)) {
    fit <- do.call(started_fit, c(list(x), given))
    with_chains(core_model(fit), fit$chains, function(handle) core_advance(handle, sweeps, 3600, 2))
    write_checkpoint(fit, path)
    expect_identical(unchecked(resume_fit(path)), whole)
    expect_identical(unchecked(resume_fit(path)), whole)
  }
})

test_that("chains that drift, lie apart or still learn are not warm", {
  fit <- judged_fit(toy_data(200, 20))
  with_traces <- function(shift) {
    for (k in 1:4) {
      noise <- withr::with_seed(k, matrix(rnorm(21 * 25), 21))
      fit$chains[[k]]$warm_trace <- c(noise + shift(row(noise), col(noise), k))
    }
    fit
  }
  expect_true(is_warm(with_traces(function(i, sweep, chain) 0)))
  expect_false(is_warm(with_traces(function(i, sweep, chain) sweep / 40)))
  expect_false(is_warm(with_traces(function(i, sweep, chain) (i == 1) * sweep)))
  expect_false(is_warm(with_traces(function(i, sweep, chain) (i <= 3) * chain * 2)))
  expect_false(is_warm(with_traces(function(i, sweep, chain) (i == 21) * chain)))
})

test_that("a judged warm-up leaves the start behind, also for near-twins", {
  twins <- withr::with_seed(1, rnorm(100) + cbind(0, rnorm(100, sd = 0.001), toy_data(100, 8)))
  first <- posterior_draws(judged_fit(twins, iter = 10), "omega[1,1]")
  settled <- posterior_draws(quick_fit(twins, prior_auto(), warmup = 2000), "omega[1,1]")
  expect_lt(abs(mean(log(first)) - mean(log(settled))) / sd(log(settled)), 1)
})

test_that("an easy run stops early, unless it is for forecasts", {
  expect_lt(total_sweeps(judged_fit(toy_data(200, 10), iter = "auto")), 500)
  stocks <- unchecked(fit_stocks(toy_data(200, 10) / 100, seed = 1))
  expect_lt(stocks$settings$warmup, 500)
  expect_gte(stocks$settings$iter, 500)
})

test_that("a global scale that thousands of entries pin down soon leaves its start", {
  x <- toy_data(60, 250)
  for (zeros in list(NULL, abs(row(diag(250)) - col(diag(250))) > 200)) {
    fit <- quick_fit(x, prior_auto(), zeros = zeros, chains = 4, warmup = 0, iter = 100)
    logs <- log(posterior_draws(fit, "global_scale")[, , 1])
    settled <- mean(logs[61:100, ])
    expect_gt(max(abs(logs[1, ] - settled)), 0.5)
    expect_lt(max(abs(logs[25, ] - settled)), 0.3)
  }
})
