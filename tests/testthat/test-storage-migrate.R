# tools/make-fixtures.R wrote these. They stand for users' files, so they are never written again.
for (format in 1:7) {
  test_that(paste("a fit and a checkpoint open whole: format", format), {
    fixture_path <- function(kind) test_path("fixtures", paste0(kind, "-format-", format, ".rds"))
    fixture <- readRDS(fixture_path("fit"))
    fit <- fixture$fit
    for (reader in names(fixture$results)) {
      found <- match.fun(reader)(fit)
      saved <- fixture$results[[reader]]
      expect_equal(
        if (is.data.frame(saved)) found[seq_along(saved)] else found, saved, label = reader
      )
    }
    expect_output(print(fit), "Convergence")
    longer <- unchecked(extend_fit(fit, 2))
    expect_equal(posterior_draws(longer)[1:60, , ], posterior_draws(fit))

    path <- withr::local_tempfile()
    file.copy(fixture_path("checkpoint"), path, copy.mode = FALSE)
    resumed <- unchecked(resume_fit(path))
    expect_equal(posterior_draws(resumed)[1:55, , ], posterior_draws(fit)[1:55, , ])
    expect_equal(unname(coef(resumed)), Reduce(`+`, omega_list(resumed)) / 120)
  })
}

# Version 0.2.0 wrote these fits of fit_stocks(), and the results beside them.
test_that("saved stock fits give the weights that they gave, wrong results aside", {
  saved <- readRDS(test_path("fixtures", "stocks-format-2.rds"))
  expect_equal(portfolio_weights(saved$fit), saved$weights)
  expect_equal(portfolio_weights(saved$fit, estimate = "precision"), saved$precision_weights)
  expect_equal(covariance_matrix(saved$fit), saved$covariance)
  expect_equal(as.numeric(portfolio_risk(saved$fit, rep(0.25, 4))), saved$risk)
  expect_output(print(risk_model(unchecked(extend_fit(saved$fit, 2)))), "half-life of 15")

  late <- risk_model(saved$late)$volatility
  expect_between(late[1] / late[-1], 0.7, 1.4)
  rows <- apply(saved$holidays$data$values, 2, sd)
  expect_between(risk_model(saved$holidays)$volatility / rows, 0.85, 1.15)

  first <- readRDS(test_path("fixtures", "fit-format-1.rds"))
  expect_equal(
    portfolio_weights(first$fit), proportions(rowSums(solve(first$results$covariance_matrix)))
  )
})

# Version 0.1.0 wrote this one when it was interrupted within a sweep. It has no rows.
test_that("a wide checkpoint of format 1 goes on, and takes its rows as an argument", {
  path <- withr::local_tempfile()
  file.copy(test_path("fixtures", "wide-checkpoint-format-1.rds"), path, copy.mode = FALSE)
  saved <- readRDS(path)$fit
  expect_gt(saved$chains[[1]]$position[["column"]], 0)
  fit <- unchecked(resume_fit(path))
  x <- toy_data(n = 100, p = 65)
  expect_lt(
    max(abs(partial_correlations(fit) - partial_correlations(quick_fit(x, prior_horseshoe())))), 0.2
  )
  expect_error(residuals(fit), "needs the rows.*`x`", class = "shrinkgraph_fit_error")
  expect_error(
    residuals(fit, x = toy_data(n = 100, p = 65, seed = 2)), "does not hold the rows",
    class = "shrinkgraph_join_error"
  )
  expect_identical(dim(residuals(fit, x = x)), dim(x))
})
