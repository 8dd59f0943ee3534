# Three columns with correlations above 0.99, where every move is taken.
twins <- withr::with_seed(2, rnorm(16) %o% c(1, -1.3, 0.8) + matrix(rnorm(48, sd = 0.06), 16))

# The case with its rate learned, which leaves each diagonal entry the density (1 + omega)^-2.
learned <- function(prior, log_off) {
  list(prior, 0, function(off, diagonal) {
    found <- log_off(off)
    replace(found, "log", list(found$log - 2 * rowSums(log1p(diagonal))))
  })
}
slabs <- function(off) {
  list(log = rowSums(log(0.4 * dnorm(off, sd = 100) + 0.6 * dnorm(off, sd = 5))))
}
twin_cases <- list(
  auto = learned(prior_auto(), function(off) {
    scale <- exp(rnorm(nrow(off), 2, 2))
    terms <- matrix(horseshoe_density(off / scale), nrow(off))
    proposal <- dlnorm(scale, 2, 2, log = TRUE)
    list(log = rowSums(terms) - 3 * log(scale) - log1p(scale^2) - proposal, hyper = scale)
  }),
  adaptive_lasso = learned(prior_adaptive_lasso(0.3, 2, NULL), function(off) {
    list(log = -1.3 * rowSums(log(2 + abs(off))))
  }),
  adaptive_ridge = learned(prior_adaptive_ridge(0.5, 4, NULL), function(off) {
    list(log = -rowSums(log(4 + off^2 / 2)))
  }),
  adaptive_elastic_net = learned(prior_adaptive_elastic_net(0.3, 2, 1e-4, NULL), function(off) {
    list(log = -1.3 * rowSums(log(2 + abs(off))) - 5e-5 * rowSums(off^2))
  }),
  ridge = learned(prior_ridge(1e-3, diagonal_rate = NULL), function(off) {
    list(log = -5e-4 * rowSums(off^2))
  }),
  spike_slab = learned(prior_spike_slab(5, 100, 0.4, NULL), slabs),
  fixed_rate = list(prior_spike_slab(5, 100, 0.4, 0.01), 0.01, function(off, diagonal) slabs(off))
)

for (name in names(twin_cases)) {
  test_that(paste("the posterior of near-twins is exact:", name), {
    expect_gt(min(abs(cor(twins))), 0.99)
    case <- twin_cases[[name]]
    exact <- withr::with_seed(1, exact_moments(twins, case))
    # A warm-up of 24 sweeps judges nothing, and so leaves no move idle.
    on_both_paths(function(kernels) {
      fit <- long_fit(twins, case[[1]], warmup = if (kernels == "auto") 24 else 1000)
      expect_lt(largest_z(fit_moments(fit), exact), z_limit, label = kernels)
    })
  })
}

# Other moves soon undo a small fault in one, unless it alone can go where it goes.
test_that("rivals, relinks and shears are exact where they do most of the work", {
  skip_on_cran()
  rows <- function(n, noise, units) {
    withr::with_seed(2, (rnorm(n) + matrix(rnorm(3 * n), n) %*% diag(noise)) %*% diag(units))
  }
  # Twins of unequal spread share a link to a third column; three twins have very few rows; and two
  # twins of a middle column may have a link of their own.
  cases <- list(
    rivals = list(rows(60, c(0.1, 0.1, 0.8), c(1, 3, 1)), spike = 0.03),
    relinks = list(rows(4, rep(0.2, 3), c(1, -1, 1)), spike = 1),
    shears = list(rows(12, c(0.3, 0.02, 0.3), c(1, 1.5, -1)), spike = 0.03)
  )
  for (name in names(cases)) {
    x <- cases[[name]][[1]]
    spike <- cases[[name]]$spike
    case <- list(prior_spike_slab(spike, 30, 0.4, 0.01), 0.01, function(off, diagonal) {
      list(log = rowSums(log(0.4 * dnorm(off, sd = 30) + 0.6 * dnorm(off, sd = spike))))
    })
    sample <- withr::with_seed(1, exact_sample(x, case, 2e6))
    exact <- weighted_means(moments_of(sample$omega), sample$log_weights)
    fit <- long_fit(x, case[[1]], warmup = 24, iter = 250000)
    expect_lt(largest_z(fit_moments(fit), exact), z_limit, label = name)
  }
})

# Among three variables, a shear leaves the determinant as it is.
test_that("shears are exact beside a fourth twin", {
  x <- withr::with_seed(2, rnorm(12) + matrix(rnorm(48, sd = 0.2), 12))
  case <- list(prior_ridge(1e-3, diagonal_rate = 0.01), 0.01, function(off, diagonal) {
    list(log = -5e-4 * rowSums(off^2))
  })
  exact <- withr::with_seed(1, exact_moments(x, case))
  expect_lt(largest_z(fit_moments(long_fit(x, case[[1]], warmup = 24)), exact), z_limit)
})

test_that("moves along a yield curve keep the inverse true", {
  loadings <- outer(c(1, 2, 4, 8, 16), 1:20, function(k, years) k * (1 - exp(-years / k)) / years)
  x <- withr::with_seed(1, matrix(rnorm(500), 100) %*% loadings + rnorm(2000, sd = 3e-4))
  fit <- suppressWarnings(fit_ggm(x, prior_auto(), warmup = 24, iter = 100, seed = 1))
  expect_lt(convergence(fit)$drift, 1e-6)
})

test_that("learned rates are exact where the prior matters, under both exact samplers", {
  x <- correlated_rows()
  case <- learned(prior_adaptive_lasso(0.5, 0.05, NULL), function(off) exact_cases[[1]][[3]](off))
  exact <- withr::with_seed(1, exact_moments(x, case))
  z <- function(...) largest_z(fit_moments(long_fit(x, ...)), exact)
  expect_lt(max(z(case[[1]], "coordinate"), z(case[[1]], "bgs")), z_limit)
  expect_gt(z(prior_adaptive_lasso(0.5, 0.05, 0.3)), z_limit)
})

# The reported matrix is Omega / kappa, so its prior is that of kappa times it, with kappa drawn
# too.
test_that("Student-t rows with learned rates are exact", {
  withr::local_seed(1)
  count <- 1e6
  for (x in list(twins[, 1:2], correlated_rows(16, 2))) {
    x[1, ] <- 3 * x[1, ]
    inverse <- 0.7 * crossprod(x) / 16 * 5
    omega <- wishart_rows(count, 5, solve(inverse))
    determinant <- omega[, 1] * omega[, 3] - omega[, 2]^2
    df <- 2 + rgamma(count, 2, 0.1)
    base <- (8 - 1) * log(determinant) +
      drop(omega %*% c(inverse[1], 2 * inverse[2], inverse[4])) / 2
    for (row in 1:16) {
      distance <- drop(omega %*% c(x[row, 1]^2, 2 * x[row, 1] * x[row, 2], x[row, 2]^2))
      base <- base - (df + 2) / 2 * log1p(distance / df)
    }
    shift <- rnorm(count, sd = 2.5)
    kappa <- exp(shift) / sqrt(omega[, 1] * omega[, 3])
    base <- base + 3 * log(kappa) - dnorm(shift, sd = 2.5, log = TRUE) -
      2 * log1p(kappa * omega[, 1]) - 2 * log1p(kappa * omega[, 3])
    off <- kappa * omega[, 2]
    scale <- abs(rcauchy(count))
    lambda <- rgamma(count, 2, 1)
    cases <- list(
      list(prior_adaptive_lasso(0.5, 0.5, NULL), -1.5 * log(0.5 + abs(off)), NULL),
      list(prior_auto(), horseshoe_density(off / scale) - log(scale), scale / kappa),
      list(prior_ridge(NULL, 2, 1, NULL), log(lambda) / 2 - lambda * off^2 / 2, lambda * kappa^2)
    )
    for (case in cases) {
      exact <- weighted_means(moments_of(omega, cbind(case[[3]], df)), base + case[[2]])
      fit <- long_fit(x, case[[1]], df = "estimate", center = FALSE)
      expect_lt(largest_z(fit_moments(fit), exact), z_limit, label = case[[1]]$name)
    }
  }
})
