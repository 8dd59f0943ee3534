test_that("tiles give the Wishart's moments under a flat prior, on every kernel path", {
  skip_on_cran()
  p <- 101
  x <- withr::with_seed(1, matrix(rnorm(400 * p), 400) + 0.3 * rnorm(400))
  scale <- solve(crossprod(scale(x, scale = FALSE)) + 2 * diag(p))
  df <- 399 + p + 1
  pairs <- cbind(c(1:p, 1:p), c(1:p, (1:p + 39) %% p + 1))
  sd <- sqrt(df * (scale[pairs]^2 + diag(scale)[pairs[, 1]] * diag(scale)[pairs[, 2]]))
  for (kernels in c("auto", "avx2", "portable")) {
    withr::local_options(shrinkgraph.kernels = kernels)
    z <- t(
      (t(tiled_draws(x, prior_ridge(1e-12), entries = pairs, iter = 1500)) - df * scale[pairs]) / sd
    )
    moments <- chain_means(cbind(z, rowMeans(z[, 1:p]), rowMeans(z^2)))
    expect_lt(largest_z(moments, list(mean = c(numeric(2 * p + 1), 1), se = 0)), z_limit)
  }
})

# Known zeros cut 30 copies of three columns apart, so each has the posterior of those three. Copies
# of one column share a tile, which leaves most links between tiles.
test_that("tiles are exact under shrinkage, and so are known zeros", {
  skip_on_cran()
  x <- 3 * correlated_rows()
  copy <- rep(1:30, each = 3)
  pairs <- cbind(c(1, 1, 2, 1, 2, 3), c(1, 2, 2, 3, 3, 3))[rep(1:6, 30), ] + rep(3 * 0:29, each = 6)
  for (case in exact_cases[c("adaptive_lasso", "horseshoe_fixed", "spike_slab")]) {
    exact <- withr::with_seed(1, exact_moments(x, case))
    on_both_paths(function(kernels) {
      draws <- tiled_draws(
        x[, rep(1:3, 30)], case[[1]], zeros = outer(copy, copy, "!="), entries = pairs, iter = 1000
      )
      pooled <- t(rowsum(t(moments_of(draws)), c(rep(1:6, 30), rep(7:12, 30)))) / 30
      expect_lt(largest_z(chain_means(pooled), exact), z_limit, label = case[[1]]$name)
    })
  }
})

test_that("tiles agree with bgs on a learned global scale, tails, gaps and a mean", {
  skip_on_cran()
  x <- toy_data(n = 120, p = 67, df = 6) + withr::with_seed(1, rnorm(120, sd = 0.5))
  x[1:30, 5] <- NA
  names <- c(sprintf("omega[%d,%d]", c(1:67, 1:66), c(1:67, 2:67)), "global_scale", "df", "mu[5]")
  features <- function(draws) chain_means(cbind(draws, rowMeans(draws[, 1:67]), draws[, 136]^2))
  tiled <- tiled_draws(x, prior_auto(), df = "estimate", entries = names, iter = 5000)
  plain <- draw_matrix(long_fit(x, prior_auto(), "bgs", df = "estimate", iter = 5000), names)
  expect_lt(largest_z(features(tiled), features(plain)), z_limit)
})

# The copies are independent, so their spread gives the errors. Here most share a tile.
test_that("the short sweeps of many variables are exact", {
  skip_on_cran()
  x <- 3 * correlated_rows()
  copies <- 172
  case <- exact_cases$horseshoe_fixed
  exact <- withr::with_seed(1, exact_moments(x, case))
  same <- kronecker(diag(copies), matrix(1, 3, 3))
  pairs <- which(same == 1 & upper.tri(same, diag = TRUE), arr.ind = TRUE)
  on_both_paths(function(kernels) {
    fit <- unchecked(fit_ggm_cov(
      kronecker(diag(copies), cov(x)), nrow(x), prior = case[[1]], zeros = same == 0,
      scale = FALSE, chains = 1, warmup = 60, iter = 120, seed = 1
    ))
    means <- matrix(colMeans(moments_of(draw_matrix(fit, pairs))), 6)
    means <- rbind(means[, seq_len(copies)], means[, -seq_len(copies)])
    found <- list(mean = rowMeans(means), se = apply(means, 1, sd) / sqrt(copies))
    expect_lt(largest_z(found, exact), z_limit)
  })
})

# Every pair is free, and groups of 48 related columns straddle the tiles. Under a flat prior each
# whitened draw is a standard Wishart, whose statistics have known distributions.
test_that("short sweeps give the Wishart where tiles are linked", {
  skip_on_cran()
  p <- 528
  rows <- 1500
  x <- withr::with_seed(1, {
    matrix(rnorm(rows * p), rows) + 1.2 * matrix(rnorm(rows * 11), rows)[, rep(1:11, 48)]
  })
  root <- chol(crossprod(scale(x, scale = FALSE)) + 2 * diag(p))
  df <- rows + p
  start <- withr::with_seed(2, rWishart(1, df, chol2inv(root))[, , 1])
  fit <- suppressWarnings(fit_ggm(
    x, prior_ridge(1e-12), scale = FALSE, chains = 1, warmup = 30, iter = 9, init = start,
    seed = 1
  ))
  expect_false(identical(fit$chains[[1]]$order, seq_len(p) - 1L))
  halves <- (df + 1 - seq_len(p)) / 2
  pairs <- pair_count(p)
  z <- sapply(omega_list(fit), function(omega) {
    white <- root %*% omega %*% t(root)
    correlations <- cov2cor(white)[upper.tri(white)]
    c(
      (sum(diag(white)) - df * p) / sqrt(2 * df * p),
      (determinant(white / 2)$modulus - sum(digamma(halves))) / sqrt(sum(trigamma(halves))),
      (df * sum(correlations^2) - pairs) / sqrt(2 * pairs * (df - 1) / (df + 2))
    )
  })
  expect_lt(max(abs(z)), z_limit)
})

test_that("short sweeps keep the inverse true, and can be paused", {
  skip_on_cran()
  x <- toy_data(n = 300, p = 520) + withr::with_seed(1, rnorm(300))
  given <- list(prior = prior_auto(), chains = 1, warmup = 13, iter = 4, seed = 1)
  whole <- do.call(quick_fit, c(list(x), given))
  expect_lt(convergence(whole)$drift, 1e-12)
  # Counted from 0, sweeps 14 and 16 are short, and leave most entries as they are.
  draws <- draw_matrix(whole, cbind(1:260, 261:520))
  kept <- rowMeans(sign(draws[-1, ]) == sign(draws[-4, ]))
  expect_identical(kept > 0.9, c(TRUE, FALSE, TRUE))

  fit <- do.call(started_fit, c(list(x), given))
  with_chains(core_model(fit), fit$chains, function(handle) core_advance(handle, 14, 3600, 1))
  while (!is_finished(fit)) {
    with_chains(core_model(fit), fit$chains, function(handle) core_advance(handle, 17, 0, 1))
  }
  expect_true(identical(fit$chains, whole$chains)) # a list of the differences would take minutes
})
