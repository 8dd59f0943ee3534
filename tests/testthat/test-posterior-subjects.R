test_that("complete rows are centred within subjects, at one degree of freedom for each", {
  x <- toy_diary(effects = diag(0, 4))[-(2:3)]
  fit <- quick_fit(x, prior_auto(), subject = "id")
  means <- rowsum(as.matrix(x[-1]), x$id) / 40
  expect_equal(subject_means(fit), means)
  within <- as.matrix(x[-1]) - means[x$id, ]
  same <- unchecked(fit_ggm_cov(
    crossprod(within) / 390, 391, prior_auto(), chains = 2, warmup = 50, iter = 100, seed = 1
  ))
  expect_equal(precision_matrix(fit), precision_matrix(same), tolerance = 0.02)
  expect_output(print(fit), "10 subjects")
})

test_that("the stored draws do not grow with the subjects", {
  x <- with_gaps(toy_data(200))
  sizes <- vapply(c(2, 50), FUN.VALUE = 1, function(count) {
    length(posterior_draws(quick_fit(x, subject = rep_len(seq_len(count), 200))))
  })
  expect_identical(sizes[1], sizes[2])
})

test_that("new rows are about their own subject's means, and a stranger's are learned", {
  x <- toy_diary(11, effects = diag(0, 4))[-(2:3)]
  known <- x$id != "p11"
  fit <- quick_fit(x[known, ], prior_auto(), subject = "id")
  means <- subject_means(fit)
  blank <- data.frame(id = c("p03", "p07"), a = NA, b = NA, c = NA, d = NA)
  expect_equal(unname(predict(fit, blank)), unname(means[blank$id, ]))
  drawn <- simulate(fit, 2000, seed = 1, subject = "p03")
  expect_lt(max(abs(colMeans(drawn) - means["p03", ])), 0.1)

  own <- log_score(fit, x[1:40, ])
  expect_gt(mean(own), mean(log_score(fit, x[1:40, -1], subject = "p02")) + 1)
  expect_lt(abs(mean(log_score(fit, x[!known, ])[11:40]) - mean(own)), 0.7)
  expect_error(log_score(fit, x[1:2, -1]), "`id`", class = "shrinkgraph_series_error")
  expect_error(simulate(fit, subject = "p11"), "`p11`", class = "shrinkgraph_name_error")
  expect_error(subject_means(quick_fit(toy_data())), "`subject`", class = "shrinkgraph_fit_error")
})

test_that("folds hold whole subjects, or else blocks of one series", {
  x <- toy_diary()
  folds <- unchecked(cross_validate(diary_fit(x), 5))$folds
  expect_true(all(rowSums(table(x$id, folds) > 0) == 1))

  y <- toy_series(300)
  lagged <- unchecked(cross_validate(lagged_fit(y), 3))
  expect_identical(lagged$folds, rep(1:3, each = 100))
  flat <- suppressWarnings(cross_validate(quick_fit(y, prior_auto()), lagged$folds))
  expect_gt(mean(lagged$pointwise[, 1] - flat$pointwise[, 1]), 0.2)
})
