# What users see. Results that are read from saved fits are the same everywhere. Those that run
# chains are not, so their numbers are masked.
saved <- function(name) readRDS(test_path("fixtures", paste0(name, ".rds")))$fit
series <- saved("fit-format-6")
stocks <- saved("stocks-format-2")
weights <- c(0.4, 0.3, 0.2, 0.1)
returns <- as_returns(sp500_prices[, c("date", "JPM", "KO", "XOM")])

masked <- function(lines) trimws(gsub(" +", " ", gsub("-?[0-9][0-9.,e-]*", "#", lines)))

expect_printed <- function(x, ...) testthat::expect_snapshot(print(x), ...)

test_that("priors print", {
  expect_snapshot(for (prior in all_priors) print(prior))
})

test_that("a fit, its summary and its convergence print", {
  expect_printed(series)
  expect_printed(summary(series))
  expect_printed(convergence(series))
  expect_printed(saved("fit-format-3"))
  expect_printed(summary(saved("fit-format-7"), top = 2))
  expect_printed(attr(simulate(stocks, seed = 7), "seed"))
})

test_that("connectedness and a comparison of two fits print", {
  expect_printed(connectedness(series))
  expect_printed(suppressWarnings(compare_networks(series, saved("fit-format-5"))))
})

test_that("a risk model and what it says of a portfolio print", {
  expect_printed(risk_model(stocks))
  expect_printed(portfolio_risk(stocks, weights))
  expect_printed(suppressMessages(value_at_risk(stocks, weights)))
  expect_printed(stress_test(stocks, setNames(-0.1, colnames(coef(stocks))[1]), 1e6 * weights))
})

test_that("a dynamic fit, its risk model and its forecast print", {
  fit <- fit_stocks(returns, seed = 1)
  expect_match(capture_output(print(fit)), "forecasts are dynamic")
  expect_match(capture_output(print(risk_model(fit))), "dynamic, with EWMA")
  forecast <- forecast_risk(fit)
  expect_printed(forecast, transform = masked)
  expect_equal(as.list(as.data.frame(forecast)), forecast[names(as.data.frame(forecast))])
})

test_that("a cross-validation prints, and has a row for each row", {
  found <- cross_validate(fit_ggm(toy_data(), seed = 1), 2)
  expect_printed(found, transform = masked)
  table <- as.data.frame(found)
  expect_identical(table[1:2], data.frame(row = 1:40, fold = found$folds))
  expect_equal(sum(table$elpd), found$estimates[["elpd_kfold", "Estimate"]])
})

test_that("a test of groups prints, and its table is its edges", {
  x <- rbind(toy_data(300, 2), simulate_ggm(300, diag(2), seed = 2))
  found <- compare_groups(x, rep(c("linked", "free"), each = 300), seed = 1)
  expect_printed(found, transform = masked)
  expect_identical(as.data.frame(found), found$edges)
})

test_that("a backtest and its summary print, and its table is its performance", {
  found <- backtest_portfolio(returns, 36, 12, cost = 0.001, limits = list(upper = 0.6), seed = 1)
  expect_printed(found, transform = masked)
  expect_printed(summary(found), transform = function(lines) masked(gsub("p [<=]", "p", lines)))
  expect_identical(data.frame(found), found$performance)
})

test_that("a study's summary prints", {
  study <- simulation_study("ar1", 4, 30, "coordinate", replications = 2, iter = 50, seed = 1)
  expect_printed(summary(study), transform = masked)
})

test_that("convergence and a risk model give tables", {
  found <- convergence(series)
  table <- as.data.frame(found)
  expect_identical(table$variable, dimnames(posterior_draws(series))$variable[1:8])
  expect_identical(table$rhat[table$from %in% "b" & table$to %in% "c"], found$rhat["b", "c"])
  expect_identical(table$ess[7:8], found$hyperparameters$ess)
  model <- risk_model(stocks, horizon = 3)
  table <- as.data.frame(model)
  expect_identical(setNames(table$volatility, table$asset), sqrt(diag(vcov(model))))
  expect_identical(setNames(table$beta, table$asset), model$beta)
})

test_that("statistics of the network and checks of the model print", {
  expect_printed(posterior_apply(series, function(partial) c(ab = partial["a", "b"])))
  heavy <- quick_fit(toy_data(300, df = 3), iter = 500)
  expect_printed(predictive_check(heavy, seed = 1), transform = masked)
  largest <- function(x) c(largest = max(abs(x)))
  expect_printed(predictive_check(heavy, largest, seed = 1), transform = masked)
})

test_that("exposures print", {
  fit <- quick_stocks(as_returns(sp500_daily[1:300, c("date", "SP500", "KO", "XOM")]), "SP500")
  found <- factor_exposures(fit, c(KO = 0.5, XOM = 0.5))
  attr(found, "converged") <- TRUE
  expect_printed(found, transform = masked)
})
