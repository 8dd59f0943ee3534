posterior_figures <- function(fit, variables) {
  unname(t(apply(posterior_draws(fit, variables), 3, function(draws) {
    measures <- list(posterior::rhat, posterior::ess_bulk, posterior::ess_tail)
    suppressWarnings(vapply(measures, function(measure) measure(draws), 1))
  })))
}

test_that("the strict figures are those of the posterior package", {
  skip_if_not_installed("posterior")
  fits <- list(
    quick_fit(toy_data(), prior_auto(), df = "estimate", iter = 301, chains = 3),
    quick_fit(mtcars, prior_mixture(), iter = 400), quick_fit(toy_data(), chains = 1, iter = 13),
    quick_fit(toy_data(), prior_ridge(), iter = 2000, max_draws_mb = 0.1), diary_fit()
  )
  for (fit in fits) {
    table <- convergence(fit)$strict_table
    expected <- posterior_figures(fit, table$variable)
    known <- !is.na(expected)
    expect_gt(mean(known), 0.8)
    expect_equal(as.matrix(table[2:4])[known], expected[known])
  }
  edges <- which(select_graph(fits[[1]]) & upper.tri(diag(5)) | diag(5) == 1, arr.ind = TRUE)
  expect_setequal(
    convergence(fits[[1]])$strict_table$variable,
    c(sprintf("omega[%d,%d]", edges[, 1], edges[, 2]), "global_scale", "df")
  )
})

test_that("a strict run goes on until the standard is met, and so does an extension", {
  skip_if_not_installed("posterior")
  usual <- fit_ggm(mtcars, prior_auto(), iter = "auto", seed = 1)
  expect_false(convergence(usual)$strict)
  expect_output(print(convergence(usual)), "Strict: +missed by")
  expect_silent(strict <- fit_ggm(mtcars, prior_auto(), iter = "strict", seed = 1))
  for (fit in list(strict, extend_fit(usual, "strict"))) {
    found <- convergence(fit)
    figures <- posterior_figures(fit, found$strict_table$variable)
    expect_true(found$strict && max(figures[, 1]) < 1.01 && min(figures[, 2:3]) >= 400)
    expect_output(print(fit), "Strict: +met")
  }
  expect_identical(update(strict), strict)
  expect_false(extend_fit(strict, 10)$settings$strict)
  expect_error(fit_ggm(mtcars, warmup = "strict"), class = "shrinkgraph_argument_error")
})

test_that("a strict run that cannot get there stops, and says what holds it back", {
  skip_on_cran()
  kind <- "shrinkgraph_convergence_warning"
  expect_warning(
    fit <- fit_ggm(toy_data(), iter = "strict", max_draws_mb = 0.03, seed = 1), "max_draws_mb",
    class = kind
  )
  expect_lt(fit$settings$iter, 1000)

  # One chain's first edge is moved, at the cap.
  fit <- fit_ggm(toy_data(p = 2), chains = 2, iter = 50000, seed = 1)
  fit$chains[[1]]$draws[3, ] <- fit$chains[[1]]$draws[3, ] + 1
  expect_warning(capped <- extend_fit(fit, "strict"), "`x1`-`x2`", class = kind)
  expect_identical(capped$settings$iter, 50000L)
  expect_false(convergence(capped)$converged)
})
