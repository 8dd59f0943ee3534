test_that("Bayes factors match quadrature, also beyond the number of draws", {
  white <- qr.Q(qr(toy_data(60, 2))) * sqrt(60)
  exact <- sapply(c(0, 0.3, 0.5, 0.58), function(r) {
    x <- white %*% chol(matrix(c(1, r, r, 1), 2))
    fit <- quick_fit(
      x, prior_spike_slab(0.02, 1, 0.5, 0.5), center = FALSE, scale = FALSE, iter = 4000
    )
    edges <- edge_table(fit)
    exact <- quadrature_factor(x, 0.02, 1, 0.5)
    expect_equal(edges$bf_for, exact, tolerance = 0.15)
    expect_equal(edges$bf_against, 1 / edges$bf_for)
    exact
  })
  expect_lt(exact[1], 0.3)
  expect_gt(exact[4], 8000)
})

test_that("strong edges do not tie", {
  factors <- edge_table(quick_fit(toy_data(200), prior_spike_slab()), top = 4)$bf_for
  expect_gt(min(factors), 1e4)
  expect_length(unique(factors), 4)
})

test_that("a table warns where the spike is too wide for the rows", {
  x <- toy_data(20000, 3)
  expect_warning(edge_table(quick_fit(x, prior_spike_slab())), class = "shrinkgraph_spike_warning")
  expect_silent(edge_table(quick_fit(x, prior_spike_slab(0.003))))
  expect_silent(edge_table(quick_fit(x[1:500, ], prior_spike_slab())))
})

test_that("a fit that counted its draws in the slab keeps its probabilities, and goes on", {
  fit <- quick_fit(toy_data(p = 3), prior_spike_slab())
  counted <- fit
  counted$format <- 6L
  counted$chains <- lapply(fit$chains, function(chain) {
    names(chain)[names(chain) == "inclusion"] <- "inclusion_count"
    replace(chain, "inclusion_count", list(c(100L, 7L, 100L)))
  })
  expect_equal(inclusion_probabilities(counted)[c(4, 7, 8)], c(1, 0.07, 1))
  expect_true(all(is.finite(edge_table(counted)$bf_for)))
  longer <- inclusion_probabilities(unchecked(extend_fit(counted, 100)))[1, 3]
  own <- inclusion_probabilities(unchecked(extend_fit(fit, 100)))[1, 3]
  expect_equal(longer - own, (0.07 - inclusion_probabilities(fit)[1, 3]) / 2)
})
