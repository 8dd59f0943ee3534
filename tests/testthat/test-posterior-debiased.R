at_pairs <- function(x, edges) x[as.matrix(edges[c("from", "to")])]

test_that("the estimate is the correlation of a pair's residuals on the posterior's regressions", {
  x <- toy_data(n = 6, p = 8)
  fit <- quick_fit(x, prior_auto())
  omega <- precision_matrix(fit)
  edges <- edge_table(fit, 0.8, debiased = TRUE)
  expected <- mapply(edges$from, edges$to, USE.NAMES = FALSE, FUN = function(from, to) {
    pair <- c(from, to)
    rest <- setdiff(colnames(x), pair)
    cor(x[, pair] + x[, rest] %*% omega[rest, pair] %*% solve(omega[pair, pair]))[1, 2]
  })
  expect_equal(edges$partial_cor, expected)
  expect_equal(edges$upper, tanh(atanh(expected) + qnorm(0.9) / sqrt(6 - 3)))
  expect_identical(edges$p_value < 0.2, edges$lower * edges$upper > 0)
  same <- c("from", "to", "probability", "rhat", "ess")
  expect_identical(edges[same], edge_table(fit)[same])
})

test_that("two variables get Fisher's interval under any prior, from rows or their covariance", {
  x <- toy_data(p = 2)
  fisher <- cor.test(x[, 1], x[, 2], conf.level = 0.9)
  fits <- lapply(all_priors, function(prior) quick_fit(x, prior, max_draws_mb = 0))
  for (fit in c(fits, list(unchecked(fit_ggm_cov(cov(x), 40, iter = 100, seed = 1))))) {
    edges <- edge_table(fit, debiased = TRUE)
    expect_equal(c(edges$lower, edges$upper), c(fisher$conf.int))
  }
})

test_that("a dense network that the prior misses gets the sample's own intervals", {
  x <- `colnames<-`(simulate_ggm(60, ggm_design("full", 20), seed = 1), letters[1:20])
  edges <- edge_table(quick_fit(x, prior_horseshoe()), debiased = TRUE)
  sample <- at_pairs(-cov2cor(solve(cov(x))), edges)
  expect_equal(edges$lower, tanh(atanh(sample) - qnorm(0.95) / sqrt(60 - 18 - 3)))
})

test_that("lagged effects get their least-squares estimates", {
  x <- toy_series()
  edges <- edge_table(lagged_fit(x, center = FALSE), network = "temporal", debiased = TRUE)
  z <- t(t(x) / sqrt(colMeans(x^2)))
  expect_equal(edges$effect, at_pairs(qr.solve(z[-200, ], z[-1, ]), edges), tolerance = 0.02)
})

# Each mean is over at least 112 intervals, and so has an sd of at most 0.03 about 0.9.
test_that("intervals cover weak edges with every kind of data, where credible ones do not", {
  skip_on_cran()
  truth <- diag(15) - 0.15 * (abs(outer(1:15, 1:15, `-`)) == 1)
  dimnames(truth) <- rep(list(paste0("V", 1:15)), 2)
  fit <- function(x, ...) suppressWarnings(quick_fit(x, prior_auto(), ..., chains = 1))
  kinds <- list(
    plain = fit, gaps = function(x) fit(replace(x, runif(length(x)) < 0.25, NA)),
    binary = function(x) fit((x > 0) + 0, ordinal = TRUE),
    student = function(x) fit(x / sqrt(rchisq(200, 4)), df = "estimate"),
    covariates = function(x) fit(x + sin(1:200), covariates = sin(1:200)),
    subjects = function(x) fit(x + rep(rnorm(50), each = 4), subject = rep(1:50, each = 4)),
    lags = function(x) fit(`[<-`(x, stats::filter(x, 0.4, "recursive")), lags = 1)
  )
  withr::local_seed(1)
  for (kind in names(kinds)) {
    fits <- replicate(8, kinds[[kind]](simulate_ggm(200, truth)), simplify = FALSE)
    coverage <- function(debiased) {
      edges <- do.call(rbind, lapply(fits, edge_table, debiased = debiased))
      true <- -at_pairs(truth, edges)
      tapply(edges$lower <= true & true <= edges$upper, true != 0, mean)
    }
    expect_between(coverage(TRUE), 0.78, 0.98)
    expect_lt(coverage(FALSE)[["TRUE"]], 0.7, label = kind)
  }
})

test_that("intervals widen where subjects' networks differ", {
  withr::local_seed(1)
  x <- do.call(rbind, lapply(rep(c(-0.5, 0.5), 5), function(rho) {
    simulate_ggm(100, replace(diag(3), c(2, 4), rho))
  }))
  edges <- edge_table(quick_fit(x, subject = rep(1:10, each = 100)), debiased = TRUE)
  differs <- edges$from == "V1" & edges$to == "V2"
  expect_equal(edges$sd[differs], 0.5 / sqrt(9), tolerance = 0.2)
  expect_lt(max(edges$sd[!differs]), 0.06)
})

test_that("short series lose most of the bias of their own effects", {
  withr::local_seed(1)
  x <- stats::filter(matrix(rnorm(3 * 3000), 3000), 0.3, "recursive")
  fit <- short_fit(matrix(x, 3000), subject = rep(1:200, each = 15), multilevel = FALSE)
  own <- function(debiased) {
    mean(subset(edge_table(fit, network = "temporal", debiased = debiased), from == to)$effect)
  }
  expect_lt(own(FALSE), 0.24)
  expect_between(own(TRUE), 0.26, 0.34)
})

test_that("a pair that is never seen together has no estimate to speak of, and a zero stays", {
  x <- toy_data(200)
  x[1:100, 1] <- x[101:200, 2] <- NA
  edges <- edge_table(suppressWarnings(quick_fit(x, zeros = cbind(3, 5))), debiased = TRUE)
  unseen <- subset(edges, from == "x1" & to == "x2")
  expect_gt(unseen$upper - unseen$lower, 1.5)
  expect_equal(unlist(edges[10, c(3:6, 10)]), c(0, 0, 0, 0, NA), ignore_attr = TRUE)
})

test_that("the table is repeatable, leaves the seed alone, and agrees with confint() and plot()", {
  fit <- quick_fit(with_gaps(toy_data()))
  withr::local_seed(1)
  before <- .Random.seed
  edges <- edge_table(fit, debiased = TRUE)
  expect_identical(.Random.seed, before)
  expect_identical(edge_table(fit, top = 3, debiased = TRUE), edges[1:3, ])
  limits <- confint(fit, level = 0.9, debiased = TRUE)
  expect_equal(sort(unname(limits[, 1])), sort(edges$lower))
  withr::local_pdf(NULL)
  expect_no_error(plot(fit, "intervals", debiased = TRUE))
  expect_error(edge_table(fit, debiased = NA), "`debiased`", class = "shrinkgraph_argument_error")
})

test_that("saved fits of every format get debiased intervals", {
  for (format in 1:7) {
    fit <- readRDS(test_path("fixtures", paste0("fit-format-", format, ".rds")))$fit
    edges <- edge_table(fit, debiased = TRUE)
    expect_true(all(abs(edges$partial_cor - edge_table(fit)$partial_cor) <= 4 * edges$sd))
    expect_true(all(edges$lower <= edges$partial_cor & edges$partial_cor <= edges$upper))
  }
})

test_that("absent needs both intervals within the negligible size, in both networks", {
  fit <- lagged_fit(toy_series(450))
  for (network in c("contemporaneous", "temporal")) {
    reach <- function(edges) pmax(-edges$lower, edges$upper)
    edges <- edge_table(fit, rule = "probability", network = network)
    debiased <- edge_table(fit, network = network, debiased = TRUE)
    narrow <- !edges$selected & reach(edges) < 0.1
    expect_identical(edges$verdict == "absent", narrow & reach(debiased) < 0.1)
    expect_true(any(narrow & reach(debiased) > 0.1))
  }
})
