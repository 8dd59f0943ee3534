# Exact posteriors by importance sampling for the most part, and with none of the package's
# code. Matrices are rows of their upper triangle by columns, diagonal included.

# A parallel worker reads the helpers before R has attached its default packages.
library(stats)

# Monte Carlo errors beyond this many standard errors fail. Over the few thousand comparisons in the
# suite, a right sampler would do so by chance about once in a thousand sets of seeds.
z_limit <- 5

wishart_rows <- function(count, df, scale) {
  keep <- c(upper.tri(scale, diag = TRUE))
  t(matrix(rWishart(count, df, scale), ncol = count)[keep, ])
}

diagonal_at <- function(p) cumsum(seq_len(p))

# The log of the mixture over `scales`, weighted by `mass`, of normal densities, interpolated.
mixture_density <- function(scales, mass) {
  grid <- seq(-25, 11, by = 0.02)
  values <- log(vapply(exp(grid), function(x) sum(mass * dnorm(x, 0, scales)), 1))
  function(x) approx(grid, values, log(abs(x)), rule = 2)$y
}

horseshoe_density <- local({
  scales <- exp(seq(-30, 14, by = 0.05))
  mixture_density(scales, scales / (1 + scales^2))
})

# Each case gives the prior, its fixed diagonal rate, and a function of the
# off-diagonal and diagonal draws. That returns the log weight and draws of any hyperparameter.
exact_cases <- list(
  adaptive_lasso = list(prior_adaptive_lasso(0.5, 0.05, 0.7), 0.7, function(off, diagonal) {
    list(log = -1.5 * rowSums(log(0.05 + abs(off))))
  }),
  lasso_fixed = list(prior_lasso(2), 2, function(off, diagonal) list(log = -2 * rowSums(abs(off)))),
  lasso = list(prior_lasso(shape = 2, rate = 1), 0, function(off, diagonal) {
    shape <- 2 + ncol(off) + ncol(diagonal)
    rate <- 1 + rowSums(abs(off)) + rowSums(diagonal)
    list(log = -shape * log(rate), hyper = rgamma(nrow(off), shape, rate))
  }),
  horseshoe_fixed = list(prior_horseshoe(0.3), 1, function(off, diagonal) {
    list(log = rowSums(matrix(horseshoe_density(off / 0.3), nrow(off))))
  }),
  horseshoe = list(prior_horseshoe(), 1, function(off, diagonal) {
    scale <- abs(rcauchy(nrow(off)))
    terms <- matrix(horseshoe_density(off / scale), nrow(off))
    list(log = rowSums(terms) - ncol(off) * log(scale), hyper = scale)
  }),
  spike_slab = list(prior_spike_slab(0.1, 1, 0.3), 0.5, function(off, diagonal) {
    list(log = rowSums(log(0.3 * dnorm(off) + 0.7 * dnorm(off, sd = 0.1))))
  }),
  ridge = list(prior_ridge(shape = 2, rate = 0.5), 1, function(off, diagonal) {
    shape <- 2 + ncol(off) / 2
    rate <- 0.5 + rowSums(off^2) / 2
    list(log = -shape * log(rate), hyper = rgamma(nrow(off), shape, rate))
  }),
  adaptive_ridge = list(prior_adaptive_ridge(0.5, 0.01), 1, function(off, diagonal) {
    list(log = -rowSums(log(0.01 + off^2 / 2)))
  }),
  elastic_net = list(prior_elastic_net(ridge = 2, shape = 2, rate = 1), 0, function(off, diagonal) {
    lasso <- exact_cases$lasso[[3]](off, diagonal)
    list(log = lasso$log - rowSums(off^2), hyper = lasso$hyper)
  }),
  adaptive_elastic_net = list(prior_adaptive_elastic_net(0.5, 0.05, 2), 1, function(off, diagonal) {
    list(log = -1.5 * rowSums(log(0.05 + abs(off))) - rowSums(off^2))
  })
)

weighted_means <- function(values, log_weights) {
  weights <- exp(log_weights - max(log_weights))
  weights <- weights / sum(weights)
  stopifnot(1 / sum(weights^2) > 1000) # or the standard errors would mean nothing
  mean <- drop(crossprod(values, weights))
  se <- vapply(seq_along(mean), function(k) sqrt(sum((weights * (values[, k] - mean[k]))^2)), 1)
  list(mean = mean, se = se)
}

# First and second moments of the entries, and of the log of any hyperparameter.
moments_of <- function(entries, hyper = NULL) {
  values <- cbind(entries, if (length(hyper) > 0) log(hyper))
  cbind(values, values^2)
}

# By elimination, on all rows at once.
log_determinants <- function(omega, p) {
  at <- function(i, j) j * (j - 1) / 2 + i
  for (k in seq_len(p - 1)) {
    for (j in (k + 1):p) {
      for (i in (k + 1):j) {
        ratio <- omega[, at(k, i)] / omega[, at(k, k)]
        omega[, at(i, j)] <- omega[, at(i, j)] - ratio * omega[, at(k, j)]
      }
    }
  }
  rowSums(log(omega[, diagonal_at(p)]))
}

# Up to a constant that depends on p alone.
log_wishart <- function(omega, log_determinant, df, rate) {
  p <- nrow(rate)
  traces <- drop(omega %*% (rate * (2 - diag(p)))[upper.tri(rate, diag = TRUE)])
  ((df - p - 1) * log_determinant - traces + df * log(det(rate / 2))) / 2 -
    sum(lgamma((df + 1 - seq_len(p)) / 2))
}

# The likelihood and the diagonal's prior make a Wishart. Shrinkage moves the posterior away from
# it, so most proposals come from a wider Wishart that pilot samples centre on the posterior. A
# fifth come from the first: without them, a slab's weights are unbounded and the errors too small.
exact_sample <- function(x, case, count = 5e5) {
  p <- ncol(x)
  upper <- upper.tri(diag(p), diag = TRUE)
  rate <- crossprod(scale(x, scale = FALSE)) + 2 * case[[2]] * diag(p)
  df <- nrow(x) + p
  wide_df <- 0.75 * df
  centre <- df * solve(rate)
  for (size in c(2e4, 2e4, 2e4, count)) {
    omega <- rbind(
      wishart_rows(0.8 * size, wide_df, centre / wide_df), wishart_rows(0.2 * size, df, solve(rate))
    )
    prior <- case[[3]](omega[, -diagonal_at(p)], omega[, diagonal_at(p)])
    sizes <- log_determinants(omega, p)
    odds <- log_wishart(omega, sizes, wide_df, wide_df * solve(centre)) -
      log_wishart(omega, sizes, df, rate)
    log_weights <- prior$log + plogis(-odds - log(4), log.p = TRUE)
    centre[upper] <- colSums(omega * proportions(exp(log_weights - max(log_weights))))
    centre[!upper] <- t(centre)[!upper]
  }
  list(omega = omega, hyper = prior$hyper, log_weights = log_weights)
}

exact_moments <- function(x, case) {
  sample <- exact_sample(x, case)
  weighted_means(moments_of(sample$omega, sample$hyper), sample$log_weights)
}

# Means of the columns of `values`, with errors from the means of so many long batches.
chain_means <- function(values, count = 100) {
  size <- nrow(values) / count
  batches <- rowsum(values, rep(seq_len(count), each = size)) / size
  list(mean = colMeans(values), se = apply(batches, 2, sd) / sqrt(count))
}

long_fit <- function(x, ..., iter = 30000, warmup = 1000) {
  unchecked(fit_ggm(x, ..., scale = FALSE, chains = 2, warmup = warmup, iter = iter, seed = 1))
}

draw_matrix <- function(fit, ...) {
  draws <- posterior_draws(fit, ...)
  matrix(draws, ncol = dim(draws)[3], dimnames = list(NULL, dimnames(draws)$variable))
}

fit_moments <- function(fit) {
  draws <- draw_matrix(fit)
  entries <- startsWith(colnames(draws), "omega")
  chain_means(moments_of(draws[, entries], draws[, !entries]))
}

largest_z <- function(a, b) max(abs(a$mean - b$mean) / sqrt(a$se^2 + b$se^2))

correlated_rows <- function(n = 10, p = 3) {
  withr::with_seed(1, matrix(rnorm(n * p), n) %*% chol(toeplitz(0.8^(0:(p - 1)))))
}

on_both_paths <- function(check) {
  for (kernels in c("auto", "portable")) {
    withr::with_options(list(shrinkgraph.kernels = kernels), check(kernels))
  }
}

# For any posterior on `size` unbounded numbers. model(theta) gives the `log` density of each row of
# theta and the `values` to average. Pilot samples fit a Student-t proposal to it.
adapted_means <- function(model, size, count) {
  centre <- numeric(size)
  root <- diag(size)
  for (rows in c(rep(2e4, 6), count)) {
    z <- matrix(rnorm(rows * size), rows) / sqrt(rchisq(rows, 5) / 5)
    theta <- sweep(z %*% root, 2, centre, `+`)
    found <- model(theta)
    log_weights <- found$log + (5 + size) / 2 * log1p(rowSums(z^2) / 5)
    usable <- is.finite(log_weights)
    if (rows == count) return(weighted_means(found$values[usable, ], log_weights[usable]))
    pilot <- cov.wt(theta[usable, ], exp(0.7 * (log_weights[usable] - max(log_weights[usable]))))
    centre <- pilot$center
    root <- chol(pilot$cov)
  }
}

# For a posterior that is too far from any such proposal: `count` plain Metropolis chains side by
# side, whose errors are independent. model(normal) takes all its randomness from normal(n), and
# gives a matrix with a row for each chain, of the log likelihood and then the values to average.
metropolis_means <- function(model, count, steps) {
  evaluate <- function(z) {
    used <- 0
    found <- model(function(n) {
      used <<- used + n
      if (is.null(z)) rnorm(n) else z[used - n + seq_len(n)]
    })
    found[!is.finite(rowSums(found)), ] <- -1e100
    structure(found, used = used)
  }
  z <- matrix(rnorm(attr(evaluate(NULL), "used")), count)
  found <- evaluate(z)
  total <- 0
  for (step in seq_len(steps)) {
    # A few of the normals turn by some angle towards fresh ones, which keeps their distribution.
    turned <- sample(ncol(z), if (step %% 2 == 0) 3 else 8)
    angle <- runif(count, 0, if (step %% 2 == 0) pi / 2 else 0.7)
    proposal <- z
    proposal[, turned] <- cos(angle) * z[, turned] + sin(angle) * rnorm(count * length(turned))
    tried <- evaluate(proposal)
    # The likelihood comes in by degrees, and the first third of the steps is discarded.
    accepted <- log(runif(count)) < min(1, 8 * step / steps) * (tried[, 1] - found[, 1])
    z[accepted, ] <- proposal[accepted, ]
    found[accepted, ] <- tried[accepted, ]
    if (step > steps / 3) total <- total + found[, -1]
  }
  chain_means(total / sum(seq_len(steps) > steps / 3), count)
}

# The likelihood at p = 2, with no latent values. The first column is ordinal, with the standardised
# `bounds`. The second is binary or continuous, with the standardised mean `shift` and the sd `sd`.
copula_likelihood <- function(x, bounds, rho, shift, sd) {
  given <- function(k, z) {
    below <- function(k) pnorm((bounds[, k] - rho * z) / sqrt(1 - rho^2))
    if (is.na(k)) 1 else pmax(0, below(k + 1) - below(k))
  }
  total <- 0
  for (rows in split(seq_len(nrow(x)), paste(x[, 1], x[, 2]))) {
    k <- x[rows[1], 1]
    y <- x[rows[1], 2]
    total <- total + length(rows) * if (all(x[, 2] %in% 0:1)) {
      side <- 2 * y - 1
      mass <- pnorm(side * shift)
      nodes <- lapply((1:24 - 0.5) / 24, function(u) given(k, -side * qnorm(u * mass)))
      log(mass * Reduce(`+`, nodes) / 24)
    } else {
      z <- (y - mean(x[, 2])) / sd - shift
      log(given(k, z)) + dnorm(z, log = TRUE) - log(sd)
    }
  }
  total
}

# Without a warm-up, the default sampler keeps to tiles beyond 64 variables.
tiled_draws <- function(x, prior, ..., entries, iter) {
  fit <- suppressWarnings(
    fit_ggm(x, prior, ..., scale = FALSE, chains = 2, warmup = 0, iter = iter + 200, seed = 1)
  )
  testthat::expect_false(identical(fit$chains[[1]]$order, seq_len(ncol(x)) - 1L))
  testthat::expect_lt(convergence(fit)$drift, 1e-10)
  matrix(posterior_draws(fit, entries)[-(1:200), , ], 2 * iter)
}

# One lag's effects on each outcome, as draws x sources.
draw_lag_effects <- function(count, spreads, component, factor_scale, normal = rnorm,
                             cauchy = rcauchy) {
  horseshoe <- function(scale) scale * cauchy(count) * normal(count)
  identity <- normal(count)
  factor <- horseshoe(factor_scale)
  scales <- list(cross = cauchy(count), own = cauchy(count))
  effects <- lapply(seq_along(spreads), function(j) {
    sapply(seq_along(spreads), function(i) {
      loading <- component[i] / spreads[i] * component[j] * spreads[j]
      identity * (i == j) + factor * loading + horseshoe(scales[[1 + (i == j)]])
    })
  })
  structure(effects, scales = log(abs(cbind(scales$own, scales$cross))))
}

# Near 1 for an effect that is near zero, which tells of the prior's scales.
smallness <- function(effects) 1 / (1 + (effects / 0.05)^2)

persistent <- function(n, p) {
  x <- apply(correlated_rows(n, p), 2, stats::filter, 0.5, "recursive")
  t(t(x) * c(1, 1.6, 0.8)[1:p] + 1:p)
}

# With two variables and an even n, the diagonal integrates out in closed form: an entry
# w has the likelihood |w|^v K_v(|w| sqrt(c_1 c_2)) exp(-S_12 w), with v = n / 2 + 1 and
# c_j = S_jj + 2 rate. Without rows that is the prior's own restriction to positive definiteness.
quadrature_factor <- function(x, spike_sd, slab_sd, rate) {
  log_odds <- function(scatter, n) {
    w <- seq(-8, 8, length.out = 8000)
    size <- abs(w) * sqrt(prod(diag(scatter) + 2 * rate))
    logs <- log(size * besselK(size, 1, TRUE)) - size - scatter[1, 2] * w
    ratio <- besselK(size, 1, TRUE) / besselK(size, 0, TRUE)
    for (v in seq_len(n / 2)) { # K_(v+1) = K_(v-1) + 2 v K_v / size, since K_v itself overflows
      ratio <- 1 / ratio + 2 * v / size
      logs <- logs + log(size * ratio)
    }
    likelihood <- exp(logs - max(logs))
    log(sum(likelihood * dnorm(w, sd = slab_sd)) / sum(likelihood * dnorm(w, sd = spike_sd)))
  }
  exp(log_odds(crossprod(x), nrow(x)) - log_odds(matrix(0, 2, 2), 0))
}
