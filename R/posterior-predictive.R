# The predictive distribution of a row. Whatever reads a covariance from a fit asks it. All is on
# the scale that the prior applies to.
#
# Under one draw, a fitted row is mu + B z + e, where e has that draw's covariance times `level`.
# A `predictive` carries that row to another time:
#   `map`           turns e (see utils-maps.R),
#   `stretch`       turns the covariates z, and
#   `carry_slopes`  is a function of B.
# fitted_predictive() describes the fitted rows, and recent_predictive() the same at recent
# volatilities. The rows to come are in risk-predictive.R.

fitted_predictive <- function(fit) {
  list(
    fit = fit, level = tail_level(fit), map = new_map(rep(1, dimension(fit))),
    stretch = new_map(rep(1, covariate_count(fit))), carry_slopes = identity
  )
}

recent_predictive <- function(fit) {
  predictive <- evened_predictive(fit)
  if (is.null(fit$data$recent)) return(predictive)
  predictive$map <- scale_map(fit$data$recent, predictive$map)
  if (!is.null(fit$data$covariates)) {
    volatility <- describe_volatility(fitted_covariates(fit), 0, fit$settings$half_life)
    predictive$stretch <- new_map(volatility$recent)
  }
  predictive
}

# How many rows of equal weight would say as much as the fit's do under its half-life.
effective_rows <- function(fit) 1 / sum(decay_weights(fit$data$rows, fit$settings$half_life)^2)

# What turns a standardised variable into its own units at recent volatilities.
report_scale <- function(fit) fit$data$scale * (fit$data$recent %||% 1)

# What brings the variances under an estimated df to those of the rows, in the median column. The
# residuals of a lagged fit have no such variances to go by.
tail_level <- function(fit) {
  if (!estimates_df(fit$settings) || lag_count(fit$data) > 0) return(1)
  variances <- pooled_rate(fit, "covariance", seq_len(dimension(fit)))
  level <- exp(stats::median(log(fit$data$variances / variances)))
  if (isTRUE(fit$earlier) && !is_far_off(level, fit$data$rows)) 1 else level
}

# A column j that was seen only in calm rows has too small a residual variance, beside columns that
# were seen in all. Let u_t be a row's turbulence, times its weight under Student-t rows, and
#   k_j = (the mean of u over j's rows) / (its mean over all rows).
# Under a half-life, the residual of j on the other columns is divided by sqrt(k_j), if k_j is
# beyond 1.5 either way.
evened_predictive <- function(fit) {
  predictive <- fitted_predictive(fit)
  turbulence <- fit$data$turbulence
  if (is.null(turbulence)) return(predictive)
  turbulence <- turbulence * mean_weights(fit)
  seen <- !is.na(fit$data$values)
  own <- drop(crossprod(seen, turbulence)) / colSums(seen) / mean(turbulence)
  uneven <- abs(log(own)) > log(1.5)
  if (!any(uneven) || all(uneven)) return(predictive)
  picks <- residuals <- diag(length(own))[, uneven, drop = FALSE]
  residuals[!uneven, ] <- -regress_block(residual_covariance(predictive), !uneven, uneven)$slopes
  predictive$map <- new_map(predictive$map$scale, picks * (1 / sqrt(own) - 1), residuals)
  predictive
}

# The fitted rows `x` and their `covariates`, in their own units, at the volatilities of a static
# predictive distribution.
carried_rows <- function(predictive) {
  fit <- predictive$fit
  z <- standardise(fitted_rows(fit), fit$data)
  if (is.null(fit$data$covariates)) {
    return(list(x = unstandardise(t(t(z) * predictive$map$scale), fit$data)))
  }
  covariates <- fitted_covariates(fit)
  carried <- t(apply_map(predictive$stretch, t(covariates)))
  residuals <- z - tcrossprod(covariates, mean_slopes(fit))
  z <- t(t(residuals) * predictive$map$scale) + tcrossprod(carried, mean_slopes(fit))
  list(x = unstandardise(z, fit$data), covariates = unstandardise(carried, fit$data$covariates))
}

# Returns a function of a draw's number that gives the distribution of a standardised row under that
# draw: its `omega`, `mean`, `df`, the covariates' `slopes`, the lagged `effects` with a column for
# each outcome, and `cuts` that are measured from the mean. A mean that the chain integrated out
# widens the covariance of a new row by 1 + 1 / n, which `new_row` includes. A caller that applies
# the distribution's map to vectors, which is cheaper, asks for an `omega` that is not `mapped`.
draw_reader <- function(predictive, new_row = TRUE, mapped = TRUE) {
  fit <- predictive$fit
  p <- dimension(fit)
  cells <- outer(seq_len(p), seq_len(p), packed_index, p = p)
  at <- lapply(
    c(df = "df", mean = "mu", slopes = "beta", cuts = "cut", effects = "lag"), extra_places,
    fit = fit
  )
  at$cuts <- if (length(at$cuts) > 0) by_column(fit, at$cuts) else list()
  continuous <- !is_ordinal(fit$data)
  integrated <- new_row && has_intercept(fit$data, fit$settings) && !has_latent(fit)
  level <- predictive$level * if (integrated) 1 + 1 / fit$data$rows else 1
  least <- c(least_recorded_df(fit), least_df(fit$settings))
  inverse <- if (mapped) transpose_map(invert_map(predictive$map))
  function(number) {
    values <- stored_draw(fit, number)
    df <- if (estimates_df(fit$settings)) values[at$df] else fit$settings$df
    spreads <- tail_spread(df, least)
    omega <- matrix(values[c(cells)] * (spreads[2] / spreads[1] / level), p)
    list(
      omega = if (mapped) sandwich(inverse, omega) else omega,
      mean = if (length(at$mean) > 0) values[at$mean] * continuous else numeric(p),
      slopes = predictive$carry_slopes(matrix(values[at$slopes], p)), df = max(df, least[2]),
      cuts = lapply(at$cuts, function(places) values[places]),
      effects = matrix(values[at$effects], ncol = p)
    )
  }
}
