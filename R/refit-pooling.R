# The rows of several groups, made interchangeable if the groups share one network.
#
# Each group keeps its own means, variances, covariates' effects, cuts between categories and tails,
# and those are taken out. What the rows do not show (gaps, the latent values behind categories, and
# the weights of Student-t rows) is drawn under one network for all. A group that shows less then
# looks like the others, where its own fit would merely be shrunk more.
#
# That network is only an estimate, and a group that shows less takes on more of its errors. It
# looks too strong if the estimate is dense, and may look too weak if it is sparse, so we make
# both.

# A list of one pooling, or of the dense and the sparse one if anything is hidden. Each has the
# `rows`, which are Gaussian with mean 0 and variance 1, and the number of each one's `group` and of
# any `subject` or `pair`. `pairs` has the ids of each group's rows.
pool_groups <- function(fits, common, pairs = NULL) {
  pool <- function(parts) {
    rows <- Map(free_residuals, parts, fits, !is.null(pairs))
    group <- rep(seq_along(rows), vapply(rows, nrow, 1L))
    subjects <- unlist(lapply(rows, attr, "subjects"))
    list(
      rows = do.call(rbind, rows), group = group, pair = unlist(lapply(pairs, as.integer)),
      subject = if (!is.null(subjects)) as.integer(factor(paste(group, subjects)))
    )
  }
  parts <- lapply(fits, latent_part)
  hidden <- vapply(parts, function(part) !all(is.na(part$lower)) || is.finite(part$df), TRUE)
  if (!any(hidden)) return(list(pool(parts)))
  shares <- proportions(vapply(fits, function(fit) fit$data$rows, 1))
  own <- Reduce(`+`, Map(`*`, lapply(fits, fitted_correlations), shares))
  with_seed(common$seed, {
    # With as many pseudo-observations from the groups' own fits as there are variables.
    dense <- draw_latent_parts(parts, own, 48, 1, function(rows) {
      stats::cov2cor(crossprod(rows) + nrow(own) * own)
    })
    sparse <- draw_latent_parts(dense, own, 24, 4, function(rows) {
      fitted_correlations(fit_common(rows, common, 80L))
    })
    list(pool(dense), pool(sparse))
  })
}

# One short chain on pooled rows, under the `prior`, the `zeros` and the `seed` of `common`.
fit_common <- function(rows, common, iter) {
  own <- list(chains = 1, warmup = iter / 4, iter = iter, center = FALSE, max_draws_mb = 0)
  fit <- start_fit(new_data(rows, zeros = common$zeros), check_settings(fit_arguments(common, own)))
  run_fit(fit, cores = 1L, on_plan = FALSE)
}

fitted_correlations <- function(fit) {
  stats::cov2cor(unname(unpack(pooled_rate(fit, "covariance"), fit$data$names)))
}

# A group's cells (see posterior-cells.R) with their `df`. The weights are drawn too, from 1.
latent_part <- function(fit) {
  cells <- replace(latent_cells(fit), "weights", list(rep(1, fit$data$rows)))
  colnames(cells$z) <- fit$data$names
  c(cells, list(df = mean_df(fit), continuous = !is_ordinal(fit$data)))
}

# Gibbs sampling. After a few rounds, and then at intervals, estimate(rows) takes the place of the
# `common` correlations.
draw_latent_parts <- function(parts, common, rounds, interval, estimate) {
  for (round in seq_len(rounds)) {
    if (round > 4 && (round - 1) %% interval == 0) {
      common <- estimate(do.call(rbind, lapply(parts, function(part) part$z * sqrt(part$weights))))
    }
    parts <- lapply(parts, redraw_part, chol2inv(chol(common)))
  }
  parts
}

redraw_part <- function(part, omega) {
  z <- redraw_cells(part, omega)$z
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
# rows as there are degrees of freedom, which are independent, and each close to a residual. With
# subjects it is done within each, and the rows keep their `subjects` as an attribute. Rows that are
# `paired` must stay whole, and their groups are of one size and tied alike.
free_residuals <- function(part, fit, paired) {
  roots <- sqrt(part$weights)
  design <- design_matrix(fit$data$covariates, fit$settings$center, fit$data$rows) * roots
  z <- part$z * roots
  rotate <- function(z, design) qr.qty(qr(design), z)[-seq_len(ncol(design)), , drop = FALSE]
  if (has_subjects(fit$data)) {
    own <- split(seq_len(nrow(z)), fit$data$series$subject)
    rows <- lapply(own, function(at) rotate(z[at, , drop = FALSE], cbind(roots[at])))
    subjects <- rep(seq_along(own), lengths(own) - 1)
    return(structure(unit_columns(do.call(rbind, rows)), subjects = subjects))
  }
  if (ncol(design) > 0) z <- if (paired) qr.resid(qr(design), z) else rotate(z, design)
  unit_columns(z)
}
