# New rows under one stored draw: the density of their cells, and the distribution of their gaps.

# The mean of each standardised row under one draw, in its context (see posterior-context.R).
row_means <- function(predictive, context, rows) {
  means <- matrix(predictive$mean, rows, length(predictive$mean), byrow = TRUE)
  if (!is.null(context$covariates)) {
    means <- means + tcrossprod(context$covariates, predictive$slopes)
  }
  if (length(context$lagged) > 0) means <- means + context$lagged %*% predictive$effects
  if (is.null(context$offset)) means else means + context$offset
}

# The `log_density` of each row's observed cells, and the `location`, `scale` and `df` of the
# Student-t distribution of each gap, in the order of which(). Each row's residuals are `widths`
# times as wide as the distribution's.
condition_gaussian <- function(predictive, z, means, groups, widths = 1) {
  widths <- rep_len(widths, nrow(z))
  predictive$log_det <- 2 * sum(log(diag(chol(predictive$omega)))) + sum(predictive$turn_log_det)
  residuals <- (z - means) / widths
  scale <- df <- residuals
  log_density <- numeric(nrow(z))
  for (rows in groups) {
    given <- condition_rows(predictive, residuals[rows, , drop = FALSE])
    log_density[rows] <- given$log_density - given$observed * log(widths[rows])
    gaps <- which(is.na(z[rows[1], ]))
    if (length(gaps) == 0) next
    stretch <- (1 + given$distance / predictive$df) / (1 + given$observed / predictive$df)
    means[rows, gaps] <- means[rows, gaps] + widths[rows] * given$shift
    scale[rows, gaps] <- widths[rows] * sqrt(outer(stretch, given$variance))
    df[rows, gaps] <- predictive$df + given$observed
  }
  gaps <- is.na(z)
  list(log_density = log_density, location = means[gaps], scale = scale[gaps], df = df[gaps])
}

# For the residuals `z` of rows with the same gaps. With each gap at its conditional mean, which is
# its `shift`, z Omega z' is the squared `distance` of the observed cells.
# Where the distribution has a matrix `turn`, Omega is turn omega turn'.
condition_rows <- function(predictive, z) {
  turn <- predictive[["turn"]]
  omega <- predictive$omega
  gaps <- is.na(z[1, ])
  out <- list(observed = sum(!gaps))
  log_det <- predictive$log_det
  if (any(gaps)) {
    columns <- omega[, gaps, drop = FALSE]
    if (!is.null(turn)) columns <- turn %*% tcrossprod(omega, turn[gaps, , drop = FALSE])
    given <- given_seen_cells(columns, gaps)
    z[, gaps] <- out$shift <- z[, !gaps, drop = FALSE] %*% given$slopes
    out$variance <- diag(given$covariance)
    log_det <- log_det + given$log_det
  }
  if (!is.null(turn)) z <- z %*% turn
  out$distance <- rowSums(z * z %*% omega)
  out$log_density <- log_det / 2 + log_spherical_density(out$distance, out$observed, predictive$df)
  out
}

# The standard normal or Student-t density in `p` dimensions, at a squared distance.
log_spherical_density <- function(distance, p, df) {
  if (!is.finite(df) || p == 0) return(-(p * log(2 * pi) + distance) / 2)
  lgamma(p / 2) - lbeta(p / 2, df / 2) - p / 2 * log(df * pi) - (df + p) / 2 * log1p(distance / df)
}

draw_rows <- function(n, precision, df) {
  rows <- t(backsolve(chol(precision), matrix(stats::rnorm(n * ncol(precision)), ncol = n)))
  if (is.finite(df)) rows / sqrt(stats::rchisq(n, df) / df) else rows
}

# The quantile of each row's mixture of Student-t distributions, which has a column for each draw.
# By bisection, between the smallest and the largest of the components' own quantiles.
mixture_quantile <- function(conditionals, probability) {
  if (length(conditionals$location) == 0) return(numeric())
  own <- conditionals$location + conditionals$scale * stats::qt(probability, conditionals$df)
  low <- apply(own, 1, min)
  high <- apply(own, 1, max)
  for (step in 1:20) {
    middle <- (low + high) / 2
    shares <- stats::pt((middle - conditionals$location) / conditionals$scale, conditionals$df)
    under <- rowSums(conditionals$weight * shares) < probability
    low[under] <- middle[under]
    high[!under] <- middle[!under]
  }
  (low + high) / 2
}
