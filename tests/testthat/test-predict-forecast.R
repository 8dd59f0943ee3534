x <- toy_series(2050) + 10
past <- x[1:2000, ]
future <- x[2001:2050, ]
fit <- lagged_fit(past, iter = 250)

# With so many rows the posterior is close to a point, and textbook formulas hold.
effects <- lag_effects(fit)[, , 1]
sigma <- covariance_matrix(fit)
step_from <- function(rows) t(t(rows %*% effects) + drop(colMeans(past) %*% (diag(4) - effects)))
log_normal <- function(e, covariance) {
  -0.5 * (mahalanobis(e, 0 * diag(covariance), covariance) + log(det(2 * pi * covariance)))
}

test_that("forecasts follow the recursion, and their intervals its variances", {
  found <- predict(fit, horizon = 2, interval = TRUE)
  first <- step_from(past[2000, , drop = FALSE])
  expect_lt(max(abs(found$fit - rbind(first, step_from(first)))), 0.01)
  sds <- sqrt(rbind(diag(sigma), diag(sigma + t(effects) %*% sigma %*% effects)))
  expect_lt(max(abs((found$upper - found$lower) / (2 * qnorm(0.95) * sds) - 1)), 0.01)
  expect_identical(predict(fit), found$fit[1, , drop = FALSE])
  later <- predict(fit, future, horizon = 1)
  expect_lt(max(abs(later - step_from(future[50, , drop = FALSE]))), 0.01)
})

test_that("new rows are scored given those before them, across gaps too", {
  errors <- future - step_from(x[2000:2049, ])
  expect_lt(max(abs(log_score(fit, future) - log_normal(errors, sigma))), 0.05)
  across <- log_score(fit, rbind(future[1, ], NA, future[3, ]))
  error <- future[3, ] - step_from(step_from(future[1, , drop = FALSE]))
  expect_lt(abs(across[3] - log_normal(error, sigma + t(effects) %*% sigma %*% effects)), 0.02)
  expect_equal(log_score(fit, future[c(1, 3), ], time = c(2001, 2003))[2], across[3])
})

test_that("residuals are free of the past, and a simulated path is not", {
  errors <- residuals(fit)
  expect_true(all(is.na(errors[1, ])))
  expect_lt(max(abs(cor(errors[-1, ], past[-2000, ]))), 0.08)
  path <- simulate(fit, 10000, seed = 1)
  expect_lt(max(abs(coef(lm(path[-1, ] ~ path[-10000, ]))[-1, ] - effects)), 0.08)
  expect_lt(max(abs(colMeans(path) - 10)), 0.3)
})

test_that("each subject goes on from its own last row to its own means", {
  diary <- diary_fit()
  found <- predict(diary, horizon = 30, subject = c("p04", "p02"))
  expect_identical(rownames(found)[c(1, 60)], c("p04:1", "p02:30"))
  expect_lt(max(abs(found[c(30, 60), ] - subject_means(diary)[c("p04", "p02"), ])), 0.4)
  expect_identical(nrow(predict(diary, horizon = 2)), 20L)
  expect_identical(sum(is.na(residuals(diary)[, 1])), 40L)
})
