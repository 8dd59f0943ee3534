# Three variables, of which the first two are a group. The coefficients are drawn from their priors,
# but for log g, which is N(`centre`, 2^2). The chain's signed ones are compared by their
# arctangents.
informed_case <- function(x, centre = 0) {
  units <- tcrossprod(apply(x, 2, sd))[c(4, 7, 8)]
  list(prior_informed(c("a", "a", NA)), 0, function(off, diagonal) {
    count <- nrow(off)
    g <- rlnorm(count, centre, 2)
    beta <- rnorm(count, sd = 2)
    alpha <- matrix(2 * rt(2 * count, 4), count)
    means <- alpha %*% rbind(-1 / 3 / units, c(-1 / 2, 0, 0) / units)
    scales <- cbind(g * exp(beta), g, g)
    terms <- matrix(horseshoe_density((off - means) / scales), count) - log(scales)
    rest <- -log1p(g^2) - dlnorm(g, centre, 2, log = TRUE) - 2 * rowSums(log1p(diagonal))
    list(log = rowSums(terms) + rest, hyper = cbind(g, exp(atan(cbind(beta, alpha)))))
  })
}

informed_moments <- function(fit) {
  draws <- draw_matrix(fit)
  signed <- colnames(draws) %in% fit$settings$prior$signed
  draws[, signed] <- exp(atan(draws[, signed]))
  entries <- startsWith(colnames(draws), "omega")
  chain_means(moments_of(draws[, entries], draws[, !entries]))
}

test_that("the informed prior is exact, under both exact samplers", {
  x <- t(t(correlated_rows()) * c(1, 1.5, 0.8))
  case <- informed_case(x, -1)
  exact <- withr::with_seed(1, exact_moments(x, case))
  for (sampler in c("coordinate", "bgs")) {
    fit <- long_fit(x, case[[1]], sampler, iter = 50000)
    expect_lt(largest_z(informed_moments(fit), exact), z_limit, label = sampler)
  }
})

test_that("exchanges of links are exact between pairs whose priors differ", {
  skip_on_cran()
  for (noise in list(c(0.1, 0.1, 0.1), c(0.1, 0.8, 0.1))) {
    x <- withr::with_seed(2, rnorm(12) + matrix(rnorm(36), 12) %*% diag(noise))
    case <- informed_case(x, 1)
    exact <- withr::with_seed(1, exact_moments(x, case))
    fit <- long_fit(x, case[[1]], warmup = 24, iter = 50000)
    expect_lt(largest_z(informed_moments(fit), exact), z_limit)
  }
})

# As for the other priors with learned rates, the prior is that of kappa times the reported matrix.
test_that("the informed prior is exact for Student-t rows", {
  withr::local_seed(1)
  count <- 1e6
  x <- correlated_rows(16, 2)
  inverse <- 0.7 * crossprod(x) / 16 * 5
  omega <- wishart_rows(count, 5, solve(inverse))
  logs <- (8 - 1) * log(omega[, 1] * omega[, 3] - omega[, 2]^2) +
    drop(omega %*% c(inverse[1], 2 * inverse[2], inverse[4])) / 2
  for (row in 1:16) {
    distance <- drop(omega %*% c(x[row, 1]^2, 2 * x[row, 1] * x[row, 2], x[row, 2]^2))
    logs <- logs - (5 + 2) / 2 * log1p(distance / 5)
  }
  shift <- rnorm(count, sd = 2.5)
  kappa <- exp(shift) / sqrt(omega[, 1] * omega[, 3])
  g <- abs(rcauchy(count))
  alpha <- 2 * rt(count, 4)
  mean <- -alpha / 2 / sqrt(prod(colMeans(x^2)))
  logs <- logs + 3 * log(kappa) - dnorm(shift, sd = 2.5, log = TRUE) - log(g) +
    horseshoe_density((kappa * omega[, 2] - mean) / g) - 2 * rowSums(log1p(kappa * omega[, -2]))
  exact <- weighted_means(moments_of(omega, cbind(g / kappa, exp(atan(alpha / kappa)))), logs)
  fit <- long_fit(x, prior_informed(), df = 5, center = FALSE)
  expect_lt(largest_z(informed_moments(fit), exact), z_limit)
})

test_that("tiles agree with bgs under the informed prior, with known zeros", {
  skip_on_cran()
  group <- rep_len(1:6, 67)
  x <- toy_data(n = 120, p = 67) + withr::with_seed(1, matrix(rnorm(720, sd = 0.7), 120)[, group])
  prior <- prior_informed(group)
  zeros <- cbind(1:30, 37:66)
  names <- c(
    sprintf("omega[%d,%d]", c(1:67, 1:66, 1:61), c(1:67, 2:67, 7:67)), "global_scale",
    "scale_groups", "mean_all", "mean_groups"
  )
  # The moves of the means need some warm-up, and one this short keeps to tiles.
  run <- function(sampler) long_fit(x, prior, sampler, zeros = zeros, iter = 5000, warmup = 24)
  features <- function(fit) {
    chain_means(matrix(posterior_draws(fit, names)[-(1:1000), , ], 8000), count = 20)
  }
  tiled <- run("coordinate")
  expect_identical(chain_positions(tiled, "by_columns"), c(0, 0))
  expect_identical(precision_matrix(tiled)[1, 37], 0)
  expect_lt(largest_z(features(tiled), features(run("bgs"))), z_limit)
})
