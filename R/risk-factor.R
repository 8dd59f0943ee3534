# The factor model of the dynamic forecast. The factor is the mean of the standardised returns.

# A row's turbulence is judged as if it had this many more cells of the usual size.
turbulence_prior_cells <- 2

# Added to a row's mean squared residual, so that the calmest rows do not set the betas.
misfit_floor <- 0.2

# The most that an asset's mean square may be of its squared mean absolute residual.
largest_shape <- 4

# Below this share of the posterior's sqrt(det F), the own volatilities all move alike.
least_volume <- 0.25

# An asset's residuals are compared with the others' at this half-life. Its own volatility follows
# whatever is beyond this ratio.
jump_rule <- list(half_life = 10, ratio = 1.25)

# Those columns of `x`, without a copy if they are all.
among <- function(x, assets) if (length(assets) == ncol(x)) x else x[, assets, drop = FALSE]

# F = v b b' + S R S, in units of each asset's recent sd. The factor's variance v, the betas b and
# the own volatilities S come from the rows `z`. R is the posterior's correlation of the residuals.
factor_forecast <- function(z, posterior, half_life, horizon, assets) {
  n <- nrow(z)
  correlation <- stats::cov2cor(posterior)
  prior <- split_factor(correlation, assets)
  recent <- size_averager(z^2)(decay_weights(n, half_life))
  sds <- sqrt(diag(posterior)) * volatility_ratios(recent, diag(posterior))
  rows <- factor_rows(z / rep(sds, each = n), prior$variance, assets)
  weights <- function(half_lives) proportions(rows$width * ewma_weights(n, half_lives, horizon))
  fast <- weights(half_lives$variance)

  variance <- sum(fast * asymmetric_square(rows$factor))
  variance <- prior$variance + shrinkage_weight(n, "variance") * (variance - prior$variance)
  beta <- ewma_betas(rows, prior, weights(half_lives$beta))
  slow <- weights(min(half_lives$own, half_life))
  own <- own_volatilities(rows, beta, prior, slow, fast, weights(jump_rule$half_life))
  pooled <- pool_loadings(beta * sqrt(variance), own, rows$count, assets)

  # det(F) is proportional to the square of this mean, which betas of both signs can bring near 0.
  ratios <- pooled$own / prior$own
  level <- exp(mean(log(ratios[assets])))
  volume <- mean((pooled$loading / sqrt(variance) / ratios)[assets]) * level
  if (volume < least_volume) ratios[] <- level
  residual <- correlation - prior$variance * tcrossprod(prior$beta)
  tcrossprod(pooled$loading * sds) + residual * tcrossprod(ratios * sds)
}

# The factor's `variance`, and each column's `beta` and `own` sd, under a correlation matrix.
split_factor <- function(correlation, assets = seq_len(ncol(correlation))) {
  with_factor <- rowMeans(among(correlation, assets))
  variance <- mean(with_factor[assets])
  beta <- with_factor / variance
  list(variance = variance, beta = beta, own = sqrt(pmax(1 - variance * beta^2, 1e-12)))
}

# The standardised `returns`, the `width` of each row and the `count` of each column without their
# gaps, and the `factor`. A sum of m columns with the mean correlation c has the variance
# V(m) = m (1 + (m - 1) c). So a row with m cells gives the factor sum / p * sqrt(V(p) / V(m)).
factor_rows <- function(returns, variance, assets) {
  p <- length(assets)
  member <- as.double(seq_len(ncol(returns)) %in% assets)
  seen <- 1 - is.na(returns)
  width <- drop(seen %*% member)
  correlation <- max(0, (p * variance - 1) / (p - 1))
  of_sum <- function(width) width * (1 + (width - 1) * correlation)
  factor <- drop(zero_gaps(returns) %*% member) / p * sqrt(of_sum(p) / of_sum(width))
  list(
    returns = returns, seen = seen, width = width, count = colSums(seen), factor = factor,
    assets = assets, member = member
  )
}

# Weighted least squares, in which a row counts inversely to its mean squared residual eta:
#   b*_i = <f x_i / (0.2 + eta)> / <f^2 / (0.2 + eta)>,
#   b_i = b0_i + k (b*_i - mean(b*) + 1 - b0_i).
ewma_betas <- function(rows, prior, weights) {
  residuals <- rows$returns - tcrossprod(rows$factor, prior$beta)
  misfit <- drop(zero_gaps(residuals^2) %*% (rows$member / prior$own^2)) / rows$width
  weighted <- weights * rows$factor / (misfit_floor + misfit)
  squares <- pmax(crossprod(rows$seen, weighted * rows$factor), .Machine$double.xmin)
  beta <- drop(crossprod(zero_gaps(rows$returns), weighted) / squares)
  beta <- beta - mean(beta[rows$assets]) + 1
  prior$beta + shrinkage_weight(rows$count, "beta") * (beta - prior$beta)
}

# The residual volatilities s of vignette("methods"). Absolute residuals e_ti = u_t a_i, for a row's
# `turbulence` u and an asset's `typical` size a, are steadier than squares:
#   s_i = s0_i (a_i sqrt(phi) / s0_i)^k sqrt(1 + k (<u^2>_fast / <u^2>_slow - 1)),
# where phi is the mean of the `shapes` <e_i^2> / a_i^2. The level of u^2 moves under the factor's
# `fast` weights, so that a spike in every return leaves the correlations alone.
#
# Fast volatilities for every asset lose. Only one whose `latest` residuals stand out gets more:
#   s_i <- s_i max(1, q_i / (1.25 median(q))),  q_i = <e_i>_10 / s_i.
own_volatilities <- function(rows, beta, prior, slow, fast, latest) {
  sizes <- abs(rows$returns - tcrossprod(rows$factor, beta))
  average <- size_averager(sizes)
  least <- 1e-4 * prior$own
  relative <- drop(zero_gaps(sizes) %*% (rows$member / pmax(average(slow), least)))
  turbulence <- (relative + turbulence_prior_cells) / (rows$width + turbulence_prior_cells)
  slow_level <- sum(slow * turbulence^2)
  typical <- pmax(average(slow / turbulence) * sqrt(slow_level), least)
  shapes <- size_averager(sizes^2)(slow) / typical^2
  own <- typical * sqrt(mean(pmin(pmax(shapes[rows$assets], 1), largest_shape)))
  own <- prior$own * (own / prior$own)^shrinkage_weight(rows$count, "own")
  growth <- sum(fast * turbulence^2) / slow_level
  own <- own * sqrt(1 + shrinkage_weight(length(fast), "variance") * (growth - 1))
  lately <- zero_gaps(average(latest)) / own
  usual <- max(stats::median(lately[rows$assets]), 1e-4)
  own * pmax(1, lately / usual / jump_rule$ratio)
}

# An asset with n rows, under half the longest history N, has a correlation r with the factor whose
# extra standard error is e = (1 - r^2) sqrt(1 / n - 1 / N). It is shrunk towards the others' r:
#   r <- r + (mean - r) e^2 / (e^2 + variance),
# by at most 2 e, since the asset may be of another kind. It keeps its own variance.
pool_loadings <- function(loading, own, counts, assets) {
  peers <- intersect(which(counts > max(counts[assets]) / 2), assets)
  long <- !seq_along(counts) %in% setdiff(assets, peers)
  if (all(long) || length(peers) < 3) return(list(loading = loading, own = own))
  sds <- sqrt(loading^2 + own^2)
  r <- loading / sds
  error <- (1 - r^2) * sqrt(pmax(0, 1 / counts - 1 / max(counts[assets]))) * !long
  move <- (mean(r[peers]) - r) * error^2 / (error^2 + stats::var(r[peers]) + 1e-12)
  r <- r + pmax(-2 * error, pmin(move, 2 * error))
  list(loading = r * sds, own = ifelse(long, own, sqrt(1 - r^2) * sds))
}
