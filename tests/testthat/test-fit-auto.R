funds <- withr::with_seed(1, rnorm(60, sd = 0.02) + cbind(A = 0, B = rnorm(60, sd = 0.001)))

test_that("a hedge between two funds has its real risk", {
  fit <- expect_silent(fit_ggm(funds, prior_auto(), seed = 1))
  expect_equal(mean(portfolio_risk(fit, c(1, -1))) / sd(funds %*% c(1, -1)), 1, tolerance = 0.15)
  expect_gt(convergence(fit)$ess_min, 400)
})

test_that("a fixed rate that outweighs the data draws a warning", {
  for (prior in list(prior_adaptive_lasso(), prior_horseshoe(), prior_lasso(1))) {
    expect_warning(
      fit_ggm(funds, prior, seed = 1), "`[AB]`.*prior_auto", class = "shrinkgraph_rate_warning"
    )
  }
  expect_warning(
    fit_ggm(toy_data() / 100, scale = FALSE, seed = 1), class = "shrinkgraph_rate_warning"
  )
})

test_that("chains agree on nearly collinear ratings", {
  expect_lt(convergence(fit_ggm(USJudgeRatings, prior_auto(), seed = 1))$rhat_max, 1.1)
})

test_that("exact copies and combinations fit under learned rates", {
  x <- toy_data(n = 60, p = 8)
  wide <- toy_data(n = 20, p = 70)
  tables <- list(
    cbind(x, a = x[, 1], b = -2 * x[, 1]), cbind(x, total = rowSums(x[, 2:6])),
    cbind(wide, a = wide[, 1], b = wide[, 9] + wide[, 50])
  )
  for (table in tables) {
    for (df in list(Inf, "estimate")) {
      fit <- suppressWarnings(quick_fit(table, prior_auto(), df = df, warmup = 300))
      expect_sound(fit)
      expect_lt(convergence(fit)$drift, 1e-4)
    }
  }
  fit <- suppressWarnings(fit_ggm(tables[[1]], prior_auto(), seed = 1))
  expect_true(convergence(fit)$converged)
  expect_gt(cov2cor(covariance_matrix(fit))["x1", "a"], 1 - 1e-6)
})

test_that("Student-t rows keep the overall variance with far more variables than rows", {
  x <- toy_data(n = 25, p = 120, df = 8)
  fit <- expect_silent(quick_fit(x, prior_auto(), df = "estimate", warmup = 200, iter = 200))
  expect_equal(median(diag(covariance_matrix(fit)) / apply(x, 2, var)), 1, tolerance = 0.25)
  expect_equal(mean(row_weights(fit)), 1, tolerance = 0.1)
})

test_that("`iter = \"auto\"` runs until the slow edges have their draws, reproducibly", {
  run <- function(...) fit_ggm(USJudgeRatings, prior_auto(), chains = 2, seed = 1, ...)
  path <- withr::local_tempfile()
  fit <- run(iter = "auto", checkpoint = path)
  expect_gt(fit$settings$iter, 500)
  main <- convergence(fit)$ess[(select_graph(fit) | diag(12)) & upper.tri(diag(12), TRUE)]
  expect_gte(mean(main >= 100), 0.95)
  expect_identical(fit$chains, run(iter = fit$settings$iter)$chains)
  expect_identical(resume_fit(path), fit)
  expect_output(print(fit), "chosen by\\s+the run")

  early <- unchecked(run(iter = 500))
  expect_identical(extend_fit(early, "auto"), fit)
  early$settings$auto <- TRUE
  write_checkpoint(early, path)
  expect_error(run(checkpoint = path), "unfinished run", class = "shrinkgraph_file_error")
  expect_identical(resume_fit(path), fit)
  expect_error(
    run(iter = "auto", sampler = "hrs"), "never stop", class = "shrinkgraph_combination_error"
  )
  local_multisession()
  expect_identical(run(iter = "auto"), fit)
})

test_that("`iter = \"auto\"` stops at its cap, with a warning", {
  stuck <- prior_adaptive_lasso(diagonal_rate = NULL)
  expect_warning(
    fit <- fit_ggm(funds * 1:60, stuck, "bgs", 2, iter = "auto", seed = 1), "not converged",
    class = "shrinkgraph_convergence_warning"
  )
  expect_identical(fit$settings$iter, 10000L)
})

test_that("a short column draws a warning that names it", {
  x <- toy_data(n = 60)
  expect_warning(
    quick_fit(replace(x, 1:54, NA)), "`x1` \\(6 of 60\\)",
    class = "shrinkgraph_short_column_warning"
  )
  expect_silent(quick_fit(replace(x, 1:30, NA)))
})

test_that("`edge_size` sets what counts as an edge", {
  fit <- quick_fit(toy_data(), edge_size = 0.4)
  draws <- draw_matrix(fit, edge_table(fit), "partial_cor")
  expect_equal(edge_table(fit)$probability, unname(colMeans(abs(draws) > 0.4)))
  expect_output(print(fit), "larger than 0.4")
  expect_error(
    quick_fit(toy_data(), edge_size = 2), "`edge_size`", class = "shrinkgraph_argument_error"
  )
})

test_that("the rule \"fdr\" warns under a prior that is not sparse", {
  expect_warning(
    select_graph(quick_fit(toy_data(), prior_lasso()), "fdr"), class = "shrinkgraph_fdr_warning"
  )
  expect_silent(select_graph(quick_fit(toy_data(), prior_auto()), "fdr"))
})

test_that("the rule \"inclusion\" selects by the slab, and needs one", {
  fit <- quick_fit(toy_data(), prior_spike_slab())
  expect_identical(select_graph(fit, "inclusion", 0.3), inclusion_probabilities(fit) >= 0.3)
  expect_error(
    select_graph(quick_fit(toy_data()), "inclusion"), "prior_spike_slab",
    class = "shrinkgraph_fit_error"
  )
})
