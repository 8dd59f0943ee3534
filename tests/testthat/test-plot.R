# The pixels of a plot, after checking that it restores par().
drawn <- function(object, ...) {
  testthat::skip_if_not(capabilities("png"))
  file <- withr::local_tempfile(fileext = ".png")
  withr::with_png(file, width = 600, height = 500, {
    par(cex = 0.9, mar = 1:4)
    before <- par(no.readonly = TRUE)
    testthat::expect_silent(plot(object, ...))
    testthat::expect_equal(par(no.readonly = TRUE), before)
  })
  testthat::expect_gt(file.size(file), 2000) # a blank page is under 500 bytes
  readBin(file, "raw", file.size(file))
}

test_that("every type draws, at any size and with no edges", {
  withr::local_seed(1)
  for (p in c(2, 10, 70)) {
    fit <- quick_fit(toy_data(p = p), prior_horseshoe())
    for (type in c("network", "heatmap", "intervals", "trace")) drawn(fit, type)
    expect_false(identical(drawn(fit, rule = "threshold", level = 1e9), drawn(fit)))
  }
})

test_that("groups are matched by name, and plots leave the random state alone", {
  fit <- quick_fit(toy_data())
  withr::local_seed(1)
  before <- .Random.seed
  groups <- c(x1 = "a", x2 = "a", x3 = "b", x4 = "b", x5 = NA)
  for (type in c("network", "heatmap")) {
    expected <- drawn(fit, type, groups = unname(groups))
    expect_identical(drawn(fit, type, groups = c(rev(groups), other = "c")), expected)
    expect_identical(drawn(fit, type, groups = data.frame(names(groups), groups)), expected)
    expect_false(identical(drawn(fit, type), expected))
  }
  expect_identical(.Random.seed, before)
  expect_error(plot(fit, groups = 1:2), "`groups` must")
  expect_error(plot(fit, groups = groups[-1]), "lacks `x1`")
})

test_that("a plot can be one of the user's panels", {
  fit <- quick_fit(toy_data())
  withr::local_pdf(NULL)
  par(mfrow = c(1, 2))
  plot(fit)
  plot(fit, "heatmap")
  expect_identical(par("mfg"), c(1L, 2L, 1L, 2L))
})

test_that("a backtest draws its panels, also with one fit", {
  returns <- as_returns(sp500_prices[1:40, c(1, 3:6)])[, -3]
  for (step in c(3, 100)) {
    result <- unchecked(backtest_portfolio(returns, 30, step, iter = 50, seed = 1))
    expect_false(identical(drawn(result), drawn(result, "turnover")))
  }
})
