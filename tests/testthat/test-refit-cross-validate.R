test_that("cross-validation scores each row under a fit that lacks it", {
  x <- toy_data(n = 30)
  fit <- quick_fit(x, prior_auto(), iter = 1000)
  result <- cross_validate(fit, 3, blocks = TRUE)
  expect_identical(result$folds, rep(1:3, each = 10))
  by_hand <- log_score(quick_fit(x[-(11:20), ], prior_auto(), iter = 1000), x[11:20, ])
  expect_lt(max(abs(result$pointwise[11:20, "elpd_kfold"] - by_hand)), 0.15)
  expect_identical(cross_validate(fit, rep(c("a", "b", "c"), each = 10)), result)
  expect_output(print(result), "3 of 30 rows")
  expect_error(cross_validate(fit, 31), "`folds`", class = "shrinkgraph_argument_error")

  skip_if_not_installed("loo")
  empty <- quick_fit(x, prior_auto(), zeros = !diag(5), iter = 1000)
  table <- loo::loo_compare(list(empty = cross_validate(empty), full = cross_validate(fit)))
  # Older versions of loo name the models in the row names.
  ranked <- if ("model" %in% colnames(table)) table$model else rownames(table)
  expect_identical(ranked, c("full", "empty"))
  local_multisession()
  expect_identical(cross_validate(fit, 3, blocks = TRUE), result)
})

test_that("any level of a covariate may lie in one fold alone", {
  site <- factor(rep(c("a", "b", "c"), c(2, 49, 49)))
  scores <- lapply(list(site, relevel(site, "b")), function(site) {
    fit <- quick_fit(toy_data(100, 4), prior_auto(), covariates = site, iter = 300)
    unchecked(cross_validate(fit, rep(1:5, each = 20)))$pointwise[-(1:2), 1]
  })
  expect_equal(scores[[1]], scores[[2]], tolerance = 0.02)
})

test_that("loo warns of results for different data, and not for another order of columns", {
  skip_if_not_installed("loo")
  scores <- function(x) unchecked(cross_validate(quick_fit(x), 2))
  first <- scores(toy_data())
  expect_warning(loo::loo_compare(first, scores(toy_data(seed = 2))), "same y")
  expect_silent(loo::loo_compare(first, scores(toy_data()[, 5:1])))
})
