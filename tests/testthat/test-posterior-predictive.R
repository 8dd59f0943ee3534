x <- market_returns(250, 20)
student <- function(x, ...) quick_fit(x, prior_auto(), df = "estimate", ...)

test_that("under an estimated df, the level of risk is that of the rows", {
  cases <- list(
    crisis = x * rep(c(8, 1), c(50, 200)), cauchy = x / abs(withr::with_seed(2, rnorm(250))),
    holidays = replace(x, row(x) %% 50 == 0, 0), weekends = replace(x, row(x) %% 7 < 2, 0)
  )
  for (name in names(cases)) {
    rows <- cases[[name]]
    fit <- suppressWarnings(student(rows))
    expect_equal(median(log(diag(covariance_matrix(fit)) / apply(rows, 2, var))), 0)
    risk <- mean(portfolio_risk(fit, c(S1 = 1))) / sqrt(covariance_matrix(fit)[1, 1])
    expect_between(risk, 0.95, 1, name)
  }
  expect_warning(
    student(cases$weekends), "zero in most columns.*1, 7, 8", class = "shrinkgraph_scale_warning"
  )
})

test_that("any fit warns if its variances are far from its rows' without a reason", {
  expect_warning(
    quick_fit(x, prior_auto(), df = 2.1), "far from those of its own rows.*`df`",
    class = "shrinkgraph_variance_warning"
  )
  wild <- replace(x, cbind(1:3, 4), c(1.1, -0.9, 1.2))
  expect_warning(student(wild), "its own rows: `S4`", class = "shrinkgraph_variance_warning")
  expect_silent(
    student(x * rep(c(1, 5), c(220, 30)), half_life = 5, covariates = rowMeans(x) + x[250:1, 1])
  )
})

test_that("the forecast follows the turbulence of the latest rows", {
  long <- market_returns(500, 10)
  expect_between(even_risk(quick_stocks(long * rep(c(8, 1), c(100, 400)))) / 0.01, 1, 2)
  expect_between(even_risk(quick_stocks(long * rep(c(1, 5), c(470, 30)))) / 0.01, 3, 5)
})

test_that("a late listing is as risky as its peers, though it missed their wild years", {
  for (df in list("estimate", Inf)) {
    for (half_life in list("auto", 60)) {
      found <- vapply(1:8, FUN.VALUE = numeric(2), function(seed) {
        x <- market_returns(240, 8, seed) * rep(c(3, 1), each = 120)
        x[1:160, 1] <- NA
        model <- risk_model(quick_stocks(x, df = df, half_life = half_life))
        c(portfolio_weights(model)[[1]], model$volatility[[1]] / mean(model$volatility[-1]))
      })
      expect_between(mean(found[1, ]), 0.025, 0.225)
      expect_between(mean(found[2, ]), 0.85, 1.15)
    }
  }
})

test_that("fitted values belong to their own rows, whatever the half-life", {
  calmer <- market_returns(240, 4)
  calmer[1:180, 1] <- 4 * calmer[1:180, 1]
  expect_equal(
    fitted(quick_stocks(calmer, half_life = 20)), fitted(quick_stocks(calmer, half_life = Inf))
  )
})

test_that("simulate() has a market at its recent volatility, and scores agree with it", {
  index <- withr::with_seed(2, 0.02 * rnorm(250)) * rep(c(1, 3), c(150, 100))
  for (half_life in list("auto", 40)) {
    fit <- quick_stocks(x[, 1:4] + index, index, half_life = half_life)
    expect_equal(sd(rowMeans(simulate(fit, 2e4, seed = 1))), even_risk(fit), tolerance = 0.03)
    grid <- seq(-0.3, 0.4, by = 0.001)
    density <- exp(log_score(fit, unname(cbind(grid, NA, NA, NA)), 100, covariates = 0.05))
    rows <- simulate(fit, 3000, seed = 1, covariates = 0.05)[, 1]
    expect_gt(ks.test(rows, approxfun(grid + 5e-4, cumsum(density) / 1000, rule = 2))$p.value, 1e-3)
    expect_equal(mean(rows), 0.05, tolerance = 0.15)
  }
})

test_that("maps scale, invert and turn a matrix as their dense forms do", {
  withr::local_seed(1)
  maps <- lapply(0:2, function(k) {
    new_map(1 + runif(5), matrix(rnorm(5 * k), 5), matrix(rnorm(5 * k), 5))
  })
  dense <- function(map) diag(map$scale) + tcrossprod(map$left, map$right)
  s <- random_covariance(5)
  for (map in maps) {
    expect_equal(dense(invert_map(map)), solve(dense(map)))
    expect_equal(sandwich(map, s), dense(map) %*% s %*% t(dense(map)))
    expect_equal(dense(scale_map(1:5, map)), diag(1:5) %*% dense(map))
  }
  to <- random_covariance(5) * tcrossprod(10^(-4:0))
  map <- transport_map(s, to)
  expect_equal(sandwich(map, s), to)
  expect_equal(sandwich(invert_map(map), to), s)
  expect_equal(transport_map(s[5:1, 5:1], to[5:1, 5:1]), map[5:1, 5:1])
})
