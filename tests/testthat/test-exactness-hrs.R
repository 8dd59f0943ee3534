# The paper's "modified block Gibbs sampler", step by step, with an inverse for every column.
paper_hrs <- function(x, r, s, sweeps) {
  p <- ncol(x)
  scatter <- crossprod(x)
  omega <- diag(p)
  tau <- matrix(1, p, p)
  draws <- matrix(0, sweeps, p * (p + 1) / 2)
  for (sweep in seq_len(sweeps)) {
    for (i in seq_len(p)) {
      inverse <- solve(omega[-i, -i])
      beta <- omega[-i, i]
      precision <- (scatter[i, i] + 2) * inverse + diag(1 / tau[-i, i])
      z <- rnorm(p - 1)
      alpha <- z / sqrt(sum(z^2))
      variance <- 1 / drop(alpha %*% precision %*% alpha)
      mean <- -variance * drop(scatter[-i, i] %*% alpha + beta %*% precision %*% alpha)
      a <- drop(alpha %*% inverse %*% alpha)
      b <- drop(beta %*% inverse %*% alpha)
      gamma <- omega[i, i] - drop(beta %*% inverse %*% beta)
      ends <- pnorm((-b + c(-1, 1) * sqrt(b^2 + a * gamma)) / a, mean, sqrt(variance))
      beta <- beta + qnorm(runif(1, ends[1], ends[2]), mean, sqrt(variance)) * alpha
      omega[-i, i] <- omega[i, -i] <- beta
      omega[i, i] <- rgamma(1, nrow(x) / 2 + 1, scatter[i, i] / 2 + 1) + beta %*% inverse %*% beta

      lambda <- rgamma(p - 1, r + 1, s + abs(beta))
      mu <- lambda / abs(beta)
      y <- rnorm(p - 1)^2 * mu / (2 * lambda^2)
      root <- mu / (1 + y + sqrt(y^2 + 2 * y))
      tau[-i, i] <- tau[i, -i] <- 1 / ifelse(runif(p - 1) < mu / (mu + root), root, mu^2 / root)
    }
    draws[sweep, ] <- omega[upper.tri(omega, diag = TRUE)]
  }
  draws
}

test_that("hrs has the long-run distribution of the paper's steps, which is not the posterior", {
  skip_on_cran()
  x <- correlated_rows()
  paper <- withr::with_seed(1, chain_means(moments_of(paper_hrs(x, 1, 0.5, 41000)[-(1:1000), ])))
  z <- function(sampler) {
    fit <- long_fit(x, prior_adaptive_lasso(1, 0.5), sampler, center = FALSE)
    largest_z(fit_moments(fit), paper)
  }
  on_both_paths(function(kernels) expect_lt(z("hrs"), z_limit))
  expect_gt(z("coordinate"), z_limit)
})

test_that("under the paper's prior, hrs leaves the identity as the paper's steps do", {
  x <- correlated_rows(n = 12, p = 6)
  paper <- withr::with_seed(1, t(replicate(500, paper_hrs(x, 1e-2, 1e-6, 3)[3, ])))
  fit <- quick_fit(
    x,
    sampler = "hrs", chains = 500, warmup = 2, iter = 1, init = diag(6),
    center = FALSE, scale = FALSE
  )
  expect_lt(largest_z(fit_moments(fit), chain_means(moments_of(paper))), z_limit)
})

test_that("only bgs leaves the positive definite cone, as often as in the paper's Table 1", {
  x <- simulate_ggm(50, ggm_design("circle", 30), seed = 1)
  rate <- function(sampler) {
    fit <- quick_fit(x, sampler = sampler, center = FALSE, scale = FALSE, chains = 1, iter = 5000)
    convergence(fit)$pd_violation_rate
  }
  expect_identical(rate("coordinate"), 0)
  expect_identical(rate("hrs"), 0)
  expect_equal(rate("bgs"), 0.2588, tolerance = 0.15)
})
