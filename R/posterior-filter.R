# The earlier rows of a lagged fit's new rows. Where some of their cells are unknown, a Kalman
# filter at the posterior means gives their distribution. Its "state" is the `mean` of the
# standardised values 1 to `lags` rows back and their `covariance`, which is NULL if they are known.

mean_effects <- function(fit) {
  matrix(pooled_mean(fit, "mean", extra_places(fit, "lag")), ncol = dimension(fit))
}

# The mean of each standardised row, as row_means() takes it.
mean_regression <- function(fit) {
  means <- pooled_mean(fit, "mean", extra_places(fit, "mu"))
  list(
    mean = ifelse(is_ordinal(fit$data) | length(means) == 0, 0, means),
    slopes = mean_slopes(fit), effects = mean_effects(fit)
  )
}

# As a draw of draw_reader(), with the `covariance` of the residuals in the place of `omega`.
mean_predictive <- function(fit) {
  covariance <- residual_covariance(fitted_predictive(fit))
  df <- max(mean_df(fit), least_df(fit$settings))
  c(mean_regression(fit), list(covariance = covariance, df = df))
}

# The `context` of the slots `z` of a new `series`, with their earlier rows. It gains the
# distribution of each slot whose lags are uncertain as `fixed`, and the state after each subject's
# last slot as `ends`.
filter_slots <- function(fit, z, context, series) {
  predictive <- mean_predictive(fit)
  past <- fitted_past(fit)
  bases <- row_means(predictive, context, nrow(z))
  fixed <- blank_distributions(z)
  blank <- rep(NA_real_, ncol(z))
  subjects <- subject_names(series, slot_subjects(series))
  for (t in seq_len(nrow(z))) {
    if (series$depth[t] == 0) {
      state <- list(mean = -context$lagged[t, ], covariance = past$covariance)
      may_go_on <- isTRUE(series$goes_on) && t == match(subjects[t], subjects)
      skipped <- if (may_go_on) skipped_rows(fit, series, t)
      if (!is.null(skipped)) state <- final_state(past, subjects[t])
      for (k in seq_len(skipped %||% 0)) state <- advance(state, predictive, bases[t, ], blank)
    }
    context$lagged[t, ] <- context$lagged[t, ] + state$mean
    if (!is.null(state$covariance)) {
      given <- uncertain_predictive(
        state, predictive, bases[t, ], z[t, , drop = FALSE], context$inflation[t]
      )
      fixed$log_density[t] <- given$log_density
      for (name in names(fixed)[-1]) fixed[[name]][t, is.na(z[t, ])] <- given[[name]]
    }
    state <- advance(state, predictive, bases[t, ], z[t, ])
    if (!identical(subjects[t + 1], subjects[t])) context$ends <- c(context$ends, list(state))
  }
  names(context$ends) <- unique(subjects)
  c(context, list(fixed = fixed))
}

# Room for what condition_gaussian() gives, with a row for each of `z`.
blank_distributions <- function(z) {
  blank <- array(NA_real_, dim(z))
  list(log_density = blank[, 1], location = blank, scale = blank, df = blank)
}

# The fitted slots, completed. Their `covariance` within subjects stands in for lags that nothing is
# known of.
fitted_past <- function(fit) {
  series <- fit$data$series
  z <- completed_slots(fit)
  slots <- modelled_slots(series)
  subjects <- slot_subjects(series)
  within <- centre_within(lagged_values(z, slots, series$lags), subjects[slots])
  list(
    z = z, series = series, subjects = subject_names(series, subjects),
    covariance = crossprod(within) / nrow(within)
  )
}

# The state after a subject's last fitted row. A run that is too short has the subject's mean for
# the rest.
final_state <- function(past, subject) {
  own <- which(past$subjects == subject)
  last <- max(own)
  back <- seq_len(past$series$lags) - 1
  slots <- ifelse(back <= past$series$depth[last], last - back, NA)
  mean <- c(t(past$z[slots, , drop = FALSE]))
  variances <- c(t(attr(past$z, "variances")[slots, , drop = FALSE]))
  unknown <- is.na(mean)
  mean[unknown] <- rep(colMeans(past$z[own, , drop = FALSE]), length(back))[unknown]
  variances[unknown] <- diag(past$covariance)[unknown]
  list(mean = mean, covariance = if (any(variances > 0)) diag(variances))
}

# How many rows lie between a subject's last fitted row and the slot `t` of a new series, or NULL if
# that does not go on from it. Rows that have no time of the fit's kind simply come next.
skipped_rows <- function(fit, series, t) {
  fitted <- fit$data$series
  row <- match(t, series$slot)
  own <- seq_along(fitted$slot)
  if (!is.null(fitted$subject)) own <- which(fitted$subject == as.character(series$subject[row]))
  if (length(own) == 0) return(NULL)
  before <- lapply(fitted$time, `[`, own[which.max(fitted$slot[own])])
  now <- lapply(series$time, `[`, row)
  timed <- !unnamed_column[["rows"]] %in% c(names(before), names(now)) &&
    identical(unname(lapply(before, is.numeric)), unname(lapply(now, is.numeric)))
  if (!timed) return(0)
  steps <- rev(unlist(now) - unlist(before))
  skipped <- if (is.null(fitted$step)) 0 else max(0, round(steps[[1]] / fitted$step) - 1)
  if (steps[1] > 0 && all(steps[-1] == 0) && skipped <= longest_skip) skipped
}

# The next row is  base + B' state + e.  Uncertain lags add B' P B to the covariance of e.
uncertain_predictive <- function(state, predictive, base, row, inflation) {
  covariance <- inflation * predictive$covariance +
    crossprod(predictive$effects, state$covariance %*% predictive$effects)
  given <- list(omega = chol2inv(chol(covariance)) * tail_spread(predictive$df), df = predictive$df)
  condition_gaussian(given, row, base + state$mean %*% predictive$effects, list(1))
}

# The state moves by the companion matrix F = [B, I]', and is then conditioned on the cells of `row`
# that are seen.
advance <- function(state, predictive, base, row) {
  p <- length(row)
  width <- length(state$mean)
  if (is.null(state$covariance) && !anyNA(row)) return(list(mean = c(row, state$mean)[1:width]))
  transition <- cbind(predictive$effects, diag(width)[, seq_len(width - p), drop = FALSE])
  mean <- drop(state$mean %*% transition) + c(base, numeric(width - p))
  covariance <- matrix(0, width, width)
  if (!is.null(state$covariance)) {
    covariance <- crossprod(transition, state$covariance %*% transition)
  }
  covariance[1:p, 1:p] <- covariance[1:p, 1:p] + predictive$covariance
  seen <- which(!is.na(row))
  if (length(seen) > 0) {
    given <- regress_block(covariance, seen, TRUE)
    mean <- mean + drop((row[seen] - mean[seen]) %*% given$slopes)
    covariance <- given$residual
    covariance[seen, ] <- covariance[, seen] <- 0
  }
  list(mean = mean, covariance = if (any(covariance != 0)) covariance)
}

# y_h = shock_h + B' (y_(h - 1), y_(h - 2), ...) from each row of `states`. The `shocks` of one path
# follow each other, and `steps` numbers them from 1.
run_forward <- function(effects, states, shocks, steps) {
  paths <- cumsum(steps == 1)
  for (rows in split(seq_along(steps), steps)) {
    own <- states[paths[rows], , drop = FALSE]
    shocks[rows, ] <- shocks[rows, , drop = FALSE] + own %*% effects
    states[paths[rows], ] <- cbind(shocks[rows, , drop = FALSE], own)[, seq_len(ncol(own))]
  }
  shocks
}
