# What a fit's rows do not show: their gaps, and the latent values behind their categories. They are
# drawn here under one precision matrix, with all else at its posterior mean.

# For each of the fit's slots, or its rows if it has no lags:
#   z             the standardised residuals, which are 0 in a row that only precedes others
#   weights       the weight of the row, which is 0 there too
#   lower, upper  the limits of each residual that is not seen, and NA elsewhere
# With lags it also has their `effects`, and the `values` behind the residuals.
latent_cells <- function(fit) {
  data <- fit$data
  if (lag_count(data) > 0) return(lagged_cells(fit))
  z <- standardise(data$values, data)
  centres <- row_means(mean_regression(fit), fitted_context(fit), data$rows)
  cuts <- mean_cuts(fit)
  lower <- upper <- matrix(NA_real_, nrow(z), ncol(z))
  for (j in which(is_ordinal(data))) {
    lower[, j] <- c(-Inf, cuts[[j]])[z[, j]] - centres[, j]
    upper[, j] <- c(cuts[[j]], Inf)[z[, j]] - centres[, j]
  }
  lower[is.na(z)] <- -Inf
  upper[is.na(z)] <- Inf
  z <- replace(z - centres, !is.na(lower), 0)
  list(z = z, weights = mean_weights(fit), lower = lower, upper = upper)
}

lagged_cells <- function(fit) {
  series <- fit$data$series
  slots <- modelled_slots(series)
  values <- completed_slots(fit)
  context <- context_rows(fitted_context(fit), slots)
  context$lagged <- context$lagged + lagged_values(values, slots, series$lags)
  z <- array(0, dim(values))
  z[slots, ] <- values[slots, ] - row_means(mean_regression(fit), context, length(slots))
  gaps <- is.na(in_slots(fit$data$values, series)) & row(z) %in% slots
  list(
    z = z, weights = replace(numeric(nrow(z)), slots, mean_weights(fit)),
    lower = ifelse(gaps, -Inf, NA), upper = ifelse(gaps, Inf, NA), effects = mean_effects(fit),
    values = values
  )
}

# The context (see posterior-context.R) of those slots or rows, before their lags are filled in.
fitted_context <- function(fit) {
  data <- fit$data
  series <- data$series
  z <- standardise(data$values, data)
  covariates <- fitted_covariates(fit)
  if (lag_count(data) == 0) return(slot_context(fit, z, covariates, series$subject))
  if (!is.null(covariates)) covariates <- slot_covariates(covariates, series)
  slot_context(fit, in_slots(z, series), covariates, levels(series$subject)[slot_subjects(series)])
}

# One sweep of Gibbs sampling over the cells that are not seen. Rows that are more than `lags` apart
# are independent given the others, and are drawn together.
redraw_cells <- function(cells, omega) {
  p <- ncol(omega)
  lags <- NROW(cells$effects) %/% p
  open <- !is.na(cells$lower)
  for (j in which(colSums(open) > 0)) {
    rows <- which(open[, j])
    # How a cell's value moves the residuals of its own row, and of those that it precedes.
    moves <- rbind(seq_len(p) == j, if (lags > 0) -cells$effects[j + p * (seq_len(lags) - 1), ])
    for (at in split(rows, rows %% (lags + 1))) {
      steps <- draw_steps(cells, at, j, moves, omega)
      cells$z[at, j] <- cells$z[at, j] + steps
      for (lag in seq_len(lags)) {
        later <- which(cells$weights[at + lag] > 0)
        rows_after <- at[later] + lag
        cells$z[rows_after, ] <- cells$z[rows_after, ] + outer(steps[later], moves[lag + 1, ])
      }
      if (lags > 0) cells$values[at, j] <- cells$values[at, j] + steps
    }
  }
  cells
}

# A step d moves the residual e of the row l later by d m_l. So d is normal, with
#   precision = sum_l w_l m_l' Omega m_l,  mean = -sum_l w_l e_l' Omega m_l / precision.
draw_steps <- function(cells, at, j, moves, omega) {
  precision <- slope <- 0
  for (k in seq_len(nrow(moves))) {
    rows <- at + k - 1
    weights <- zero_gaps(cells$weights[rows])
    pull <- if (k == 1) omega[, j] else drop(omega %*% moves[k, ])
    z <- cells$z
    if (length(at) < nrow(z)) z <- z[pmin(rows, nrow(z)), , drop = FALSE]
    precision <- precision + weights * sum(pull * moves[k, ])
    slope <- slope + weights * drop(z %*% pull)
  }
  sd <- 1 / sqrt(precision)
  centre <- cells$z[at, j] - slope / precision
  lower <- (cells$lower[at, j] - centre) / sd
  upper <- (cells$upper[at, j] - centre) / sd
  centre + sd * draw_truncated(lower, upper, log_normal_mass(lower, upper)) - cells$z[at, j]
}
