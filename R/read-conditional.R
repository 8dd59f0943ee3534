# New rows under one stored draw: the density of their cells, and the law of their gaps.

new_rows <- function(fit, newdata) {
  if (is.atomic(newdata) && is.null(dim(newdata)) && length(newdata) > 0) newdata <- t(newdata)
  names <- fit$data$names
  named <- !is.null(colnames(newdata))
  x <- as_data_matrix(as_table(newdata, "newdata"), if (named) names else variable_names(NULL, NCOL(newdata)))
  if (named) {
    x <- x[, match_names(colnames(x), names, "newdata"), drop = FALSE]
  } else if (ncol(x) != length(names)) {
    refuse("newdata", paste("a table with the fit's", length(names), "columns"), newdata)
  }
  colnames(x) <- names
  far <- colSums(abs(standardise(x, fit$data)) > 1e100, na.rm = TRUE) > 0
  if (any(far)) abort("`newdata` is too large in ", name_columns(names[far]), ". Check its units.")
  x
}

# The row numbers of `z`, grouped by where their gaps are.
gap_patterns <- function(z) {
  split(seq_len(nrow(z)), apply(is.na(z), 1, function(gaps) toString(which(gaps))))
}

with_log_det <- function(law) c(law, log_det = 2 * sum(log(diag(chol(law$omega)))))

# For rows `z` with the same gaps m, under one draw. With r the residuals and zeros in the gaps:
#   the gaps' conditional mean is mu_m - Omega_mm^-1 (Omega r)_m, and
#   r' Omega r, with the gaps set to that mean, is the observed cells' squared distance.
condition_rows <- function(law, z) {
  gaps <- which(is.na(z[1, ]))
  residuals <- t(z) - law$mean
  residuals[gaps, ] <- 0
  pulls <- law$omega %*% residuals
  out <- list(observed = ncol(z) - length(gaps), distance = colSums(residuals * pulls))
  log_det <- law$log_det
  if (length(gaps) > 0) {
    root <- chol(law$omega[gaps, gaps, drop = FALSE])
    half <- backsolve(root, pulls[gaps, , drop = FALSE], transpose = TRUE)
    out$location <- t(law$mean[gaps] - backsolve(root, half))
    out$variance <- diag(chol2inv(root))
    out$distance <- out$distance - colSums(half^2)
    log_det <- log_det - 2 * sum(log(diag(root)))
  }
  out$log_density <- log_det / 2 + log_spherical_density(out$distance, out$observed, law$df)
  out
}

# The standard normal or Student-t density in `p` dimensions, at a squared distance.
log_spherical_density <- function(distance, p, df) {
  if (!is.finite(df) || p == 0) return(-(p * log(2 * pi) + distance) / 2)
  lgamma(p / 2) - lbeta(p / 2, df / 2) - p / 2 * log(df * pi) - (df + p) / 2 * log1p(distance / df)
}
