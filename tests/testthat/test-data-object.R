diary <- transform(toy_diary(3, 2), site = rep(c("u", "v", "w"), 20), c = findInterval(c, -1:1))

test_that("a part of the data is what reading that part would give", {
  read <- function(x, zeros) {
    read_only(x, subject = "id", time = "beep", covariates = "site", ordinal = "c", zeros = zeros)
  }
  x <- diary[diary$day == 1, -2]
  whole <- read(x, cbind(c("a", "b"), "d"))
  part <- subset_data(whole, x$id != "p02", -1)
  expected <- read(x[x$id != "p02", -3], cbind("b", "d"))
  parts <- c("names", "rows", "covariates", "series", "zeros")
  expect_identical(part[parts], expected[parts])
  decoded <- function(data) decode_ordinal(data_matrix(data), data)
  expect_identical(decoded(part), decoded(expected))
})

test_that("a series starts anew where rows are left out, and keeps its skipped rows", {
  data <- read_only(toy_series(9), time = c(1:3, 5:10), lags = 1)
  series <- subset_data(data, -c(6, 7))$series
  expect_identical(series$slot, c(1:3, 5:8))
  expect_identical(series$depth, c(0:5, 0:1))
  expect_identical(subset_data(data), data)
})

test_that("starting is silent and samples nothing, also under a prior with a pilot run", {
  skewed <- exp(2 * toy_data(100))
  expect_warning(data <- read_only(skewed), class = "shrinkgraph_shape_warning")
  settings <- check_settings(fit_arguments(list(prior = prior_mixture(), iter = 5, seed = 1)))
  fit <- expect_silent(start_fit(data, settings))
  expect_identical(unique(c(chain_positions(fit, "sweep"), chain_positions(fit$pilot, "sweep"))), 0)
  fit <- expect_silent(run_fit(fit, cores = 2))
  expect_false(has_converged(fit))
  expect_null(fit$pilot)
})

test_that("fits that run together are those that run alone, however long each needs", {
  cases <- list(
    list(toy_data(), prior = prior_auto(), warmup = "auto", iter = "auto", seed = 1),
    list(with_gaps(toy_data()), prior = prior_mixture(), warmup = 30, iter = 70, seed = 2),
    list(toy_series(), lags = 1, chains = 1, warmup = "auto", iter = 20, seed = 3)
  )
  together <- run_fits(lapply(cases, do.call, what = started_fit), cores = 2)
  expect_identical(together, lapply(cases, function(case) unchecked(do.call(fit_ggm, case))))
})
