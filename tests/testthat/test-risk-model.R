returns <- as_returns(sp500_daily[c("date", "SP500", "AAPL", "C", "KO", "SO", "XOM")])
fit <- quick_stocks(returns[1:600, ], "SP500")
later <- returns[601:720, ]

test_that("a risk model holds a named covariance, and prints it in annual percent", {
  model <- risk_model(fit, 5)
  expect_identical(dimnames(vcov(model)), rep(list(colnames(returns)[-1]), 2))
  expect_identical(model[c("horizon", "as_of")], list(horizon = 5L, as_of = rownames(returns)[600]))
  annual <- percent(sqrt(252 / 5) * model$volatility[["C"]])
  expect_output(print(model), paste0(annual, " \\(C\\),\\s+annualised.*to\\s+SP500"))
  expect_output(print(risk_model(quick_stocks(market_returns(50, 3)))), "row 50.*in one period")
})

test_that("a risk model stands in for its fit", {
  model <- risk_model(fit, 5)
  expect_identical(portfolio_weights(risk_model(fit)), portfolio_weights(fit))
  expect_identical(simulate(risk_model(fit), 3, seed = 1), simulate(fit, 3, seed = 1))
  expect_equal(apply(simulate(model, 1e4, seed = 1), 2, sd), model$volatility, tolerance = 0.04)
})

test_that("a bad horizon, or a table in place of a fit, is named", {
  expect_error(risk_model(fit, 0.5), "`horizon`", class = "shrinkgraph_argument_error")
  expect_error(risk_model(returns), "`fit` must", class = "shrinkgraph_argument_error")
})

test_that("a static fit reports its own covariance", {
  for (half_life in c(30, Inf)) {
    plain <- quick_fit(returns[1:200, ], half_life = half_life)
    expect_equal(vcov(risk_model(plain, 7)), 7 * covariance_matrix(plain))
  }
  summed <- unchecked(fit_ggm_cov(cov(returns), 100, iter = 50, seed = 1))
  expect_equal(vcov(risk_model(summed)), covariance_matrix(summed))
  expect_error(
    risk_model(summed, newdata = later), "`newdata` needs the rows", class = "shrinkgraph_fit_error"
  )
})

test_that("betas and volatilities follow a change, which fades further ahead", {
  index <- withr::with_seed(2, rnorm(1200, sd = 0.02))
  x <- market_returns(1200, 10) + index
  x[901:1200, 1] <- x[901:1200, 1] + index[901:1200]
  for (market in list(NULL, index[1:900])) {
    beta <- risk_model(quick_stocks(x[1:900, ], market, iter = 50), newdata = x[-(1:900), ])$beta
    # The true ratio is now 1.8 to the factor and 2 to the index. It is over halfway there.
    expect_between(beta[1] / median(beta), 1.4, 2)
    expect_equal(median(beta), 1, tolerance = 0.15)
  }
  wild <- risk_model(fit, newdata = later[1:105, ])
  each <- sapply(c(1, 21, 250), function(h) even_risk(risk_model(wild, h)) / sqrt(h))
  expect_true(all(diff(each) < 0))
  expect_gt(each[3], 1.3 * even_risk(fit))
})

test_that("hedges, twins, cash and two assets give a positive definite matrix", {
  withr::local_seed(1)
  x <- market_returns(300, 3) * rep(c(1, 4), c(250, 50))
  others <- list(-x[, 1] + rnorm(300, sd = 1e-4), 2 * x[, 1], rnorm(300, 1e-4, 1e-9))
  for (other in others) {
    for (columns in list(1, 1:3)) {
      table <- cbind(x[, columns], other)
      covariance <- vcov(risk_model(quick_stocks(table, iter = 50)))
      expect_gt(min(eigen(cov2cor(covariance), TRUE, TRUE)$values), 0)
      expect_equal(unname(cov2cor(covariance)[1, "other"]), cor(x[, 1], other), tolerance = 0.3)
    }
  }
})

test_that("new rows come in any table and in any number of steps", {
  model <- risk_model(fit, 5, later)
  expect_identical(model$as_of, rownames(later)[120])
  stepwise <- risk_model(risk_model(fit, 5, later[1:119, ]), newdata = later[120, , drop = FALSE])
  expect_identical(stepwise, model)
  frame <- data.frame(date = as.Date(rownames(later)), later[, 6:1], row.names = NULL)
  expect_identical(vcov(risk_model(fit, 5, frame)), vcov(model))
  expect_equal(vcov(risk_model(fit, 5, unname(later[, -1]))), vcov(model))
  expect_identical(
    vcov(risk_model(fit, newdata = later[1, ])), vcov(risk_model(fit, 1, frame[1, ]))
  )
  expect_identical(risk_model(fit, newdata = later[0, ]), risk_model(fit))
  refit <- risk_model(quick_stocks(returns[1:720, ], "SP500"), 5)
  expect_equal(model$volatility, refit$volatility, tolerance = 0.05)
  expect_equal(mean(portfolio_risk(model, c(KO = 1))^2), vcov(model)["KO", "KO"])
  skip_if_not_installed("xts")
  expect_identical(risk_model(fit, 5, xts::xts(later, frame$date)), model)
})

test_that("new rows lose their closed days, and may have gaps", {
  closed <- replace(later, row(later) %% 30 == 0, 0)
  expect_message(
    model <- risk_model(fit, newdata = closed), "Left out 4 rows",
    class = "shrinkgraph_closed_message"
  )
  open <- risk_model(fit, newdata = later[-30 * 1:4, ])
  expect_identical(model[c("covariance", "as_of")], open[c("covariance", "as_of")])
  expect_silent(portfolio_risk(model, c(KO = 1)))
  gappy <- replace(later, row(later) == 7 | (col(later) == 4 & row(later) > 60), NA)
  expect_equal(risk_model(fit, newdata = gappy)$volatility, open$volatility, tolerance = 0.15)
})

test_that("under a given half-life, new rows update the volatilities as a refit would", {
  given <- function(rows) quick_stocks(returns[rows, ], "SP500", half_life = 40)
  model <- risk_model(given(1:600), newdata = later)
  expect_equal(model$volatility, risk_model(given(1:720))$volatility, tolerance = 0.15)
  expect_gt(even_risk(model), 1.5 * even_risk(given(1:600)))
  expect_error(
    risk_model(given(1:600), newdata = later[, -1]), "`SP500`",
    class = "shrinkgraph_covariate_error"
  )
})

test_that("new rows that cannot be right are named", {
  update <- function(rows) risk_model(fit, newdata = rows)
  expect_error(
    update(returns[590:610, ]), "must come after.*2008-05-22",
    class = "shrinkgraph_time_order_error"
  )
  expect_error(
    update(later[120:1, ]), "`newdata` must be oldest first", class = "shrinkgraph_time_order_error"
  )
  expect_error(update(later[, -3]), "lacks `C`", class = "shrinkgraph_name_error")
  expect_error(
    update(replace(later, 300, Inf)), "infinite.*`C`", class = "shrinkgraph_column_error"
  )
  expect_warning(update(100 * later), class = "shrinkgraph_units_warning")
  expect_warning(
    update(sp500_daily[602:620, c("date", colnames(later))]), class = "shrinkgraph_units_warning"
  )
  expect_message(
    update(cbind(later, IBM = sin(1:120) / 100)), "`IBM`", class = "shrinkgraph_left_out_message"
  )
})

test_that("a risk model is drawn", {
  withr::local_pdf(NULL)
  model <- risk_model(fit, newdata = later)
  expect_identical(plot(model, c(KO = 1)), model)
  history <- portfolio_history(model, rep(0.2, 5))
  expect_equal(history, rowMeans(returns[1:720, -1]) - mean(returns[1:600, -1]))
  expect_equal(volatility_path(history, fit$settings)[721], even_risk(model), tolerance = 0.1)
})

test_that("a risk model serves as the moments of PortfolioAnalytics", {
  for (package in c("PortfolioAnalytics", "ROI", "ROI.plugin.quadprog")) {
    skip_if_not_installed(package)
  }
  suppressMessages({
    withr::local_package("PortfolioAnalytics")
    withr::local_package("ROI")
  })
  returns <- as_returns(sp500_daily[1:400, c("date", "AAPL", "C", "KO", "PG", "SO", "XOM")])
  model <- risk_model(quick_stocks(returns))
  portfolio <- PortfolioAnalytics::portfolio.spec(colnames(returns)) |>
    PortfolioAnalytics::add.constraint("full_investment") |>
    PortfolioAnalytics::add.constraint("box", min = 0, max = 0.3) |>
    PortfolioAnalytics::add.objective(type = "risk", name = "StdDev")
  found <- PortfolioAnalytics::optimize.portfolio(
    xts::xts(returns, as.Date(rownames(returns))), portfolio, optimize_method = "ROI",
    momentFUN = function(portfolio) list(mu = colMeans(returns), sigma = vcov(model))
  )
  weights <- portfolio_weights(model, lower = 0, upper = 0.3)
  expect_equal(found$weights, weights, tolerance = 1e-6)
  expect_equal(
    c(found$objective_measures$StdDev), sqrt(portfolio_variance(model, weights)), ignore_attr = TRUE
  )
})

test_that("new rows keep an asset whose name and few returns look like part of a date", {
  x <- `colnames<-`(toy_data(100, 3) / 100, c("A", "MON", "C"))
  fit <- quick_stocks(x)
  later <- cbind(A = c(0.01, -0.01), MON = 0, C = c(0.02, 0.01))
  expect_identical(colnames(risk_model(fit, newdata = later)$later$x), colnames(x))
})
