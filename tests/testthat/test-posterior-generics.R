x <- t(t(toy_data(n = 200)) * 1:5 + 1:5)
fit <- quick_fit(x, iter = 500)

test_that("confint() and as.data.frame() give the draws' limits and the edges", {
  limits <- confint(fit, "omega[1,2]", level = 0.8)
  expect_equal(c(limits), unname(quantile(posterior_draws(fit, "omega[1,2]"), c(0.1, 0.9))))
  expect_identical(dimnames(limits), list("omega[1,2]", c("10 %", "90 %")))
  expect_identical(nrow(confint(fit)), 15L)
  expect_identical(data.frame(fit), edge_table(fit))
})

test_that("fitted values are each variable's regression on the others", {
  flat <- quick_fit(x, prior_ridge(1e-12, diagonal_rate = 1e-12), iter = 500)
  expect_lt(max(abs(fitted(flat)[, 3] - fitted(lm(x[, 3] ~ x[, -3])))), 0.03 * sd(x[, 3]))
  expect_equal(residuals(flat), x - fitted(flat))
  gapped <- quick_fit(with_gaps(x))
  expect_identical(is.na(residuals(gapped)), is.na(with_gaps(x)))
  expect_false(anyNA(fitted(gapped)))
})

test_that("tidy() and glance() are found through generics", {
  skip_if_not_installed("generics")
  expect_identical(generics::tidy(fit)$conf.low, edge_table(fit)$lower)
  expect_identical(
    generics::glance(fit)[c("nobs", "edges")],
    data.frame(nobs = 200L, edges = sum(select_graph(fit)) %/% 2L)
  )
})

test_that("a fitted value is the prediction from the other observed cells", {
  x <- with_gaps(toy_data(n = 200))
  fit <- quick_fit(x, iter = 250)
  for (j in 1:5) {
    rows <- x[c(1, 9, 20), ]
    rows[, j] <- NA
    expect_lt(max(abs(fitted(fit)[c(1, 9, 20), j] - predict(fit, rows)[, j])), 0.03)
  }
})

test_that("tidy() takes its arguments in broom's order too", {
  skip_if_not_installed("generics")
  expect_identical(generics::tidy(fit, TRUE), generics::tidy(fit))
  expect_identical(generics::tidy(fit, TRUE, 0.5)$conf.low, edge_table(fit, 0.5)$lower)
  expect_identical(generics::tidy(fit, 0.5), generics::tidy(fit, TRUE, conf.level = 0.5))
  expect_false("conf.low" %in% names(generics::tidy(fit, conf.int = FALSE)))
})

test_that("confint() takes row numbers", {
  expect_identical(confint(fit, c(3, 1)), confint(fit)[c(3, 1), ])
  expect_identical(confint(fit, -1, type = "partial"), confint(fit, type = "partial")[-1, ])
  expect_error(confint(fit, 16), "`parm`", class = "shrinkgraph_argument_error")
})

test_that("tidy() names each pair as a term", {
  skip_if_not_installed("generics")
  expect_true("x1--x2" %in% generics::tidy(fit)$term)
})

test_that("simulate() records what it takes to draw the same rows again", {
  expect_equal(c(attr(simulate(fit, 2, seed = 7), "seed")), 7)
  withr::local_seed(1)
  rows <- simulate(fit, 2)
  assign(".Random.seed", attr(rows, "seed"), globalenv()) # nolint: object_name.
  expect_identical(simulate(fit, 2), rows)
  expect_lt(length(capture.output(rows)), 10)
})

test_that("tidy() gives the temporal edges, and confint() labels its limits as R does", {
  fit <- lagged_fit(toy_series(), lags = 2, iter = 1000)
  expect_identical(colnames(confint(fit, "omega[1,1]", level = 0.995)), c("0.25 %", "99.75 %"))
  skip_if_not_installed("generics")
  table <- generics::tidy(fit, network = "temporal")
  edges <- edge_table(fit, network = "temporal")
  expect_identical(unname(table[c("estimate", "conf.high")]), unname(edges[c("effect", "upper")]))
  expect_identical(table$term[1], sprintf("%s->%s (lag %d)", edges$from, edges$to, edges$lag)[1])
})

test_that("random variables are whole, symmetric matrices", {
  skip_if_not_installed("posterior")
  fit <- quick_fit(toy_data())
  draws <- function(...) posterior::as_draws_rvars(fit, ...)
  expect_equal(c(mean(draws()$omega)), c(precision_matrix(fit)))
  expect_equal(c(mean(draws(type = "partial_cor")$partial_cor)), c(partial_correlations(fit)))
  one <- mean(draws(entries = cbind(2, 4))$omega)
  expect_equal(one[cbind(c(2, 4), c(4, 2))], rep(precision_matrix(fit)[2, 4], 2))
  expect_identical(posterior::nchains(draws()), 2L)
})
