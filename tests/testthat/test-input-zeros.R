truth <- ggm_design("ar2", 8)
x <- `colnames<-`(simulate_ggm(1000, truth, seed = 1), letters[1:8])
fit <- fit_ggm(x, prior_auto(), zeros = truth == 0, seed = 1)

test_that("known zeros stay zero, and count for nothing", {
  expect_true(all(vapply(omega_list(fit), function(omega) all(omega[truth == 0] == 0), TRUE)))
  overview <- convergence(fit)
  expect_true(overview$converged)
  expect_identical(unname(is.na(overview$rhat)), truth == 0)
  expect_identical(
    overview$rhat_max, max(overview$rhat, overview$hyperparameters$rhat, na.rm = TRUE)
  )
  for (rule in c("probability", "fdr", "interval", "threshold")) {
    expect_identical(unname(select_graph(fit, rule) | diag(8)), truth != 0)
  }
  expect_output(print(fit), "among 13 pairs; 15 known zeros")
})

test_that("with the true zeros the estimate is glasso's", {
  skip_if_not_installed("glasso")
  known <- which(truth == 0, arr.ind = TRUE)
  plain <- suppressWarnings(glasso::glasso(cov(x), rho = 0, zero = known, thr = 1e-8))$wi
  expect_lt(max(abs(partial_correlations(fit) + cov2cor(plain) - 2 * diag(8))), 0.015)
})

test_that("zeros may be a matrix in any order, or pairs", {
  pairs <- data.frame(c("a", "h"), c("d", "b"))
  expected <- quick_fit(x, zeros = pairs)
  mask <- coef(expected) == 0
  expect_identical(sum(mask), 4L)
  for (zeros in list(mask[8:1, 8:1], mask & upper.tri(mask), cbind(c(4, 2, 1), c(1, 8, 4)))) {
    expect_identical(quick_fit(x, zeros = zeros), expected)
  }
  expect_identical(coef(unchecked(fit_ggm_cov(cov(x), 1000, zeros = pairs, iter = 9))) == 0, mask)
  for (prior in all_priors) {
    expect_true(all(select_graph(quick_fit(x, prior, zeros = !diag(8))) == 0))
  }

  expect_error(
    quick_fit(x, zeros = cbind("a", "z")), "no variable `z`", class = "shrinkgraph_name_error"
  )
  expect_error(
    quick_fit(x, zeros = cbind(2, 2)), "`b` with itself", class = "shrinkgraph_argument_error"
  )
  expect_error(quick_fit(x, zeros = mask[-1, -1]), "8 x 8", class = "shrinkgraph_argument_error")
  expect_error(
    quick_fit(x, zeros = pairs, init = solve(cov(x))), "`init` must be zero",
    class = "shrinkgraph_argument_error"
  )
})
