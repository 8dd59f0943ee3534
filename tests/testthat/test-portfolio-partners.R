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
