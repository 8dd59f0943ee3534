truth <- ggm_design("ar1", 6)
sample_fit <- function(truth, seed, order = 1:6) {
  x <- `colnames<-`(simulate_ggm(400, truth, seed = seed), letters[1:6])
  quick_fit(x[, order], prior_auto(), iter = 500)
}
a <- sample_fit(truth, 1)

test_that("a planted difference is found, with variables matched by name", {
  changed <- replace(truth, cbind(2:3, 3:2), 0)
  b <- sample_fit(changed, 2, 6:1)
  found <- compare_networks(a, b)
  expect_named(found, c("from", "to", "difference", "lower", "upper", "probability"))
  expect_identical(unlist(found[1, 1:2], use.names = FALSE), c("b", "c"))
  pairs <- as.matrix(found[1:2])
  expect_equal(found$difference, partial_correlations(a)[pairs] - partial_correlations(b)[pairs])
  draws <- lapply(list(a, b), function(fit) c(posterior_draws(fit, found[2, ], "partial_cor")))
  all_pairs <- outer(draws[[1]], draws[[2]], `-`)
  expect_lt(abs(found$probability[2] - mean(all_pairs > 0)), 0.03)
  expect_lt(abs(found$upper[2] - quantile(all_pairs, 0.95)), 0.015)
  strength <- function(fit) mean(rowSums(abs(draw_matrix(fit, found, "partial_cor"))))
  expect_equal(attr(found, "strength")[["difference"]], strength(a) - strength(b))
  expect_output(print(found), "Overall strength.*Clearest.* b +c")
})

test_that("two samples from one graph rarely differ", {
  excluded <- vapply(1:20, function(k) {
    found <- compare_networks(sample_fit(truth, 2 * k), sample_fit(truth, 2 * k + 1))
    mean(found$lower > 0 | found$upper < 0)
  }, 1)
  expect_lte(mean(excluded), 0.1)
})

test_that("other variables are refused, and shared rows draw a warning", {
  expect_error(compare_networks(a, sample_fit(truth, 2, 1:5)), "`b` lacks `f`")
  expect_error(compare_networks(a, 1), "`b` must")
  expect_warning(same <- compare_networks(a, a), "share 400 rows")
  expect_true(all(same$lower < 0 & same$upper > 0))
})

test_that("cross-validation scores each row under a fit that lacks it", {
  x <- toy_data(n = 30)
  fit <- quick_fit(x, prior_auto(), iter = 1000)
  result <- cross_validate(fit, 3, blocks = TRUE)
  expect_identical(result$folds, rep(1:3, each = 10))
  by_hand <- log_score(quick_fit(x[-(11:20), ], prior_auto(), iter = 1000), x[11:20, ])
  expect_lt(max(abs(result$pointwise[11:20, "elpd_kfold"] - by_hand)), 0.15)
  expect_identical(cross_validate(fit, rep(c("a", "b", "c"), each = 10)), result)
  expect_output(print(result), "3 of 30 rows")
  expect_error(cross_validate(fit, 31), "`folds`")

  skip_if_not_installed("loo")
  empty <- quick_fit(x, prior_auto(), zeros = !diag(5), iter = 1000)
  table <- loo::loo_compare(list(empty = cross_validate(empty), full = cross_validate(fit)))
  # Older versions of loo name the models in the row names.
  ranked <- if ("model" %in% colnames(table)) table$model else rownames(table)
  expect_identical(ranked, c("full", "empty"))
  local_multisession()
  expect_identical(cross_validate(fit, 3, blocks = TRUE), result)
})
