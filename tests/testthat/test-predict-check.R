findings <- function(x, ...) {
  fit <- suppressWarnings(quick_fit(x, prior_auto(), ..., chains = 1))
  names(attr(predictive_check(fit, replicates = 200, level = 0.97, seed = 1), "advice"))
}

test_that("the default checks name what is wrong, and pass once it is modelled", {
  withr::local_seed(1)
  expect_length(findings(toy_data(200)), 0)
  heavy <- toy_data(200, df = 3)
  expect_true("Tails" %in% findings(heavy))
  expect_length(findings(heavy, df = "estimate"), 0)
  counts <- matrix(rnbinom(1000, mu = 1, size = 0.3), 200)
  expect_true("Skew" %in% findings(counts))
  expect_length(findings(pmin(counts, 4), ordinal = TRUE), 0)
  expect_identical(findings(toy_series()), "Dependence")
  expect_length(findings(toy_series(), lags = 1), 0)
  diary <- toy_diary(effects = 0 * true_effects)
  expect_true("Dependence" %in% findings(diary[4:7]))
  expect_length(findings(diary[4:7], subject = diary$id), 0)
})

test_that("replicates have the data's names, units, gaps, categories and covariates", {
  x <- with_gaps(toy_data(300))
  dose <- rep(0:1, 150)
  x[, 1] <- 100 + 10 * x[, 1] + 20 * dose
  x[, 5] <- c(2, 4, 8)[findInterval(x[, 5], c(-0.5, 1)) + 1]
  fit <- quick_fit(x, ordinal = "x5", covariates = dose)
  found <- predictive_check(fit, seed = 1, function(y) {
    stopifnot(identical(is.na(y), is.na(x)), y[, "x5"] %in% c(2, 4, 8))
    c(
      mean = mean(y[, 1], na.rm = TRUE), sd = sd(y[, 1], na.rm = TRUE), top = mean(y[, 5] == 8),
      dose = cor(y[, 1], dose, use = "complete"), link = cor(y[, 3], y[, 4], use = "complete")
    )
  })
  expect_equal(found$observed[1], mean(x[, 1], na.rm = TRUE))
  expect_between(found$p_value, 0.2, 0.8)
  draws <- attr(found, "draws")
  expect_equal(found$p_value[3], mean(draws[, "top"] >= found$observed[3]))
})

test_that("a replicate's mean varies by its own noise and by the posterior's", {
  x <- toy_data(100)
  found <- predictive_check(quick_fit(x), function(y) mean(y[, 1]), replicates = 2000, seed = 1)
  expect_equal(sd(attr(found, "draws")), sqrt(2 / 100) * sd(x[, 1]), tolerance = 0.1)
})

test_that("replicates of a diary keep its subjects' means and its lagged effects", {
  diary <- toy_diary()
  later <- which(diary$beep > 1)
  found <- predictive_check(diary_fit(diary), seed = 1, function(y) {
    within <- y - apply(y, 2, ave, diary$id)
    c(between = sd(y[, 1] - within[, 1]), arrow = cor(within[later - 1, 1], within[later, 2]))
  })
  expect_between(found$p_value, 0.05, 0.95)
  expect_gt(found$lower[2], 0.15)
})

test_that("a seed repeats a check, which has a picture, and bad input is refused", {
  fit <- quick_fit(toy_data())
  found <- predictive_check(fit, replicates = 50, seed = 1)
  expect_identical(predictive_check(fit, replicates = 50, seed = 1), found)
  expect_named(as.data.frame(found), c("statistic", "observed", "lower", "upper", "p_value"))
  withr::local_pdf(NULL)
  expect_identical(plot(found), found)
  expect_error(predictive_check(fit, "mean"), "`statistic`", class = "shrinkgraph_argument_error")
  expect_error(predictive_check(fit, replicates = 5), "20", class = "shrinkgraph_argument_error")
  summarised <- unchecked(fit_ggm_cov(diag(3), 50, iter = 50, seed = 1))
  expect_error(predictive_check(summarised), "rows", class = "shrinkgraph_fit_error")
})
