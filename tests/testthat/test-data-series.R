layout_of <- function(x, ..., lags = 1) started_fit(x, ..., lags = lags, iter = 1)$data$series

test_that("a skipped whole number is a missing row, and a skipped date of a few weekdays is none", {
  x <- toy_series(8)
  expect_identical(layout_of(x, time = c(1:4, 7:10))$slot, c(1:4, 7:10))
  expect_identical(layout_of(x, time = as.Date("2020-01-01") + c(1:4, 7:10))$slot, 1:8)
  expect_identical(layout_of(x, time = c(1:4, 101:104))$depth, c(0:3, 0:3))
  expect_message(found <- layout_of(x, time = 5 * 1:8), class = "shrinkgraph_reading_message")
  expect_identical(found$slot, 1:8)
})

test_that("nothing is lagged across subjects or days", {
  found <- layout_of(toy_diary(2, 2), subject = "id", time = c("day", "beep"))
  expect_identical(found$depth, rep(0:9, 4))
  mingled <- layout_of(toy_series(12), subject = c(1, 2, 2, 1, 1, 1, 2, 1, 2, 2, 2, 1))
  expect_identical(mingled$depth, rep(0:5, 2))
})

test_that("the order of the rows does not matter once they have a time", {
  x <- toy_diary()
  x <- x[-c(5, 66), ]
  order <- withr::with_seed(1, sample(nrow(x)))
  fit <- diary_fit(x, iter = 400)
  shuffled <- diary_fit(x[order, ], iter = 400)
  expect_lt(max(abs(lag_effects(shuffled) - lag_effects(fit))), 0.03)
  expect_lt(max(abs(residuals(shuffled) - residuals(fit)[order, ]), na.rm = TRUE), 0.2)
})

test_that("no row is dropped for a gap, and an empty row is a skipped one", {
  x <- toy_series(100)
  empty <- lagged_fit(replace(x, cbind(c(1, rep(50, 4)), c(1, 1:4)), NA), iter = 400)
  skipped <- lagged_fit(replace(x, 1, NA)[-50, ], time = (1:100)[-50], iter = 400)
  expect_identical(nobs(empty), 99L)
  expect_identical(nrow(imputed_values(empty)), 5L)
  expect_lt(max(abs(lag_effects(empty) - lag_effects(skipped))), 0.05)
})

test_that("a series that cannot be laid out is refused by its cause", {
  x <- toy_series(40)
  refused <- function(kind, text, ...) {
    testthat::expect_error(lagged_fit(...), text, class = paste0("shrinkgraph_", kind, "_error"))
  }
  refused("series", "Row 2 has the time of row 1", x, time = c(1, 1:39))
  refused("series", "missing in 1 row: 3", x, time = replace(1:40, 3, NA))
  refused("series", "missing in 1 row: 4", x, subject = replace(rep(1:2, 20), 4, NA))
  refused("series", "must repeat", x, subject = 1:40, lags = 0)
  refused("series", "too few", x, lags = 39)
  refused("argument", "`lags`", x, lags = 1.5)
  refused("column", "`e`", cbind(x, e = rep(1:4, 10)), subject = rep(1:4, 10))
  refused("covariate", "`age`", cbind(x, age = 1:2), subject = rep(1:2, 20), covariates = "age")
  refused("combination", "ordinal", cbind(x, e = x[, 1] > x[, 2]), ordinal = "e")
  refused("combination", "`half_life`", x, half_life = 10)
  refused("combination", "`center", x, subject = rep(1:2, 20), center = FALSE)
  expect_error(fit_ggm_cov(cov(x), 40, lags = 1), "`lags`", class = "shrinkgraph_combination_error")
})

test_that("the portfolio functions refuse lags and subjects", {
  x <- toy_series() / 100
  fit <- lagged_fit(x)
  for (reader in list(risk_model, portfolio_weights, forecast_risk)) {
    expect_error(reader(fit), "`lags`", class = "shrinkgraph_error")
  }
  expect_error(value_at_risk(fit, rep(0.25, 4)), "`lags`", class = "shrinkgraph_error")
  expect_error(fit_stocks(x, lags = 1), "`lags`", class = "shrinkgraph_combination_error")
  expect_error(
    backtest_portfolio(x, window = 100, lags = 1), "`lags`", class = "shrinkgraph_combination_error"
  )
})
