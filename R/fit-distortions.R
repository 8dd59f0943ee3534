# Signs that a fit's prior, rather than its data, has set an answer.

# Variable i's residual is u'y for u = Omega_i / omega_ii, and its sum of squares is about
# (d + 2) / omega_ii. The fixed rate l adds 2 l u'u to that, which is a share of
#   2 l sum_j omega_ij^2 / (omega_ii (d + 2)).
# This is set to 0 where the others explain under half the variable's variance, since no rate would
# then do better, unless its whole sum of squares is under l.
rate_shares <- function(fit) {
  prior <- fit$settings$prior
  rate <- prior$settings$diagonal_rate %||% prior$settings$lambda %||%
    pooled_mean(fit, "mean", packed_size(dimension(fit)) + 1)
  omega <- unpack(pooled_mean(fit, "mean"), fit$data$names)
  dof <- degrees_of_freedom(fit)
  shares <- 2 * rate * colSums(omega^2) / diag(omega) / (dof + 2)
  variances <- if (fit$settings$scale) 1 else fit$data$variances
  replace(shares, diag(omega) * variances <= 2 & dof * variances >= rate, 0)
}

# Each check returns NULL if it has nothing to say. The last is for what the others do not explain.
warn_of_distortions <- function(fit) {
  said <- c(warn_of_shifted_weights(fit), warn_of_fixed_rate(fit), warn_of_still_rows(fit))
  if (lag_count(fit$data) > 0) {
    if (!is_multilevel(fit)) warn_of_short_series(fit)
    warn_of_trend(fit)
    warn_unless_stationary(fit)
  } else if (length(said) == 0 && !is_multilevel(fit)) {
    warn_of_odd_variances(fit)
  }
}

warn_of_fixed_rate <- function(fit) {
  if (learns_rates(fit) || fit$settings$sampler == "hrs") return(invisible())
  shares <- sort(rate_shares(fit)[!is_ordinal(fit$data)], decreasing = TRUE)
  if (!any(shares > 0.5)) return(invisible())
  warn(
    "rate", "The prior's fixed rate on the diagonal, not the data, supplies most of the residual ",
    "variance of ", enumerate(quoted(names(shares)[shares > 0.5])), ". Their partial correlations ",
    "are too weak, and hedges among them look too risky. Fit again with `prior = prior_auto()`."
  )
}

# The weights' prior mean is 1, and its standard error over n rows is sqrt(2 / (df n)).
warn_of_shifted_weights <- function(fit) {
  if (!is_heavy_tailed(fit$settings) || learns_rates(fit) || fit$settings$iter < 100) {
    return(invisible())
  }
  level <- mean(row_weights(fit), na.rm = TRUE)
  if (abs(log(level)) < max(log(1.25), 3 / sqrt(fit$data$rows))) return(invisible())
  warn(
    "scale", "The row weights average ", signif(level, 2), " rather than 1: the prior, not the ",
    "data, has set the overall size of the precision matrix, which also distorts an estimated ",
    "`df`. Fit again with `prior = prior_auto()`, or with a ",
    if (level > 1) "smaller" else "larger", " `diagonal_rate`. See \"Heavy tails\" in ?fit_ggm."
  )
}

# Under Student-t rows, the likelihood of rows that coincide grows without bound as the scale matrix
# shrinks around them.
warn_of_still_rows <- function(fit) {
  if (!is_heavy_tailed(fit$settings)) return(invisible())
  closed <- find_idle(fit$data$values)$closed
  weights <- row_weights(fit)
  closed <- closed & !is.na(weights)
  heavy <- any(closed) && mean(weights[closed]) >= 5 * stats::median(weights, na.rm = TRUE)
  if (!heavy) return(invisible())
  warn(
    "scale", "These rows are zero in most columns, as when a market is closed: ",
    enumerate(row_labels(fit)[closed]), ". They outweigh the others in a Student-t fit, which ",
    "distorts `df` and the size of the precision matrix. Leave them out, as fit_stocks() does."
  )
}

# The variances that the fit reports, before any half-life, over those of its own rows. A column
# with few values has a reason to be off, and so has an ordinal one. Single columns get more room
# than the typical one.
warn_of_odd_variances <- function(fit) {
  data <- fit$data
  counts <- if (is.null(data$values)) data$rows else colSums(!is.na(data$values))
  fitted <- diag(residual_covariance(evened_predictive(fit)))
  ratios <- stats::setNames(fitted / data$variances, data$names)
  excess <- (sign(log(ratios)) * pmax(0, abs(log(ratios)) - 8 / counts))[!is_ordinal(data)]
  typical <- isTRUE(abs(stats::median(excess)) > log(2))
  odd <- names(sort(-abs(excess[abs(excess) > log(if (typical) 2 else 6)])))
  if (length(odd) == 0 || fit$settings$sampler == "hrs") return(invisible())
  warn(
    c("variance", "scale"), "The fit's variances are far from those of its own rows: ",
    enumerate(paste0(quoted(odd), " (", signif(ratios[odd], 2), " times)"), 3), ". ",
    if (!learns_rates(fit)) "The prior may be too strong: try `prior = prior_auto()`. ",
    if (is.numeric(fit$settings$df) && is.finite(fit$settings$df)) {
      "`df` may not suit the rows: try \"estimate\". "
    },
    "Look for wild values or stretches of zeros before you rely on the level of risk."
  )
}
