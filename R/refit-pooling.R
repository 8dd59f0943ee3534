# The rows of several groups, made interchangeable if the groups share one network.
#
# Each group keeps its own means, variances, covariates' effects, cuts between categories and tails,
# and those are taken out. What the rows do not show (gaps, the latent values behind categories, and
# the weights of Student-t rows) is drawn under one network for all. A group that shows less then
# looks like the others, where its own fit would merely be shrunk more.

# The `rows`, which are Gaussian with mean 0 and variance 1, and the number of each one's `group`.
pool_groups <- function(fits, seed) {
  parts <- lapply(fits, hidden_part)
  hidden <- vapply(parts, function(part) length(part$open) > 0 || is.finite(part$df), TRUE)
  if (any(hidden)) parts <- with_seed(seed, draw_hidden_parts(parts, fits))
  rows <- Map(free_residuals, parts, fits)
  list(rows = do.call(rbind, rows), group = rep(seq_along(rows), vapply(rows, nrow, 1L)))
}

fitted_correlations <- function(fit) {
  stats::cov2cor(unname(unpack(pooled_rate(fit, "covariance"), fit$data$names)))
}

# A group's residuals `z` on its own means and covariates, with the rows' `weights` and `df`. The
# cells `open` are only known to lie between `lower` and `upper`.
hidden_part <- function(fit) {
  data <- fit$data
  z <- standardise(fitted_rows(fit), data)
  rownames(z) <- NULL
  ordinal <- is_ordinal(data)
  centres <- matrix(0, nrow(z), ncol(z))
  if (has_latent(fit) && fit$settings$center) {
    centres[] <- rep(pooled_mean(fit, "mean", extra_places(fit, "mu")) * !ordinal, each = nrow(z))
  }
  if (!is.null(data$covariates)) {
    centres <- centres + tcrossprod(fitted_covariates(fit), mean_slopes(fit))
  }
  cuts <- pooled_mean(fit, "mean", extra_places(fit, "cut"))
  owners <- rep(seq_along(ordinal), cut_counts(fit))
  lower <- upper <- matrix(NA_real_, nrow(z), ncol(z))
  for (j in which(ordinal)) {
    lower[, j] <- c(-Inf, cuts[owners == j])[z[, j]] - centres[, j]
    upper[, j] <- c(cuts[owners == j], Inf)[z[, j]] - centres[, j]
  }
  lower[is.na(z)] <- -Inf
  upper[is.na(z)] <- Inf
  open <- which(!is.na(lower))
  list(
    z = replace(z - centres, open, 0), open = open, lower = lower, upper = upper,
    weights = rep(1, nrow(z)), df = mean_df(fit), continuous = !ordinal
  )
}

# Gibbs sampling, in turns with an estimate of the common network: that of the completed rows,
# with as many imaginary ones from the groups' own fits as there are variables. A sparse estimate
# would make the groups that show less the weaker ones.
draw_hidden_parts <- function(parts, fits) {
  shares <- proportions(vapply(fits, function(fit) fit$data$rows, 1))
  common <- own <- Reduce(`+`, Map(`*`, lapply(fits, fitted_correlations), shares))
  for (round in 1:50) {
    parts <- lapply(parts, redraw_part, chol2inv(chol(common)))
    if (round < 5) next
    scatters <- lapply(parts, function(part) crossprod(part$z * sqrt(part$weights)))
    common <- stats::cov2cor(Reduce(`+`, scatters, nrow(own) * own))
  }
  parts
}

redraw_part <- function(part, omega) {
  z <- part$z
  roots <- sqrt(part$weights)
  for (j in unique((part$open - 1) %/% nrow(z) + 1)) {
    at <- which(!is.na(part$lower[, j]))
    others <- if (length(at) < nrow(z)) z[at, , drop = FALSE] else z
    centre <- z[at, j] - drop(others %*% omega[, j]) / omega[j, j]
    sd <- 1 / sqrt(omega[j, j]) / roots[at]
    lower <- (part$lower[at, j] - centre) / sd
    upper <- (part$upper[at, j] - centre) / sd
    z[at, j] <- centre + sd * draw_truncated(lower, upper, log_normal_mass(lower, upper))
  }
  # The cuts have fixed the scale of an ordinal column.
  spreads <- ifelse(part$continuous, sqrt(colMeans(part$weights * z^2)), 1)
  part$z <- z / rep(spreads, each = nrow(z))
  if (is.finite(part$df)) {
    distances <- rowSums((part$z %*% omega) * part$z)
    part$weights <- stats::rgamma(nrow(z), (part$df + ncol(z)) / 2, (part$df + distances) / 2)
  }
  part
}

# Residuals are tied to each other by the coefficients that were fitted. A rotation leaves as many
# rows as there are degrees of freedom, which are independent, and each close to a residual.
free_residuals <- function(part, fit) {
  roots <- sqrt(part$weights)
  design <- design_matrix(fit$data$covariates, fit$settings$center, fit$data$rows)
  z <- part$z * roots
  if (ncol(design) > 0) z <- qr.qty(qr(design * roots), z)[-seq_len(ncol(design)), , drop = FALSE]
  unit_columns(z)
}
