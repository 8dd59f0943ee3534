test_that("bad hyperparameters are named", {
  expect_error(
    prior_adaptive_lasso(rate = 0), "`rate` must be a positive",
    class = "shrinkgraph_argument_error"
  )
  expect_error(prior_adaptive_lasso(shape = NULL), "`shape`", class = "shrinkgraph_argument_error")
  expect_error(prior_lasso(lambda = c(1, 2)), "`lambda`", class = "shrinkgraph_argument_error")
  expect_error(
    prior_horseshoe(diagonal_rate = Inf), "`diagonal_rate`", class = "shrinkgraph_argument_error"
  )
  expect_error(prior_spike_slab(inclusion = 1), "`inclusion`", class = "shrinkgraph_argument_error")
  expect_error(
    prior_spike_slab(spike_sd = 2), "smaller than `slab_sd`", class = "shrinkgraph_argument_error"
  )
  expect_error(prior_elastic_net(ridge = NA), "`ridge`", class = "shrinkgraph_argument_error")
})

test_that("the mixture prior says what it learned, and is judged by what is read", {
  signs <- c(rep(c(1, -1), 8), rep(-1, 4))
  fit <- fit_ggm(toy_data(400, 20) %*% diag(signs), prior_mixture(), seed = 1)
  found <- convergence(fit)
  expect_true(found$converged)
  expect_equal(found$hyperparameters$mean, c(19 / 190, 4 / 19), tolerance = 0.15)
  expect_output(print(summary(fit)), "1[0-2].*% of pairs are linked; of those, 2.% are positive")
  expect_gt(mean(posterior_draws(fit, "omega[1,20]") == 0), 0.5)
})

test_that("the mixture prior refuses hrs", {
  expect_error(
    fit_ggm(toy_data(), prior_mixture(), "hrs"), "mixture", class = "shrinkgraph_combination_error"
  )
})

test_that("a damaged state of the mixture prior is an error", {
  fit <- quick_fit(toy_data(400, 20), prior_mixture())
  fit$chains[[1]]$prior_state[22] <- -1
  expect_error(extend_fit(fit, 1), "`prior_state` is damaged")
})

test_that("the mixture prior fits exact copies and columns in any units", {
  x <- toy_data(60)
  copies <- quick_fit(cbind(x, copy = 2 * x[, 1] + 1e-6 * sin(1:60)), prior_mixture(), warmup = 300)
  expect_gt(partial_correlations(copies)["x1", "copy"], 0.999)
  fits <- lapply(c(1, 1e-3), function(unit) {
    quick_fit(x * unit, prior_mixture(), scale = FALSE, iter = 4000)
  })
  expect_lt(max(abs(partial_correlations(fits[[1]]) - partial_correlations(fits[[2]]))), 0.05)
})

test_that("a prior that was saved before it had declarations gives the same fit", {
  saved <- readRDS(test_path("fixtures", "fit-format-6.rds"))$fit$settings$prior
  expect_null(saved$pilot)
  expect_identical(format(saved), format(prior_mixture()))
  expect_identical(quick_fit(toy_data(), saved), quick_fit(toy_data(), prior_mixture()))
})
