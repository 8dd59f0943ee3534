z <- data.frame(age = 40 + 10 * sin(1:80), site = rep(c("a", "b", "c", "a"), 20))
effects <- cbind(0.1 * 1:4, 2, -1)
x <- toy_data(n = 80, p = 4) + model.matrix(~., z)[, -1] %*% t(effects)
fit <- quick_fit(x, prior_auto(), covariates = z, iter = 1000)

test_that("the coefficients are the regression's, and the graph is what remains", {
  expected <- t(coef(lm(x ~ ., z))[-1, ])
  expect_equal(covariate_effects(fit), expected, tolerance = 0.02)
  plain <- quick_fit(residuals(lm(x ~ ., z)), prior_auto(), iter = 1000)
  expect_lt(max(abs(partial_correlations(fit) - partial_correlations(plain))), 0.03)
  expect_output(print(fit), "Covariates: +age, site")
})

test_that("new rows use their covariates", {
  gaps <- replace(x[1:4, ], 1:16, NA)
  expected <- predict(lm(x ~ ., z), z[1:4, ])
  expect_equal(
    unname(predict(fit, gaps, covariates = z[1:4, 2:1])), unname(expected), tolerance = 0.01
  )
  expect_identical(unname(log_score(fit, cbind(z, x))), unname(log_score(fit, x, covariates = z)))
  expect_warning(
    reversed <- log_score(fit, x, covariates = z[80:1, ]), class = "shrinkgraph_position_warning"
  )
  expect_gt(mean(log_score(fit, x, covariates = z)), mean(reversed) + 1)
  rows <- simulate(fit, 4000, seed = 1, covariates = z[2, ])
  expect_equal(colMeans(rows), expected[2, ], tolerance = 0.01)
  expect_equal(colMeans(simulate(fit, 4000, seed = 1)), colMeans(x), tolerance = 0.02)
  expect_error(log_score(fit, x), "need `age`, `site`", class = "shrinkgraph_covariate_error")
  expect_error(
    log_score(fit, x[1, ], covariates = data.frame(age = 1, site = "d")), "new level `d`",
    class = "shrinkgraph_covariate_error"
  )
  expect_error(
    log_score(quick_fit(toy_data(80, 4)), x, covariates = z), "no `covariates`",
    class = "shrinkgraph_covariate_error"
  )
})

test_that("covariates work with tails, gaps and an empty row", {
  gapped <- rbind(with_gaps(x), NA)
  expect_message(
    heavy <- quick_fit(gapped, prior_auto(), df = "estimate", covariates = rbind(z, NA)),
    class = "shrinkgraph_empty_message"
  )
  expect_equal(covariate_effects(heavy), covariate_effects(fit), tolerance = 0.15)
  expect_lt(max(abs(predict(heavy) - x)), 3)
  expect_identical(unchecked(extend_fit(heavy, 5)), unchecked(update(heavy, iter = 105)))
})

test_that("bad covariates are named", {
  with <- function(covariates, data = x) quick_fit(data, covariates = covariates)
  expect_error(
    with(cbind(z, months = 12 * z$age + 1)), "collinear.*`months`",
    class = "shrinkgraph_covariate_error"
  )
  expect_error(
    with(cbind(z, one = 1)), "constant in column `one`", class = "shrinkgraph_covariate_error"
  )
  expect_error(with(replace(z$age, 7, NA)), "missing.*row 7", class = "shrinkgraph_covariate_error")
  expect_error(with(z[-1, ]), "79 rows", class = "shrinkgraph_join_error")
  days <- as.Date("2020-01-01") + 1:80
  expect_error(
    with(cbind(z, date = days + 1), data.frame(days, x)), "2020-01-03.*2020-01-02",
    class = "shrinkgraph_join_error"
  )
  expect_error(with(paste0("id", 1:80)), "ids or labels", class = "shrinkgraph_covariate_error")
  expect_error(with(x[, 2]), "determine column `x2`", class = "shrinkgraph_covariate_error")
  expect_error(
    with(z, replace(x, which(z$site == "b"), NA)), "where `x1` is observed",
    class = "shrinkgraph_covariate_error"
  )
  expect_error(
    fit_ggm_cov(cov(x), 80, covariates = z), "`covariates`.*needs the rows",
    class = "shrinkgraph_combination_error"
  )
})

test_that("levels that differ only in spelling draw a warning", {
  site <- replace(z$site, 1, "A ")
  expect_warning(
    quick_fit(x, covariates = cbind(z[1], site)), class = "shrinkgraph_spelling_warning"
  )
})
