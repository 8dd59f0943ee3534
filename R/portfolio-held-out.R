# What an optimised portfolio earns in rows that neither its fit nor its weights have seen.

# A return for each fitted row, at the risk that `model` forecasts for one period.
held_out_returns <- function(model, goal, weights, fold, cores, progress) {
  fit <- model$fit
  active <- weights - goal$benchmark
  found <- earn_folds(model, goal, fold, cores, progress)
  returns <- if (is_dynamic(fit$settings)) {
    at_dynamic_risk(found, portfolio_variance(model, active) / model$horizon)
  } else {
    all_open <- 1 / open_shares(fit, model$horizon)
    allow_for_gaps(found, 1) / sqrt(variance_ratio(model, active, all_open))
  }
  stats::setNames(returns + sum(active * fit$data$center), fit$data$row_names)
}

# What earn_fold() gives, for all rows in their own order.
earn_folds <- function(model, goal, fold, cores, progress) {
  fit <- model$fit
  # The folds of a dynamic model see the rows as they were, and make their own forecasts.
  if (is_dynamic(fit$settings)) {
    predictive <- evened_predictive(fit)
    rows <- list(x = fitted_rows(fit), covariates = fit$data$covariates$values)
  } else {
    predictive <- static_predictive(fit, open_later_rows(fit, model$later))
    rows <- carried_rows(predictive)
  }
  shared <- list(
    goal = goal, whole = in_own_units(total_covariance(predictive, goal$estimate), fit),
    rows = t(t(rows$x) - fit$data$center), half_life = fit$settings$half_life,
    horizon = model$horizon
  )
  covariates <- if (!is.null(rows$covariates)) as_columns(rows$covariates)
  data <- new_data(rows$x, covariates = covariates, zeros = fit$data$zeros)
  settings <- change_settings(fit$settings, fold_run)
  found <- over_folds(data, settings, fold, earn_fold, cores, progress, partial = TRUE, shared)
  do.call(rbind, found)[order(order(fold)), , drop = FALSE]
}

# A fold needs only a posterior mean.
fold_run <- list(chains = 2L, warmup = 60L, iter = 100L, max_draws_mb = 0)

# r_t / sd_t * sqrt(V / m): each return over its own forecast, at the `variance` V that is forecast
# now. m is the mean square of single assets over their forecasts, which is not the optimiser's
# doing.
at_dynamic_risk <- function(found, variance) {
  mean_square <- mean(found[, "mean_square"])
  allow_for_gaps(found, mean_square) / found[, "sd"] * sqrt(variance / mean_square)
}

least_seen_share <- 0.5

# The optimism o is the realised variance over the forecast one. A row with gaps shows only a share
# s of the portfolio's variance, and about as much of the excess o - 1. So the returns are scaled to
# an optimism of 1 + (o - 1) / s.
allow_for_gaps <- function(found, mean_square) {
  returns <- found[, "return"]
  optimism <- mean((returns / found[, "sd"])^2) / mean_square
  if (optimism <= 1) return(returns)
  share <- max(least_seen_share, mean(found[, "share"]))
  returns * sqrt((1 + (optimism - 1) / share) / optimism)
}

stretches_in_fold <- 6

# For each held row: the weights' centred `return`, the `sd` that was forecast for it, the `share`
# of that variance which the assets that were seen account for, and the `mean_square` of their
# standardised returns.
earn_fold <- function(fit, part, shared) {
  total <- in_own_units(total_covariance(evened_predictive(fit), shared$goal$estimate), fit)
  total <- complete_covariance(total, shared$whole, part$columns)
  rows <- shared$rows
  held <- which(part$held)
  earn <- function(at, covariance) earn_rows(rows[at, , drop = FALSE], covariance, shared$goal)
  if (!is_dynamic(fit$settings)) return(earn(held, total))
  stretches <- split(held, ceiling(stretches_in_fold * seq_along(held) / length(held)))
  do.call(rbind, lapply(stretches, function(at) {
    history <- rows[rows_around(at, nrow(rows)), , drop = FALSE]
    # An asset that was seen only here keeps its own rows, so that it has a volatility.
    unseen <- colSums(!is.na(history)) < fewest_rows
    if (any(unseen)) history[seq_along(at), unseen] <- rows[at, unseen]
    history <- history[has_values(history), , drop = FALSE]
    earn(at, dynamic_covariance(history, total, shared$half_life, shared$horizon))
  }))
}

# The other rows, as a history that leads up to the rows `at`. Early rows have too short a past, so
# for them time runs backwards. The far side comes first, as the oldest.
rows_around <- function(at, rows) {
  others <- setdiff(seq_len(rows), at)
  before <- others[others < min(at)]
  after <- rev(others[others > min(at)])
  if (length(before) >= length(after)) c(after, before) else c(before, after)
}

# A fold lacks the assets that have too few rows outside it. They depend on the `kept` ones as they
# do in the `whole` fit.
complete_covariance <- function(part, whole, kept) {
  if (all(kept)) return(part)
  slopes <- regress_block(whole, kept, TRUE)$slopes
  whole + crossprod(slopes, (part - whole[kept, kept]) %*% slopes)
}

# A gap is filled with its mean given the rest of its row. That is the return of a portfolio of the
# assets that were seen, with the weights w_o - Omega_om Omega_mm^-1 w_m for the gaps m. It has the
# share 1 - w_m' Omega_mm^-1 w_m / V of the variance V, and is scaled up to the whole.
earn_rows <- function(rows, covariance, goal) {
  sds <- sqrt(diag(covariance))
  exposure <- (minimum_variance(covariance, goal) - goal$benchmark) * sds
  correlation <- stats::cov2cor(covariance)
  variance <- max(sum(exposure * correlation %*% exposure), .Machine$double.xmin)
  z <- t(t(rows) / sds)
  returns <- drop(z %*% exposure)
  share <- rep(1, nrow(z))
  omega <- if (anyNA(z)) chol2inv(chol(correlation))
  for (t in which(is.na(returns))) {
    gaps <- is.na(z[t, ])
    given <- given_seen_cells(omega[, gaps, drop = FALSE], gaps)
    stand_in <- exposure[!gaps] + drop(given$slopes %*% exposure[gaps])
    unseen <- sum(exposure[gaps] * given$covariance %*% exposure[gaps])
    share[t] <- max(1 - unseen / variance, 1e-12)
    returns[t] <- sum(stand_in * z[t, !gaps]) / sqrt(share[t])
  }
  cbind(return = returns, sd = sqrt(variance), share, mean_square = rowMeans(z^2, na.rm = TRUE))
}
