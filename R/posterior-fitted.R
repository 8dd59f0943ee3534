#' @rdname generics
#' @importFrom stats fitted
#' @export
fitted.ggm_fit <- function(object, x = NULL, ...) {
  check_no_dots(...)
  fit <- with_rows(check_fit(object), x, "fitted()")
  z <- standardise(fitted_rows(fit), fit$data)
  if (is_multilevel(fit)) return(unstandardise(replace(z, TRUE, own_fitted(fit, z)), fit$data))
  context <- slot_context(fit, z, fitted_covariates(fit), fit$data$series$subject)
  if (lag_count(fit$data) > 0) {
    z[] <- one_step_means(fit, context)
    return(unstandardise(z, fit$data))
  }
  read <- draw_reader(evened_predictive(fit))
  average <- function(rows) {
    own <- z[rows, , drop = FALSE]
    part <- context_rows(context, rows)
    groups <- gap_patterns(own)
    numbers <- spread_draws(fit, max(20, min(500, 20000 %/% length(groups))))
    total <- 0
    for (number in numbers) {
      predictive <- read(number)
      means <- row_means(predictive, part, length(rows))
      total <- total + given_the_rest(predictive, own, means, groups, fit$data$categories)
    }
    total / length(numbers)
  }
  # Each pattern of gaps costs a solve, so rows with many patterns get fewer draws.
  for (rows in split(seq_len(nrow(z)), stats::complete.cases(z))) z[rows, ] <- average(rows)
  unstandardise(z, fit$data)
}

# Each fitted row's mean given its earlier rows, with their gaps imputed. NA where it has too few.
one_step_means <- function(fit, context) {
  series <- fit$data$series
  slots <- replace(series$slot, !has_all_lags(fit$data), NA)
  context$lagged <- context$lagged + lagged_values(completed_slots(fit), slots, series$lags)
  row_means(mean_predictive(fit), context, length(slots))
}

# The same for a multilevel fit, at each person's posterior means. Without lags, each cell is given
# the rest of its row.
own_fitted <- function(fit, z) {
  data <- fit$data
  lags <- lag_count(data)
  slots <- fit_slots(data)
  levels <- own_levels(fit)[chain_subjects(data), , drop = FALSE]
  means <- (levels + own_shifts(fit))[slots, , drop = FALSE]
  people <- split(seq_len(data$rows), data$series$subject)
  if (lags > 0) {
    earlier <- replace(slots, !has_all_lags(data), NA)
    lagged <- lagged_values(completed_slots(fit) - levels, earlier, lags)
  }
  values <- own_values(fit, if (lags > 0) "effects" else "precision")
  for (g in seq_along(people)) {
    own <- function(x) x[people[[g]], , drop = FALSE]
    means[people[[g]], ] <- if (lags > 0) {
      own(means) + own(lagged) %*% matrix(values[, g], ncol = ncol(z))
    } else {
      person <- list(omega = unpack(values[, g], data$names))
      given_the_rest(person, own(z), own(means), gap_patterns(own(z)), NULL)
    }
  }
  means
}

# Each cell's mean given the other observed cells of its row, under one draw. An imputed cell may
# not stand in, since it was imputed from the very cell that it would then predict.
given_the_rest <- function(predictive, z, means, groups, categories) {
  ordinal <- which(lengths(categories) > 0)
  for (j in ordinal) z[, j] <- category_means(predictive$cuts[[j]], z[, j], means[, j])
  precision <- matrix(diag(predictive$omega), nrow(z), ncol(z), byrow = TRUE)
  residuals <- z - means
  for (rows in groups) {
    gaps <- is.na(z[rows[1], ])
    if (!any(gaps)) next
    given <- given_seen_cells(predictive$omega[, gaps, drop = FALSE], gaps)
    residuals[rows, gaps] <- residuals[rows, !gaps, drop = FALSE] %*% given$slopes
    own <- replace(diag(predictive$omega), gaps, 1 / diag(given$covariance))
    own[!gaps] <- own[!gaps] + rowSums(given$slopes * predictive$omega[!gaps, gaps])
    precision[rows, ] <- rep(own, each = length(rows))
  }
  given <- means + residuals - residuals %*% predictive$omega / precision
  for (j in ordinal) {
    above <- stats::pnorm(outer(given[, j], predictive$cuts[[j]], `-`) * sqrt(precision[, j]))
    scores <- category_scores(categories[[j]])
    given[, j] <- scores[1] + above %*% diff(scores)
  }
  given
}

#' @rdname generics
#' @importFrom stats residuals
#' @export
residuals.ggm_fit <- function(object, x = NULL, ...) {
  check_no_dots(...)
  fit <- with_rows(check_fit(object), x, "residuals()")
  rows <- fitted_rows(fit)
  for (j in which(is_ordinal(fit$data))) {
    rows[, j] <- category_scores(fit$data$categories[[j]])[rows[, j]]
  }
  rows - fitted(fit)
}

category_scores <- function(categories) {
  if (is.numeric(categories)) categories else seq_along(categories)
}
