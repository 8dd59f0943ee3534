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
