latent <- toy_data(n = 400, p = 4)
grades <- c("low", "unused", "mid", "high", "top")
survey <- data.frame(
  x1 = factor(grades[-2][1 + findInterval(latent[, 1], c(-0.3, 0.8, 2.4))], grades, ordered = TRUE),
  x2 = 10 * findInterval(latent[, 2], c(0.2, 1)), x3 = latent[, 3] > 0.5, x4 = 5 * latent[, 4]
)
survey$x1[1:10] <- NA
survey$x4[8:12] <- NA
fit <- quick_fit(survey, prior_auto(), ordinal = c("x2", "x3"), warmup = 200, iter = 400)

test_that("results are on the latent scale, where variances are 1", {
  expect_equal(
    unname(diag(covariance_matrix(fit))), c(1, 1, 1, var(survey$x4, na.rm = TRUE)), tolerance = 0.02
  )
  expect_equal(vapply(omega_list(fit), function(omega) solve(omega)[3, 3], 1), rep(1, 800))
  expect_lt(max(abs(cov2cor(covariance_matrix(fit)) - cor(latent))), 0.08)
  expect_output(print(fit), "copula.*3 ordinal")
  expect_identical(
    coef(quick_fit(survey, ordinal = 2:3)),
    coef(quick_fit(transform(survey, x2 = exp(x2)), ordinal = 2:3))
  )
})

test_that("simulations and predictions are categories", {
  rows <- simulate(fit, 4000, seed = 1)
  expect_identical(lapply(rows, class), lapply(survey, class))
  expect_lt(max(abs(proportions(table(rows$x1)) - proportions(table(survey$x1)))), 0.03)
  expect_setequal(rows$x2, c(0, 10, 20))

  new <- data.frame(x1 = c("low", "high"), x2 = NA, x3 = c(FALSE, TRUE), x4 = NA)
  filled <- predict(fit, new, interval = TRUE)
  expect_identical(filled$fit$x2, c(0, 20))
  expect_true(all(filled$lower$x2 <= filled$fit$x2) && filled$fit$x4[1] < filled$fit$x4[2])
  expect_false(anyNA(predict(fit)))
  expect_identical(predict(fit)[13:400, 1:3], survey[13:400, 1:3], ignore_attr = TRUE)
  expect_gt(cor(imputed_values(fit)$mean[imputed_values(fit)$column == "x1"], latent[1:10, 2]), 0.5)
  expect_gt(cor(fitted(fit)[, "x2"], survey$x2), 0.5)
  expect_equal(residuals(fit)[, "x2"], survey$x2 - fitted(fit)[, "x2"])
})

test_that("log_score() gives the probabilities of categories", {
  cells <- expand.grid(x1 = grades[-2], x2 = c(0, 10, 20), x3 = c(FALSE, TRUE), x4 = NA)
  probability <- unname(exp(log_score(fit, cells)))
  rows <- simulate(fit, 20000, seed = 1)
  expect_equal(sum(probability), 1, tolerance = 0.02)
  expect_lt(max(abs(probability - proportions(table(droplevels(rows[1:3]))))), 0.015)
  expect_message(
    log_score(fit, transform(cells, x1 = "unused")), class = "shrinkgraph_category_message"
  )
  expect_error(
    log_score(fit, transform(cells, x1 = "odd")), "`odd`, which is none",
    class = "shrinkgraph_category_error"
  )
})

test_that("ordinal columns work with every prior, covariates, zeros, checkpoints and folds", {
  path <- withr::local_tempfile()
  few <- survey[1:60, ]
  for (prior in all_priors) {
    run <- function(...) {
      quick_fit(few, prior, ordinal = 2:3, covariates = few$x3, zeros = cbind(1, 4), ...)
    }
    short <- run(iter = 60, checkpoint = path)
    expect_identical(unchecked(extend_fit(resume_fit(path) |> unchecked(), 40)), run())
    expect_true(all(is.finite(coef(short))) && coef(short)[1, 4] == 0)
  }
  scores <- unchecked(cross_validate(quick_fit(few, ordinal = 2:3), 3))$pointwise[, 1]
  expect_true(all(is.finite(scores)))
})

test_that("what cannot be ordinal is refused, with the reason", {
  expect_error(
    quick_fit(cbind(latent, data.frame(site = factor(rep(letters[1:4], 100))))), "`covariates`",
    class = "shrinkgraph_column_error"
  )
  expect_error(
    quick_fit(transform(survey, x1 = factor(x1, ordered = FALSE)), ordinal = 1:3),
    class = "shrinkgraph_category_error"
  )
  expect_error(quick_fit(survey), "`x3`.*`ordinal`", class = "shrinkgraph_column_error")
  expect_error(quick_fit(survey, ordinal = "x9"), "`x9`", class = "shrinkgraph_name_error")
  refused <- list(df = 5, half_life = 9, center = FALSE, sampler = "hrs")
  for (name in names(refused)) {
    bad <- refused[name]
    expect_error(
      do.call(quick_fit, c(list(survey, ordinal = 2:3), bad)), "cannot be combined|published",
      class = "shrinkgraph_combination_error"
    )
  }
  expect_error(portfolio_weights(fit), "not returns", class = "shrinkgraph_fit_error")
})
