x <- t(t(toy_data(n = 200)) * 1:5 + 1:5)
fit <- quick_fit(x, iter = 500)

test_that("update() changes only what it is told to", {
  expect_identical(
    unchecked(update(fit, prior = prior_auto(), df = 5)),
    quick_fit(x, prior_auto(), df = 5, iter = 500)
  )
  expect_identical(unchecked(update(fit, x = x[1:50, ])), quick_fit(x[1:50, ], iter = 500))
  from_cov <- fit_ggm_cov(cov(x), 200, seed = 1)
  expect_equal(
    coef(update(from_cov, iter = 900)), coef(fit_ggm_cov(cov(x), 200, iter = 900, seed = 1)),
    tolerance = 0.02
  )
  expect_error(update(from_cov, df = 5), "needs the rows", class = "shrinkgraph_fit_error")
  expect_error(update(fit, itre = 1), "Did you mean `iter`", class = "shrinkgraph_argument_error")
})
