# The dynamic forecast of a covariance matrix, from centred returns `z`, oldest first, and their
# `posterior` covariance. vignette("methods") has the formulas.

# From this many assets on, the recent rows say nothing of correlations that the factor does not.
large_book <- 100

# A standardised row is scaled down to this mean square, so that no day sets the correlations.
row_clip <- 2

# Sigma = (1 - a) F + a E, for the factor model F and the iterated EWMA E, with
# a = (1 - p / 100)^2 n / (n + 200). The first `p` columns are assets. Any others, such as a market,
# are forecast beside them, and have no say in the assets' factor.
dynamic_covariance <- function(z, posterior, half_life, horizon, p = ncol(z)) {
  assets <- seq_len(p)
  by_factor <- factor_forecast(z, posterior, half_life, horizon, assets)
  if (p >= large_book) return(by_factor)
  weight <- (1 - p / large_book)^2 * shrinkage_weight(nrow(z), "variance")
  (1 - weight) * by_factor + weight * iterated_ewma(z, by_factor, horizon, assets)
}

# E = D C D (Barratt and Boyd 2021). D has the EWMA volatilities, and C the EWMA correlations of the
# returns, each over the volatility that was forecast for it. Gaps have the `prior`'s correlations.
iterated_ewma <- function(z, prior, horizon, assets) {
  n <- nrow(z)
  squares <- z^2
  usual <- pmax(colMeans(squares, na.rm = TRUE), .Machine$double.xmin)
  path <- core_ewma(squares, usual, half_lives$variance)[seq_len(n), , drop = FALSE]
  standardised <- z / sqrt(path + .Machine$double.xmin)
  sizes <- rowMeans(among(standardised, assets)^2, na.rm = TRUE)
  clipped <- standardised / sqrt(pmax(1, sizes / row_clip))
  weights <- ewma_weights(n, half_lives$correlation, horizon)
  moments <- expected_moments(clipped, weights, stats::cov2cor(prior))
  variances <- size_averager(squares)(ewma_weights(n, half_lives$variance, horizon))
  moments * tcrossprod(sqrt(variances / pmax(diag(moments), 1e-100)))
}

# sum_t w_t E(x_t x_t' | the cells that were seen), for normal rows with this `covariance`.
expected_moments <- function(x, weights, covariance) {
  unseen <- array(0, dim(covariance))
  if (anyNA(x)) {
    omega <- chol2inv(chol(covariance))
    incomplete <- which(is.na(rowSums(x)))
    for (pattern in gap_patterns(x[incomplete, , drop = FALSE])) {
      rows <- incomplete[pattern]
      gaps <- is.na(x[rows[1], ])
      given <- given_seen_cells(omega[, gaps, drop = FALSE], gaps)
      x[rows, gaps] <- x[rows, !gaps, drop = FALSE] %*% given$slopes
      unseen[gaps, gaps] <- unseen[gaps, gaps] + sum(weights[rows]) * given$covariance
    }
  }
  crossprod(x * sqrt(weights)) + unseen
}
