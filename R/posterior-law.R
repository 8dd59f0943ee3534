# The law of a row. It alone applies a half-life or sets the level of risk, and whatever reads a
# covariance from a fit asks it. All is on the scale that the prior applies to.
#
# Under one draw, a fitted row is mu + B z + e, where e has that draw's covariance times `level`.
# A "law" carries that row to another time:
#   `map`        turns e,
#   `slope_map`  turns B z,
#   `stretch`    multiplies each covariate's spread, and
#   `slope_unit` divides its slopes, where `slope_map` has the stretch in it already.
# fitted_law() describes the fitted rows, recent_law() the same at recent volatilities, and
# next_law() the rows to come.

fitted_law <- function(fit) {
  same <- new_map(rep(1, dimension(fit)))
  ones <- rep(1, covariate_count(fit))
  list(
    fit = fit, level = tail_level(fit), map = same, slope_map = same, stretch = ones,
    slope_unit = ones
  )
}

recent_law <- function(fit) {
  law <- evened_law(fit)
  if (is.null(fit$data$recent)) return(law)
  law$map <- compose_maps(new_map(fit$data$recent), law$map)
  if (!is.null(fit$data$covariates)) {
    law$stretch <- describe_volatility(fitted_covariates(fit), 0, fit$settings$half_life)$recent
  }
  law
}

# `later` is NULL, or a list of the rows `x` that followed the fit's, and of their standardised
# `covariates`. The law is the mean of those of the next `horizon` rows.
next_law <- function(fit, later = NULL, horizon = 1) {
  if (fit$settings$refreshed) return(refreshed_law(evened_law(fit), later$x, horizon))
  law <- recent_law(fit)
  if (is.null(later)) return(law)
  moved <- function(rows) {
    recent <- function(x) size_averager(x^2)(recency(nrow(x), fit$settings$half_life))
    volatility_ratios(recent(rows), recent(rows[seq_len(fit$data$rows), , drop = FALSE]))
  }
  residuals <- standardise(rbind(fit$data$values, later$x), fit$data)
  if (!is.null(fit$data$covariates)) {
    covariates <- rbind(fitted_covariates(fit), later$covariates)
    residuals <- residuals - tcrossprod(covariates, mean_slopes(fit))
    law$stretch <- law$stretch * moved(covariates)
  }
  law$map <- compose_maps(new_map(unname(moved(residuals))), law$map)
  law
}

# The weight of each of so many rows in the level of the next `horizon`.
level_weights <- function(fit, rows, horizon) {
  half_life <- fit$settings$half_life
  if (!fit$settings$refreshed) return(recency(rows, half_life))
  blended_recency(mixed_recency(rows, refresh_rule$factor$half_lives, horizon), half_life, "factor")
}

# How many rows of equal weight would say as much as the fit's do under its half-life.
effective_rows <- function(fit) 1 / sum(recency(fit$data$rows, fit$settings$half_life)^2)

# What turns a standardised variable into its own units at recent volatilities.
report_scale <- function(fit) fit$data$scale * if (is.null(fit$data$recent)) 1 else fit$data$recent

# What brings the variances under an estimated df to those of the rows, in the median column. The
# residuals of a lagged fit have no such variances to go by.
tail_level <- function(fit) {
  if (!estimates_df(fit$settings) || lag_count(fit$data) > 0) return(1)
  variances <- pooled_rate(fit, "covariance", seq_len(dimension(fit)))
  level <- exp(stats::median(log(fit$data$variances / variances)))
  if (isTRUE(fit$earlier) && !is_far_off(level, fit$data$rows)) 1 else level
}

# A column that was seen only in calm rows has the residuals of calm rows, beside columns that have
# those of all the rows. Student-t weights allow for that, and Gaussian ones do not. So under a
# half-life, its residual on the other columns is brought to the turbulence of all the rows.
evened_law <- function(fit) {
  law <- fitted_law(fit)
  turbulence <- fit$data$turbulence
  if (is.null(turbulence)) return(law)
  if (is_heavy_tailed(fit$settings)) {
    turbulence <- turbulence * pooled_mean(fit, "latent_mean", seq_along(turbulence))
  }
  seen <- !is.na(fit$data$values)
  own <- drop(crossprod(seen, turbulence)) / colSums(seen) / mean(turbulence)
  uneven <- abs(log(own)) > log(1.5)
  if (!any(uneven) || all(uneven)) return(law)
  covariance <- law_residual(law)
  picks <- residuals <- diag(length(own))[, uneven, drop = FALSE]
  residuals[!uneven, ] <- -solve(covariance[!uneven, !uneven], covariance[!uneven, uneven])
  law$map <- new_map(law$map$scale, picks * (1 / sqrt(own) - 1), residuals)
  law
}

# The fitted rows `x` and their `covariates`, in their own units, at the volatilities of a law that
# is not refreshed.
carried_rows <- function(law) {
  fit <- law$fit
  z <- standardise(fitted_rows(fit), fit$data)
  if (is.null(fit$data$covariates)) {
    return(list(x = unstandardise(t(t(z) * law$map$scale), fit$data)))
  }
  covariates <- fitted_covariates(fit)
  carried <- t(t(covariates) * law$stretch)
  residuals <- z - tcrossprod(covariates, mean_slopes(fit))
  z <- t(t(residuals) * law$map$scale) + tcrossprod(carried, mean_slopes(fit))
  list(x = unstandardise(z, fit$data), covariates = unstandardise(carried, fit$data$covariates))
}

# Returns a function of a draw's number that gives the law of a standardised row under that draw:
# its `omega`, `mean`, `df`, the covariates' `slopes`, the lagged `effects` with a column for each
# outcome, and `cuts` that are measured from the mean.
# It also takes a variant of the law, with other maps. A mean that the chain integrated out widens
# the covariance of a new row by 1 + 1 / n, which `predictive` includes.
draw_reader <- function(law, predictive = TRUE) {
  fit <- law$fit
  p <- dimension(fit)
  cells <- outer(seq_len(p), seq_len(p), packed_index, p = p)
  at <- lapply(
    c(df = "df", mean = "mu", slopes = "beta", cuts = "cut", effects = "lag"), extra_places,
    fit = fit
  )
  owners <- factor(rep(seq_len(p), cut_counts(fit)), seq_len(p))
  continuous <- !is_ordinal(fit$data)
  integrated <- predictive && has_intercept(fit$data, fit$settings) && !has_latent(fit)
  level <- law$level * (1 + integrated / fit$data$rows)
  least <- c(least_recorded_df(fit), least_df(fit$settings))
  function(number, variant = law) {
    values <- stored_draw(fit, number)
    df <- c(values[at$df], if (length(at$df) == 0) fit$settings$df)
    spreads <- tail_spread(df, least)
    omega <- matrix(values[c(cells)] * (spreads[2] / spreads[1] / level), p)
    list(
      omega = sandwich(transpose_map(invert_map(variant$map)), omega),
      mean = if (length(at$mean) > 0) values[at$mean] * continuous else numeric(p),
      slopes = law_slopes(variant, matrix(values[at$slopes], p)), df = max(df, least[2]),
      cuts = if (length(owners) > 0) split(values[at$cuts], owners),
      effects = matrix(values[at$effects], ncol = p)
    )
  }
}
