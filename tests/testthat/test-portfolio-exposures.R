# Five stocks on a market and on a factor of size, in 700 fitted rows and 40 later ones.
loadings <- cbind(index = c(0.6, 0.8, 1, 1.2, 1.4), size = c(1, 0.5, 0, -0.5, 0))
factors <- withr::with_seed(1, cbind(index = rnorm(740, sd = 0.01), size = rnorm(740, sd = 0.006)))
stocks <- tcrossprod(factors, loadings) + withr::with_seed(2, rnorm(3700, sd = 0.008))
colnames(stocks) <- paste0("S", 1:5)
rows <- cbind(stocks, factors)
fit <- quick_stocks(rows[1:700, 1:6], "index", covariates = rows[1:700, "size", drop = FALSE])
later <- rows[701:740, ]
book <- c(S1 = 0.5, S2 = 0.3, S5 = 0.2)
sd_of <- function(model, name) sqrt(model$joint[name, name])

test_that("the market and the factors hear their own new rows, and leave the stocks alone", {
  calm <- risk_model(fit, newdata = later)
  for (name in colnames(factors)) {
    wild <- later
    wild[, name] <- 3 * wild[, name]
    model <- risk_model(fit, newdata = wild)
    expect_between(sd_of(model, name) / sd_of(calm, name), 1.8, 3.2)
    expect_equal(vcov(model), vcov(calm))
  }
  in_steps <- risk_model(risk_model(fit, newdata = later[1:15, ]), newdata = later[16:40, ])
  expect_equal(in_steps$joint, calm$joint)
  expect_warning(
    risk_model(fit, newdata = cbind(later[, 1:6], size = 100 * later[, "size"])),
    class = "shrinkgraph_units_warning"
  )
})

test_that("a market that new rows lack is inferred, also for a model that was saved without it", {
  lacking <- risk_model(fit, newdata = 3 * later[, 1:5])
  expect_between(
    sd_of(lacking, "index") / sd_of(risk_model(fit, newdata = 3 * later), "index"), 0.7, 1.3
  )
  saved <- lacking
  saved$later$covariates <- NULL
  expect_equal(risk_model(saved)$joint, lacking$joint)
})

test_that("exposures find the loadings, and a factor hedges its own", {
  found <- factor_exposures(fit, book)
  expect_identical(found$factor, c("index", "size", "specific"))
  truth <- drop(book %*% loadings[c(1, 2, 5), ])
  widths <- (found$upper - found$lower)[1:2]
  expect_true(all(abs(found$exposure[1:2] - truth) < widths))
  expect_between(widths, 0.05, 0.3)
  variances <- c((truth * c(0.01, 0.006))^2, sum(book^2) * 0.008^2)
  expect_lt(max(abs(found$share - proportions(variances))), 0.12)
  expect_equal(sum(found$share), 1)

  hedged <- c(book, size = -found$exposure[2])
  expect_equal(factor_exposures(fit, hedged)$exposure, c(found$exposure[1], 0, NA))
  expect_identical(risk_contributions(fit, hedged)$asset, c(colnames(stocks), "size"))
  limit <- function(weights) suppressMessages(value_at_risk(fit, weights, 0.95))$value_at_risk
  expect_lt(limit(hedged), limit(book))
  against <- factor_exposures(fit, 1e6 * book, benchmark = c(market = 1))
  expect_equal(against$exposure, 1e6 * (found$exposure - c(1, 0, 0)))
  withr::local_pdf(NULL)
  expect_identical(plot(found), found)
  expect_error(
    factor_exposures(quick_stocks(stocks), book), "market", class = "shrinkgraph_fit_error"
  )
})

test_that("contributions take a benchmark, and come in money", {
  active <- risk_contributions(fit, c(book, S3 = -1))
  expect_equal(risk_contributions(fit, book, benchmark = c(S3 = 1))$share, active$share)
  money <- risk_contributions(fit, 1e6 * book)
  variance <- drop(book %*% vcov(risk_model(fit))[names(book), names(book)] %*% book)
  expect_equal(sum(money$contribution), 1e6 * sqrt(variance))
  expect_null(active$contribution)
})

test_that("covariates' effects have the intervals of a regression", {
  plain <- quick_fit(stocks, covariates = factors, iter = 2000)
  found <- covariate_effects(plain, level = 0.9)
  expect_identical(found$estimate, c(covariate_effects(plain)))
  own <- found$variable == "S2"
  expected <- confint(lm(stocks[, 2] ~ factors), level = 0.9)[-1, ]
  expect_lt(max(abs(as.matrix(found[own, c("lower", "upper")]) - expected)), 0.01)
})

test_that("a factor in percent draws a warning, and a level or a dummy does not", {
  read <- function(z) outcome_of(quick_stocks(stocks, covariates = z, iter = 10))$said
  expect_true("shrinkgraph_units_warning" %in% read(100 * factors[, "size"]))
  for (z in list(factors[, "size"], 20 + 100 * factors[, "size"], sign(factors[, "size"]))) {
    expect_false("shrinkgraph_units_warning" %in% read(z))
  }
})

test_that("no long position loses more than itself in a stress test", {
  found <- stress_test(fit, c(index = -0.9), weights = c(S4 = 6e5, S5 = 4e5))
  expect_identical(found$expected[4:6], c(-1, -1, -1e6))
  expect_true(all(found$lower >= -c(rep(1, 5), 1e6)))
  expect_true(all(found$lower <= found$expected & found$expected <= found$upper))
  expect_identical(stress_test(fit, c(index = -0.9), weights = c(S5 = -1))$upper[6], 1)
})

test_that("one stock's blow-up reaches its forecast in a large book, and its picture", {
  withr::local_seed(1)
  x <- 0.007 * (rnorm(620) + matrix(rnorm(62000), 620, dimnames = list(NULL, paste0("S", 1:100))))
  x[601:620, 1] <- sample(c(-0.05, 0.05), 20, TRUE)
  model <- risk_model(quick_stocks(x[1:600, ], chains = 1, iter = 30), newdata = x[601:620, ])
  expect_between(model$volatility[[1]], 0.03, 0.06)
  expect_lt(max(model$volatility[-1]), 0.015)
  found <- value_at_risk(model, c(S1 = 1), 0.95)
  expect_equal(tail(unname(attr(found, "history")$limits), 1), found$value_at_risk)
  withr::local_pdf(NULL)
  expect_identical(plot(found), found)
})

test_that("paths that feed their returns back have heavier losses than gains", {
  past <- list(std_residuals = qnorm(ppoints(2000)), settings = list(refreshed = TRUE))
  paths <- simulate_paths(past, NULL, 20, 0)
  expect_equal(sd(paths), 1, tolerance = 0.02)
  expect_gt(-quantile(paths, 0.01), 1.1 * quantile(paths, 0.99))
  still <- simulate_paths(replace(past, "settings", list(static_settings)), NULL, 20, 0)
  expect_equal(-quantile(still, 0.01, names = FALSE), qnorm(0.99), tolerance = 0.04)
})

test_that("a dummy keeps its variance when the assets turn wild", {
  dummy <- quick_stocks(stocks[1:700, ], covariates = data.frame(odd = rep(0:1, 350)))
  expect_equal(sd_of(risk_model(dummy, newdata = 3 * later[, 1:5]), "odd"), 0.5, tolerance = 0.01)
})
