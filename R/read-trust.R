# Signs that a fit's prior, rather than its data, has set an answer.

# Variable i's residual is u'y for u = Omega_i / omega_ii, and the fixed rate l adds 2 l u'u to that
# residual's sum of squares, which in all is about (n + 2) / omega_ii. This is the share that it
# adds. It is 0 where the others leave much of the variable unexplained, since no rate would then do
# better.
rate_shares <- function(fit) {
  prior <- fit$settings$prior
  rate <- c(prior$settings$diagonal_rate, prior$settings$lambda)[1]
  if (is.null(rate)) rate <- pooled_mean(fit, "mean", packed_size(dimension(fit)) + 1)
  omega <- unpack(pooled_mean(fit, "mean"), fit$data$names)
  dof <- degrees_of_freedom(fit)
  shares <- 2 * rate * colSums(omega^2) / diag(omega) / (dof + 2)
  variances <- if (fit$settings$scale) 1 else column_variances(fit)
  shares * (diag(omega) * variances > 2 | dof * variances < rate)
}

column_variances <- function(fit) {
  if (!has_latent(fit)) return(fit$data$scatter[seq_len(dimension(fit))] / degrees_of_freedom(fit))
  colMeans(standardise(fit$data$values, fit$data)^2, na.rm = TRUE)
}

warn_of_fixed_rate <- function(fit) {
  if (learns_rates(fit) || fit$settings$sampler == "hrs") return(invisible())
  shares <- sort(rate_shares(fit)[!is_ordinal(fit$data)], decreasing = TRUE)
  if (!any(shares > 0.5)) return(invisible())
  warn(
    "The prior's fixed rate on the diagonal, not the data, supplies most of the residual variance ",
    "of ", enumerate(quoted(names(shares)[shares > 0.5])), ". Their partial correlations are too ",
    "weak, and hedges among them look too risky. Fit again with `prior = prior_auto()`.",
    class = "shrinkgraph_rate_warning"
  )
}

# The weights' prior mean is 1, and its standard error over n rows is sqrt(2 / (df n)).
warn_of_shifted_weights <- function(fit) {
  if (!is_heavy_tailed(fit$settings) || learns_rates(fit) || fit$settings$iter < 100) {
    return(invisible())
  }
  level <- mean(row_weights(fit))
  if (abs(log(level)) < max(log(1.25), 3 / sqrt(fit$data$rows))) return(invisible())
  warn(
    "The row weights average ", signif(level, 2), " rather than 1: the prior, not the data, has ",
    "set the overall size of the covariance, which also distorts an estimated `df`. ",
    "Fit again with `prior = prior_auto()`, or with a ",
    if (level > 1) "smaller" else "larger", " `diagonal_rate`. See \"Heavy tails\" in ?fit_ggm.",
    class = "shrinkgraph_scale_warning"
  )
}
