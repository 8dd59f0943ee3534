# What can make the lagged effects of a fit wrong.

# A mean that is estimated from T rows lowers each own effect b by about (1 + b) / T (Nickell 1981).
# With gaps, T counts the values that were seen along with the one before. From the estimate, which
# has that bias, it is (1 + estimate) / (T - 1).
largest_bias <- 0.05

warn_of_short_series <- function(fit) {
  series <- fit$data$series
  slots <- modelled_slots(series)
  seen <- !is.na(in_slots(fit$data$values, series))
  paired <- seen[slots, , drop = FALSE] & seen[slots - 1, , drop = FALSE]
  rows <- sum(paired) / ncol(paired) / length(unique(slot_subjects(series)[slots]))
  bias <- (1 + mean(diag(mean_effects(fit)))) / max(rows - 1, 1)
  if (!fit$settings$center || bias <= largest_bias) return(invisible())
  warn(
    "bias", "With about ", counted(round(rows), "row"), " behind each mean that follow a seen ",
    "one, a variable's effect on itself is biased down by about ", signif(bias, 1), ". More ",
    "subjects do not help this model, but longer series and fewer gaps do.",
    if (subject_count(fit$data) > 1) " `multilevel = TRUE` has no such bias."
  )
}

# Two variables that share a trend seem to predict each other. Each gets the score test z for adding
# time as a covariate. A trend with the share z^2 / n of the variance makes a false effect of about
# that size, which matters once it nears the standard error 1 / sqrt(n).
warn_of_trend <- function(fit) {
  cells <- latent_cells(fit)
  slots <- modelled_slots(fit$data$series)
  subjects <- slot_subjects(fit$data$series)[slots]
  clear <- nuisance_remover(fit, cells$weights[slots], subjects)$apply
  places <- stats::ave(slots, subjects, FUN = seq_along)
  lagged <- lagged_values(cells$values, slots, lag_count(fit$data))
  cleared <- clear(cbind(places, if (ncol(lagged) < min(length(slots) / 2, 200)) lagged))
  time <- qr.resid(qr(cleared[, -1, drop = FALSE]), cleared[, 1])
  if (sum(time^2) <= 1e-6 * sum((places - mean(places))^2)) return(invisible())
  terms <- time * clear(cells$z[slots, , drop = FALSE]) * is.na(cells$lower[slots, , drop = FALSE])
  trending <- which(colSums(terms)^2 > max(16, sqrt(length(slots))) * colSums(terms^2))
  if (length(trending) < 2) return(invisible())
  warn(
    "trend", "The rows share a trend over time in ", name_columns(fit$data$names[trending]),
    ", which makes false arrows between them. Add time to `covariates`."
  )
}

# The share of up to 100 stored draws whose companion matrix has an eigenvalue of 1 or more in size.
explosive_share <- function(fit) {
  if (draw_count(fit) == 0) return(as.numeric(core_is_explosive(mean_effects(fit))))
  at <- extra_places(fit, "lag")
  mean(vapply(spread_draws(fit, 100), FUN.VALUE = TRUE, function(number) {
    core_is_explosive(matrix(stored_draw(fit, number)[at], ncol = dimension(fit)))
  }))
}

largest_explosive_share <- 0.1

warn_unless_stationary <- function(fit) {
  share <- explosive_share(fit)
  if (share <= largest_explosive_share) return(invisible())
  warn(
    "stationarity", "The series is not stationary in ", percent(share),
    " of the draws, so distant forecasts and connectedness cannot be trusted. Take differences, ",
    "or pass a trend in `covariates`."
  )
}
