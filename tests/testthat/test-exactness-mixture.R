# The prior as vignette("methods") states it. The first component is the point mass.
sizes <- rep(0.04 * 2^(0:4), 2)
means <- c(0, sizes * rep(c(1, -1), each = 5), 0, 0)
sds <- c(0, 0.35 * sizes, 1, 4)
dirichlet <- c(2, rep(0.3, 12))

ends <- cbind(c(1, 1, 2), c(2, 3, 3))
off_at <- c(2, 4, 5)
cells <- which(upper.tri(diag(3), diag = TRUE), arr.ind = TRUE)

# Matrices with the `linked` pairs, from a regression of each variable on its later neighbours that
# is wider than the posterior, and the log of their density. Any graph of three is decomposable.
propose_on_graph <- function(linked, scatter, rows, count) {
  graph <- replace(matrix(FALSE, 3, 3), rbind(ends, ends[, 2:1]), linked)
  order <- order(rowSums(graph))
  omega <- log_density <- 0
  for (k in 1:3) {
    v <- order[k]
    parents <- intersect(which(graph[v, ]), order[-(1:k)])
    u <- outer(rep(1, count), 1:3 == v)
    root <- if (length(parents) > 0) chol(0.5 * scatter[parents, parents])
    slopes <- if (length(parents) > 0) solve(scatter[parents, parents], scatter[parents, v])
    rate <- (scatter[v, v] - sum(scatter[v, parents] * slopes)) / 4
    d <- rgamma(count, rows / 4, rate)
    log_density <- log_density + dgamma(d, rows / 4, rate, log = TRUE)
    if (length(parents) > 0) {
      z <- matrix(rnorm(count * length(parents)), count)
      u[, parents] <- -t(slopes + backsolve(root, t(z / sqrt(d))))
      log_density <- log_density + rowSums(dnorm(z, log = TRUE) - log(d) / 2) + sum(log(diag(root)))
    }
    omega <- omega + d * u[, cells[, 1]] * u[, cells[, 2]]
  }
  list(omega = omega, log_density = log_density)
}

# The log of an unbiased estimate of each matrix's prior density. The units and the components are
# drawn, and Polya's urn integrates out the weights.
log_mixture_prior <- function(omega, linked, free) {
  count <- nrow(omega)
  own <- log(omega[, diagonal_at(3)]) / 2
  guess <- own[cbind(seq_len(count), sample(3, count, TRUE))]
  centre <- rnorm(count, guess, 0.7)
  near <- matrix(rcauchy(3 * count, centre, 0.06), count)
  logs <- ifelse(matrix(runif(3 * count) < 0.6, count), near, rnorm(3 * count, own))
  cauchy <- dcauchy(logs, centre, 0.06)
  total <- dnorm(centre, 0, 2, log = TRUE) - log(rowMeans(dnorm(own, centre, 0.7))) +
    rowSums(log(cauchy * (abs(logs - centre) < 20) / (0.6 * cauchy + 0.4 * dnorm(logs, own))))
  logs <- pmin(pmax(logs, -40), 40)
  total <- total + rowSums(-exp(2 * (own - logs)) - 2 * logs)
  drawn <- NULL
  for (pair in which(free)) {
    component <- rep(1, count)
    if (linked[pair]) {
      unit <- exp(rowSums(logs[, ends[pair, ]]))
      terms <- sapply(2:13, function(k) dnorm(omega[, off_at[pair]] / unit, means[k], sds[k]))
      sums <- terms %*% upper.tri(diag(12), diag = TRUE)
      component <- 2 + rowSums(sums[, -12] < runif(count) * sums[, 12])
      total <- total + log(sums[, 12] / unit)
    }
    earlier <- if (is.null(drawn)) 0 else rowSums(drawn == component)
    total <- total + log(dirichlet[component] + earlier)
    drawn <- cbind(drawn, component)
  }
  total
}

# The ratio of the first two diagonal entries shows which of two near-copies holds their links.
features <- function(omega, free) {
  moments <- moments_of(omega[, -c(off_at[!free], 7)], omega[, 1] / omega[, 3])
  cbind(moments, omega[, off_at[free]] == 0)
}

# The rows have mean zero.
exact_mixture <- function(x, df = Inf, free = rep(TRUE, 3), count = 6e4) {
  graphs <- unique(t(t(expand.grid(0:1, 0:1, 0:1) == 1) & free))
  products <- t(x[, cells[, 1]] * x[, cells[, 2]]) * (2 - diag(3))[cells]
  parts <- apply(graphs, 1, simplify = FALSE, function(linked) {
    found <- propose_on_graph(linked, crossprod(x) * (1 - 1 / df), nrow(x), count)
    distances <- found$omega %*% products
    misfit <- if (is.finite(df)) (df + 3) * log1p(distances / df) else distances
    likelihood <- (nrow(x) * log_determinants(found$omega, 3) - rowSums(misfit)) / 2
    prior <- log_mixture_prior(found$omega, linked, free)
    cbind(likelihood + prior - found$log_density, features(found$omega, free))
  })
  sample <- do.call(rbind, parts)
  weighted_means(sample[, -1], sample[, 1])
}

# A state that the chain seldom visits has no reliable error.
mixture_z <- function(x, exact, ..., free = rep(TRUE, 3), iter = 1e5) {
  fit <- long_fit(x, prior_mixture(), ..., center = FALSE, iter = iter)
  found <- chain_means(features(draw_matrix(fit)[, 1:6], free))
  seen <- seq_along(exact$mean) <= 2 * (4 + sum(free)) | exact$mean > 0.01
  largest_z(lapply(found, `[`, seen), lapply(exact, `[`, seen))
}

test_that("the mixture prior is exact, under both exact samplers and on both kernel paths", {
  x <- correlated_rows(14) %*% diag(c(1, -1.3, 0.9))
  exact <- withr::with_seed(1, exact_mixture(x))
  on_both_paths(function(kernels) expect_lt(mixture_z(x, exact), z_limit, label = kernels))
  expect_lt(mixture_z(x, exact, "bgs"), z_limit)
  expect_gt(mixture_z(1.03 * x, exact), z_limit) # slightly other data fail
})

test_that("the mixture prior is exact with Student-t rows, and with a known zero", {
  skip_on_cran()
  x <- correlated_rows(14)
  exact <- withr::with_seed(1, exact_mixture(x, df = 5, count = 1.5e5))
  expect_lt(mixture_z(x, exact, df = 5), z_limit)
  free <- c(TRUE, FALSE, TRUE)
  exact <- withr::with_seed(1, exact_mixture(x, free = free))
  expect_lt(mixture_z(x, exact, zeros = cbind(1, 3), free = free), z_limit)
})

# A warm-up of 24 sweeps leaves no move idle.
test_that("the moves for near-twins are exact under the mixture prior", {
  skip_on_cran()
  rows <- function(n, noise, units) {
    withr::with_seed(2, (rnorm(n) + matrix(rnorm(3 * n), n) %*% diag(noise)) %*% diag(units))
  }
  cases <- list(
    rivals = rows(60, c(0.15, 0.15, 0.8), c(1, 3, 1)),
    cliques = rows(16, rep(0.1, 3), c(1, -1.3, 1)), relinks = rows(6, rep(0.25, 3), c(1, -2, 1)),
    copies = rows(12, c(0.06, 0.06, 0.8), c(1, 1, 1))
  )
  for (name in names(cases)) {
    exact <- withr::with_seed(1, exact_mixture(cases[[name]], count = 1.5e5))
    expect_lt(mixture_z(cases[[name]], exact, warmup = 24, iter = 2e5), z_limit, label = name)
  }
})

# The units cancel in a correlation, and binary columns have no scale of their own.
test_that("the mixture prior is exact for binary columns", {
  skip_on_cran()
  x <- (correlated_rows(n = 14, p = 2) > 0) + 0
  exact <- withr::with_seed(1, {
    count <- 3e5
    component <- sample(13, count, TRUE, dirichlet)
    rho <- -rnorm(count, means[component], sds[component]) / sqrt(rexp(count) * rexp(count))
    rho <- rho[abs(rho) < 1]
    shift <- matrix(rnorm(2 * length(rho), qnorm(colMeans(x)), 0.6), ncol = 2, byrow = TRUE)
    log_weights <- rowSums(sweep(shift, 2, qnorm(colMeans(x)))^2) / 0.72 - log(1 - rho^2) / 2 -
      0.005 * (rowSums(shift^2) - 2 * rho * shift[, 1] * shift[, 2]) / (1 - rho^2) +
      copula_likelihood(cbind(x[, 1] + 1, x[, 2]), cbind(-Inf, -shift[, 1], Inf), rho, shift[, 2])
    weighted_means(cbind(moments_of(rho), rho == 0), log_weights)
  })
  rho <- draw_matrix(long_fit(x, prior_mixture(), ordinal = TRUE, iter = 1e5), "partial_cor[1,2]")
  expect_lt(largest_z(chain_means(cbind(moments_of(rho), rho == 0)), exact), z_limit)
})

# The mean integrates out, which centres the residuals and takes one of their rows. The effects,
# the component and the scales are drawn from their priors, the diagonal from a wide gamma, and the
# scales' centre about the diagonal.
lagged_mixture_draws <- function(x, count) {
  centred <- scale(x, scale = FALSE)
  spreads <- sqrt(colMeans(centred^2))
  effects <- draw_lag_effects(count, spreads, eigen(cor(x))$vectors[, 1], 0.1)
  later <- scale(x[-1, ], scale = FALSE)
  earlier <- scale(x[-nrow(x), ], scale = FALSE)
  residuals <- lapply(1:2, function(j) t(later[, j] - tcrossprod(earlier, effects[[j]])))
  scatter <- function(i, j) rowSums(residuals[[i]] * residuals[[j]])
  dof <- nrow(later) - 1
  rates <- cbind(scatter(1, 1), scatter(2, 2)) / 8
  diagonal <- matrix(rgamma(2 * count, dof / 5, rates), count)
  own <- log(diagonal) / 2
  centre <- rnorm(count, rowMeans(own) + 0.2, 0.8)
  logs <- matrix(rcauchy(2 * count, centre, 0.06), count)
  component <- sample(13, count, TRUE, dirichlet)
  link <- rnorm(count, means[component], sds[component]) * exp(rowSums(logs))
  determinant <- diagonal[, 1] * diagonal[, 2] - link^2
  misfit <- 8 * rowSums(rates * diagonal) + 2 * link * scatter(1, 2)
  log_weights <- (dof * log(pmax(determinant, 0)) - misfit) / 2 +
    rowSums(-diagonal / exp(2 * logs) - 2 * logs - dgamma(diagonal, dof / 5, rates, log = TRUE)) +
    dnorm(centre, 0, 2, log = TRUE) - dnorm(centre, rowMeans(own) + 0.2, 0.8, log = TRUE)
  usable <- is.finite(log_weights) & rowSums(abs(logs - centre) >= 20) == 0
  omega <- cbind(diagonal[, 1], link, diagonal[, 2])
  cbind(log_weights, lagged_features(omega, do.call(cbind, effects)))[usable, ]
}

lagged_features <- function(omega, effects) {
  cbind(moments_of(omega), omega[, 2] == 0, effects, smallness(effects))
}

test_that("the mixture prior is exact with lags", {
  skip_on_cran()
  x <- persistent(9, 2)
  draws <- withr::with_seed(1, do.call(rbind, lapply(rep(1e5, 20), lagged_mixture_draws, x = x)))
  exact <- weighted_means(draws[, -1], draws[, 1])
  sampled <- function(x) {
    expect_warning(fit <- long_fit(x, prior_mixture(), lags = 1, iter = 1e5), "biased")
    draws <- draw_matrix(fit)
    chain_means(lagged_features(draws[, 1:3], draws[, startsWith(colnames(draws), "lag")]))
  }
  expect_lt(largest_z(sampled(x), exact), z_limit)
  expect_gt(largest_z(sampled(1.05 * x), exact), z_limit) # slightly other data fail
})

test_that("tiles agree with bgs under the mixture prior", {
  skip_on_cran()
  x <- toy_data(n = 400, p = 67)
  entries <- cbind(c(1:67, 1:66), c(1:67, 2:67))
  summarise <- function(draws) chain_means(cbind(draws, rowMeans(draws[, -(1:67)])))
  tiled <- tiled_draws(x, prior_mixture(), entries = entries, iter = 3000)
  plain <- draw_matrix(long_fit(x, prior_mixture(), "bgs", warmup = 200, iter = 3000), entries)
  expect_lt(largest_z(summarise(tiled), summarise(plain)), z_limit)
})
