fit <- quick_fit(t(t(toy_data()) * 1:5))

test_that("each type of matrix averages to the fit's own, in its units", {
  readers <- list(
    partial_cor = partial_correlations, precision = precision_matrix, covariance = covariance_matrix
  )
  for (type in names(readers)) {
    expect_equal(posterior_apply(fit, c, type)$estimate, c(readers[[type]](fit)), label = type)
  }
  heavy <- quick_fit(toy_data(df = 5), df = 5)
  expect_equal(posterior_apply(heavy, c, "covariance")$estimate, c(covariance_matrix(heavy)))
})

test_that("a statistic gets the interval of its draws", {
  found <- posterior_apply(fit, function(m) c(edge = m["x1", "x2"], m[1, 2] - m[1, 5]), level = 0.8)
  expect_identical(found$statistic, c("edge", "statistic2"))
  edge <- subset(edge_table(fit, 0.8), from == "x1" & to == "x2")
  expect_equal(unlist(found[1, 2:5]), unlist(edge[3:6]), ignore_attr = TRUE, tolerance = 0.005)
  draws <- as.matrix(found)
  expect_identical(dim(draws), c(200L, 2L))
  expect_identical(found$above_zero, unname(colMeans(draws > 0)))
  expect_identical(class(as.data.frame(found)), "data.frame")
  expect_identical(nrow(as.matrix(posterior_apply(fit, sum, ndraws = 100))), 100L)
  withr::local_pdf(NULL)
  expect_identical(plot(found), found)
})

test_that("a function that gives no finite numbers of one shape is refused", {
  refused <- function(f, cause) {
    expect_error(posterior_apply(fit, f), cause, class = "shrinkgraph_argument_error")
  }
  refused("sum", "`f` must be a function")
  refused(function(m) NA_real_, "NA or Inf for draw 1")
  refused(function(m) "high", "finite numbers")
  refused(function(m) m[m > 0], "same names each time")
  expect_error(posterior_apply(quick_fit(toy_data(), max_draws_mb = 0), sum), "draws")
})
