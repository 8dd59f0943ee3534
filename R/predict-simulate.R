#' @rdname predict.ggm_fit
#' @importFrom stats simulate
#' @export
simulate.ggm_fit <- function(object, nsim = 1, seed = NULL, ..., covariates = NULL,
                             subject = NULL) {
  check_no_dots(...)
  if (missing(nsim) && length(dim(covariates)) == 2) nsim <- nrow(covariates)
  if (missing(nsim) && length(subject) > 1) nsim <- length(subject)
  simulate_predictive(next_predictive(check_fit(object)), nsim, seed, covariates, subject = subject)
}

#' @rdname risk_model
#' @export
simulate.ggm_risk_model <- function(object, nsim = 1, seed = NULL, ..., covariates = NULL) {
  check_no_dots(...)
  if (missing(nsim) && length(dim(covariates)) == 2) nsim <- nrow(covariates)
  model <- as_risk_model(object)
  predictive <- model_predictive(model)
  compound <- compounds(model)
  simulate_predictive(predictive, nsim, seed, covariates, model$horizon, compound = compound)
}

# Each row is the return over `horizon` rows under one draw (see risk-horizon.R). The rows of a
# lagged fit share their draw.
simulate_predictive <- function(predictive, nsim, seed, covariates, horizon = 1, subject = NULL,
                                compound = FALSE) {
  fit <- predictive$fit
  data <- fit$data
  check_has_draws(fit)
  subjects <- simulated_subjects(fit, subject, check_count(nsim, "nsim"))
  origin <- seed_attribute(seed)
  z <- with_seed(seed, {
    steps <- rep(seq_len(nsim), horizon)
    levels <- draw_levels(nsim, fit$settings, horizon)[steps]
    if (is.null(covariates) && !is.null(data$covariates)) {
      covariates <- levels * resampled_covariates(predictive, subjects[steps])
    } else {
      covariates <- new_covariates(fit, covariates, nsim)[steps, , drop = FALSE]
    }
    if (is_multilevel(fit)) {
      draw_people(fit, subjects, covariates)
    } else if (lag_count(data) > 0) {
      draw_paths(fit, draw_reader(predictive)(sample.int(draw_count(fit), 1)), subjects, covariates)
    } else {
      context <- future_context(fit, subjects[steps], covariates)
      draw_sums(predictive, context, steps, levels, compound)
    }
  })
  dimnames(z) <- list(if (has_subjects(data)) subjects, data$names)
  x <- unstandardise(z, replace(data, "center", list(horizon * data$center)))
  structure(decode_ordinal(x, data), seed = origin)
}

# The subject of each row: those given, or else those of the fitted rows in turn.
simulated_subjects <- function(fit, subject, nsim) {
  if (is.null(subject)) subject <- fit$data$series$subject[seq_len(min(nsim, fit$data$rows))]
  if (length(subject) > nsim) refuse("subject", paste("at most", nsim, "subjects"), subject)
  rep_len(chosen_subjects(fit, subject), nsim)
}

# Those of fitted rows at random, each from its own subject if that has any.
resampled_covariates <- function(predictive, subjects) {
  data <- predictive$fit$data
  owners <- subject_names(data$series, subject_numbers(data$series, data$rows))
  picked <- integer(length(subjects))
  for (subject in unique(subjects)) {
    own <- which(owners == subject | !subject %in% owners)
    picked[subjects == subject] <- own[sample.int(length(own), sum(subjects == subject), TRUE)]
  }
  t(apply_map(predictive$stretch, t(fitted_covariates(predictive$fit))))[picked, , drop = FALSE]
}

# Adds up the rows of the `context` that have the same number in `steps`, each sum under a draw.
# `levels` multiply the residuals.
draw_sums <- function(predictive, context, steps, levels, compound) {
  fit <- predictive$fit
  read <- draw_reader(predictive, mapped = FALSE)
  z <- matrix(0, max(steps), dimension(fit))
  numbers <- sample.int(draw_count(fit), nrow(z), replace = TRUE)
  for (at in split(seq_along(steps), numbers[steps])) {
    draw <- read(numbers[steps[at[1]]])
    rows <- sort(unique(steps[at]))
    residuals <- t(apply_map(predictive$map, t(draw_rows(length(at), draw$omega, draw$df))))
    drawn <- row_means(draw, context_rows(context, at), length(at)) + levels[at] * residuals
    z[rows, ] <- if (compound) {
      compound_rows(drawn, steps[at], fit$data)
    } else {
      rowsum(drawn, steps[at])
    }
    for (j in which(is_ordinal(fit$data))) {
      z[rows, j] <- 1 + findInterval(z[rows, j], draw$cuts[[j]])
    }
  }
  z
}

# prod(1 + r) - 1 over the standardised rows `z` of each path, standardised as their sum would be.
compound_rows <- function(z, paths, data) {
  returns <- expm1(rowsum(log1p(pmax(unstandardise(z, data), -1)), paths))
  t((t(returns) - nrow(z) / nrow(returns) * data$center) / data$scale)
}
