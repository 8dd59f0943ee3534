# What an optimised portfolio earns in rows that neither its fit nor its weights have seen.

# A return for each fitted row, at the risk that `model` forecasts for one period.
held_out_returns <- function(model, goal, weights, fold, cores, progress) {
  fit <- model$fit
  refreshed <- fit$settings$refreshed
  arguments <- refit_arguments(fit)
  arguments[c("chains", "warmup", "iter", "max_draws_mb")] <- list(2L, 60L, 100L, 0)
  # The folds of a refreshed law see the rows as they were, and carry them forward for themselves.
  if (refreshed) {
    law <- evened_law(fit)
    rows <- list(x = fitted_rows(fit), covariates = fit$data$covariates$values)
  } else {
    law <- static_law(fit, open_later_rows(fit, model$later))
    rows <- carried_rows(law)
  }
  shared <- list(
    goal = goal, whole = in_own_units(law_total(law, goal$estimate), fit),
    rows = t(t(rows$x) - fit$data$center), half_life = fit$settings$half_life,
    horizon = model$horizon
  )
  found <- over_folds(
    rows$x, rows$covariates, fold, arguments, earn_fold, shared, cores, progress, partial = TRUE
  )
  found <- do.call(rbind, found)[order(order(fold)), , drop = FALSE]
  returns <- found[, "return"]
  surprise <- if (refreshed) mean(found[, "surprise"]) else 1
  # Errors in a hedge do not shrink with the assets that were seen, while their forecast grows.
  optimism <- mean((returns / found[, "sd"])^2) / surprise
  if (optimism > 1) {
    returns <- returns * sqrt((1 + (optimism - 1) / max(0.5, mean(found[, "share"]))) / optimism)
  }
  if (refreshed) {
    # How far these weights exceed their forecast, beyond what single assets do in the same rows.
    variance <- portfolio_variance(model, weights - goal$benchmark) / model$horizon
    returns <- returns / found[, "sd"] * sqrt(variance / surprise)
  } else {
    all_open <- 1 / open_shares(fit, model$horizon)
    returns <- returns / sqrt(variance_ratio(model, weights - goal$benchmark, all_open))
  }
  stats::setNames(returns + sum((weights - goal$benchmark) * fit$data$center), fit$data$row_names)
}

# For each held row: the weights' centred `return`, the `sd` that was forecast for it, the
# `share` of that variance which the assets that were seen account for, and their mean squared
# `surprise`.
earn_fold <- function(fit, held) {
  total <- in_own_units(law_total(evened_law(fit), held$goal$estimate), fit)
  total <- complete_covariance(total, held$whole, held$columns)
  earn <- function(at, covariance) earn_rows(held$rows[at, , drop = FALSE], covariance, held$goal)
  if (!fit$settings$refreshed) return(earn(held$at, total))
  stretches <- split(held$at, ceiling(6 * seq_along(held$at) / length(held$at)))
  do.call(rbind, lapply(stretches, function(at) {
    history <- held$rows[rows_around(at, nrow(held$rows)), , drop = FALSE]
    # An asset that was seen only here keeps its own rows, so that it has a volatility.
    unseen <- colSums(!is.na(history)) < fewest_rows
    if (any(unseen)) history[seq_along(at), unseen] <- held$rows[at, unseen]
    history <- history[rowSums(!is.na(history)) > 0, , drop = FALSE]
    earn(at, dynamic_covariance(history, total, held$half_life, held$horizon))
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
# assets that were seen, which is then scaled up to the whole one's forecast.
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
    leaning <- solve(omega[gaps, gaps, drop = FALSE], exposure[gaps])
    stand_in <- exposure[!gaps] - drop(omega[!gaps, gaps, drop = FALSE] %*% leaning)
    share[t] <- max(1 - sum(leaning * exposure[gaps]) / variance, 1e-12)
    returns[t] <- sum(stand_in * z[t, !gaps]) / sqrt(share[t])
  }
  cbind(return = returns, sd = sqrt(variance), share, surprise = rowMeans(z^2, na.rm = TRUE))
}
