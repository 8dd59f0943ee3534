# The rows after a lagged fit's last: their forecast, and paths drawn from it.

# The fit's subjects that `subject` names, or all of them. A fit without any has the one subject "".
# A multilevel fit takes others too, as new people.
chosen_subjects <- function(fit, subject) {
  known <- levels(fit$data$series$subject)
  if (is.null(subject)) return(known %||% "")
  if (is.null(known)) abort("fit", "The fit has no `subject`.")
  if (!is_vector(subject) || length(subject) == 0) refuse("subject", "ids of subjects", subject)
  at <- match_ids(subject, known)
  if (!anyNA(at)) return(known[at])
  unknown <- paste0("The fit has no subject ", enumerate(quoted(unique(subject[is.na(at)]))), ".")
  if (!is_multilevel(fit) || anyNA(subject)) abort("name", unknown)
  inform("name", unknown, " Each is taken to be a new person from the population.")
  replace(known[at], is.na(at), as.character(subject[is.na(at)]))
}

# The context (see posterior-context.R) of rows to come, one for each of the `subjects`. Those that
# the fit does not know have the `earlier` rows: a list of their `z`, `covariates` and `subjects`.
future_context <- function(fit, subjects, covariates, earlier = NULL) {
  z <- rbind(earlier$z, matrix(NA_real_, length(subjects), dimension(fit)))
  context <- slot_context(
    fit, z, rbind(earlier$covariates, covariates), c(earlier$subjects, subjects)
  )
  context_rows(context, NROW(earlier$z) + seq_along(subjects))
}

# The `states` (see posterior-filter.R) or beliefs from which the subjects go on, after any
# `newdata`. Those rows are then the `earlier` ones.
forecast_origin <- function(fit, newdata, subject, time) {
  if (is.null(newdata)) {
    subjects <- unique(chosen_subjects(fit, subject))
    states <- if (is_multilevel(fit)) {
      lapply(subjects, belief_reader(fit), last = TRUE)
    } else {
      lapply(subjects, final_state, past = fitted_past(fit))
    }
    return(list(states = stats::setNames(states, subjects)))
  }
  new <- read_new_rows(fit, newdata, NULL, subject, time)
  order <- order(new$series$slot)
  earlier <- list(
    z = standardise(new$x, fit$data)[order, , drop = FALSE],
    covariates = new$covariates[order, , drop = FALSE],
    subjects = subject_names(new$series, subject_numbers(new$series, nrow(new$x)))[order]
  )
  list(states = new$context$ends, earlier = earlier)
}

# The forecast of each subject's next `horizon` rows: a matrix or, with a `level`, a list of three.
forecast_rows <- function(fit, horizon, origin, covariates, numbers, level) {
  subjects <- rep(names(origin$states), each = horizon)
  steps <- rep_len(seq_len(horizon), length(subjects))
  covariates <- new_covariates(fit, covariates, horizon)
  mixture <- if (is_multilevel(fit)) {
    own_forecasts(origin$states, covariates, horizon)
  } else {
    drawn_forecasts(fit, origin, subjects, steps, covariates, numbers, !is.null(level))
  }
  labels <- if (has_subjects(fit$data)) paste(subjects, steps, sep = ":") else steps
  as_rows <- function(values) {
    unstandardise(matrix(values, length(steps), dimnames = list(labels, fit$data$names)), fit$data)
  }
  means <- rowMeans(mixture$location)
  if (is.null(level)) return(as_rows(means))
  mixture$weight <- 1 / ncol(mixture$location)
  limits <- lapply(tail_probabilities(level), function(tail) mixture_quantile(mixture, tail))
  lapply(list(fit = means, lower = limits[[1]], upper = limits[[2]]), as_rows)
}

# Each cell's `location` and, `with_spread`, its `scale` and `df`, with a column for each draw.
# Under one draw the row h steps on is the mean path plus sum_{k < h} A_k e_(h - k), where the A_k
# are the moving-average matrices.
drawn_forecasts <- function(fit, origin, subjects, steps, covariates, numbers, with_spread) {
  horizon <- max(steps)
  context <- future_context(fit, subjects, covariates[steps, , drop = FALSE], origin$earlier)
  starts <- do.call(rbind, lapply(origin$states, `[[`, "mean"))
  predictives <- lapply(numbers, draw_reader(next_predictive(fit)))
  cells <- numeric(length(steps) * dimension(fit))
  location <- vapply(predictives, FUN.VALUE = cells, function(predictive) {
    c(run_forward(predictive$effects, starts, row_means(predictive, context, length(steps)), steps))
  })
  if (!with_spread) return(list(location = location))

  unknown <- do.call(rbind, lapply(origin$states, start_variances, mean_effects(fit), horizon))
  scale <- vapply(predictives, FUN.VALUE = cells, function(predictive) {
    root <- chol(chol2inv(chol(predictive$omega)))
    variances <- forecast_variances(predictive$effects, root, horizon)
    inflation <- context$inflation[match(subjects, subjects)]
    c(sqrt(inflation * variances[steps, , drop = FALSE] + unknown / tail_spread(predictive$df)))
  })
  df <- matrix(vapply(predictives, `[[`, 1, "df"), nrow(location), ncol(location), byrow = TRUE)
  list(location = location, scale = scale, df = df)
}

# For each step, the diagonal of sum_{k < h} A_k Sigma A_k', where Sigma = root' root.
forecast_variances <- function(effects, root, horizon) {
  steps <- rep(seq_len(horizon), nrow(root))
  impulses <- matrix(0, length(steps), ncol(root))
  impulses[steps == 1, ] <- root
  responses <- run_forward(effects, matrix(0, nrow(root), nrow(effects)), impulses, steps)
  matrix(apply(rowsum(responses^2, steps), 2, cumsum), horizon)
}

# What gaps in the last rows add to those variances.
start_variances <- function(state, effects, horizon) {
  if (is.null(state$covariance)) return(matrix(0, horizon, ncol(effects)))
  root <- covariance_root(state$covariance)
  steps <- rep(seq_len(horizon), nrow(root))
  rowsum(run_forward(effects, root, matrix(0, length(steps), ncol(effects)), steps)^2, steps)
}

# Standardised rows for these `subjects`, all under one draw. Each subject's rows are a path that
# goes on from its last fitted row.
draw_paths <- function(fit, predictive, subjects, covariates) {
  order <- order(match(subjects, subjects))
  context <- future_context(fit, subjects[order], covariates[order, , drop = FALSE])
  past <- fitted_past(fit)
  starts <- do.call(rbind, lapply(unique(subjects), function(subject) {
    state <- final_state(past, subject)
    if (is.null(state$covariance)) return(state$mean)
    state$mean + stats::rnorm(length(state$mean)) %*% covariance_root(state$covariance)
  }))
  rows <- length(subjects)
  shocks <- row_means(predictive, context, rows) + draw_rows(rows, predictive$omega, predictive$df)
  paths <- run_forward(predictive$effects, starts, shocks, sequence(rle(subjects[order])$lengths))
  paths[order(order), , drop = FALSE]
}
