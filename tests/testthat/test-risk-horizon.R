x <- 2 * market_returns(1500, 4)

test_that("losses compound, as a lognormal's do on normal rows", {
  model <- risk_model(quick_fit(x, prior_auto()), 250)
  sd <- model$volatility[[1]]
  long <- value_at_risk(model, c(S1 = 1))$value_at_risk
  short <- value_at_risk(model, c(S1 = -1))$value_at_risk
  expect_equal(c(1 - long, 1 + short), qlnorm(c(0.01, 0.99), -sd^2 / 2, sd), tolerance = 0.04)
  expect_lt(value_at_risk(model, rep(0.25, 4), 0.99, 5000)$shortfall, 1)
})

test_that("a compounded normal has a lognormal's quantile and shortfall", {
  losses <- normal_losses(0.99, 0.5)
  tail <- integrate(function(u) (1 - qlnorm(u, -0.125, 0.5)) / 0.5, 0, 0.01)$value / 0.01
  expect_equal(losses$limit, 2 - 2 * qlnorm(0.01, -0.125, 0.5))
  expect_equal(losses$shortfall, tail, tolerance = 1e-4)
})

# A path's losses raise its volatility, so the value at risk is somewhat beyond the others'
# quantile.
test_that("simulate(), value_at_risk() and stress_test() read one forecast", {
  centred <- scale(x, scale = FALSE)
  model <- risk_model(quick_stocks(centred), 21)
  paths <- simulate(model, 4e4, seed = 1)
  for (weights in list(c(1, 0, 0, 0), rep(0.25, 4), c(-1, 0, 0, 0))) {
    simulated <- quantile(-paths %*% weights, 0.99)[[1]]
    expect_between(value_at_risk(model, weights)$value_at_risk / simulated, 0.97, 1.15)
  }
  for (shock in c(0, -0.15)) {
    near <- paths[abs(paths[, 1] - shock) < 0.02, 2]
    stress <- stress_test(model, c(S1 = shock))
    errors <- unlist(stress[2, -1]) - c(mean(near), quantile(near, c(0.05, 0.95)))
    expect_lt(max(abs(errors)) / sd(near), 0.15)
  }
})

test_that("rows that are no fractions are added up", {
  model <- risk_model(quick_fit(50 * x, prior_auto()), 25)
  expect_equal(apply(simulate(model, 5000, seed = 1), 2, sd), model$volatility, tolerance = 0.04)
})

test_that("a market that follows another a row late draws a warning further ahead", {
  late <- cbind(x[-1, 1:2], x[-1500, 3:4])
  fit <- quick_stocks(late)
  expect_silent(risk_model(fit))
  expect_warning(
    risk_model(fit, 21), "`S[34]` follows `S[12]`.*weekly", class = "shrinkgraph_lead_lag_warning"
  )
})

test_that("a late market is found when it moves against the other", {
  fit <- quick_stocks(cbind(x[-1, 1:2], -x[-1500, 3:4]))
  expect_warning(risk_model(fit, 21), "correlation of -", class = "shrinkgraph_lead_lag_warning")
})

test_that("a reversal among stocks of one market is no late market", {
  returns <- as_returns(sp500_daily[c("date", "SP500", "PG", "XOM")])
  returns <- returns[rownames(returns) < "2008-09-01", ]
  expect_lt(cor(returns[-nrow(returns), "XOM"], returns[-1, "PG"]), -0.15)
  expect_silent(risk_model(quick_stocks(returns), 10))
})

test_that("a holiday keeps the returns of the markets that traded", {
  wide <- market_returns(300, 16)
  fit <- quick_stocks(wide)
  after <- function(shut) {
    vcov(risk_model(fit, newdata = setNames(rep(c(shut, -0.07), c(12, 4)), colnames(wide))))
  }
  expect_message(holiday <- after(0), "count as missing", class = "shrinkgraph_closed_message")
  expect_identical(holiday, after(NA))

  shut <- row(wide) %% 30 == 0 & col(wide) <= 12
  closed <- suppressMessages(quick_stocks(replace(wide, shut, 0)))
  expect_identical(closed, suppressMessages(quick_stocks(replace(wide, shut, NA))))
  expect_identical(nobs(suppressMessages(quick_stocks(replace(wide, shut, 0), "S1"))), 290L)
})

test_that("beside a cryptocurrency, stocks rest at weekends", {
  days <- as.Date("2020-01-06") + 0:699
  daily <- `rownames<-`(market_returns(700, 4), format(days))
  daily[is_weekend(days), 2:4] <- 0
  fit <- suppressMessages(quick_stocks(daily, half_life = Inf))
  expect_identical(nobs(fit), 700L)
  ratios <- vcov(risk_model(fit, 8)) / vcov(risk_model(fit))
  expect_equal(ratios[1:2, 1:2], matrix(c(8, 6, 6, 6), 2), ignore_attr = TRUE)
  simulated <- apply(simulate(risk_model(fit, 8), 5000, seed = 1), 2, sd)
  expect_equal(unname(simulated / risk_model(fit, 8)$volatility), rep(1, 4), tolerance = 0.04)
  forecast <- forecast_risk(fit, horizon = 8, upper = c(S1 = 0), lower = 0)
  variance <- portfolio_variance(risk_model(fit, 8), forecast$weights)
  expect_equal(forecast$estimate / sqrt(variance), 1, tolerance = 0.06)

  prices <- apply(1 + daily, 2, cumprod)
  prices[is_weekend(days), 2:4] <- NA
  expect_warning(returns <- as_returns(prices), class = "shrinkgraph_gap_warning")
  expect_equal(returns, replace(daily, daily == 0, NA)[-1, ])
})
