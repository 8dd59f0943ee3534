# What is known of one person, and how each new row adds to it. A multilevel fit stores no draws of
# its people, so a "belief" stands in for them:
#   mean, covariance    of a normal state: the person's means, and their last `lags` rows
#   effects, variances  of independent normal effects, with a column for each outcome
#   scatter, dof        of a Wishart precision matrix, whose mean is dof scatter^-1
#   slopes, centre      the covariates' coefficients, and the person's average covariates
#   within              the covariance of earlier rows about the means, where a run starts
# A known person starts from the posterior means and variances, and a new one from the population.

# A function from a subject's name to the belief at the start of a run, or else after the subject's
# `last` fitted row.
belief_reader <- function(fit) {
  data <- fit$data
  p <- dimension(fit)
  population <- population_belief(fit)
  past <- if (lag_count(data) > 0) own_past(fit)
  population$within <- past$covariance
  levels <- own_levels(fit)
  level_sds <- own_values(fit, "mean", sds = TRUE)
  effects <- own_values(fit, "effects")
  effect_sds <- own_values(fit, "effects", sds = TRUE)
  precisions <- own_values(fit, "precision")
  centres <- group_means(chain_covariates(data), chain_subjects(data))
  rows <- rowsum(has_all_lags(data) * rowMeans(!is.na(data$values)), data$series$subject)
  function(subject, last = FALSE) {
    belief <- population
    g <- match(subject, levels(data$series$subject))
    if (is.na(g)) return(start_run(belief))
    belief$mean <- levels[g, ]
    belief$covariance <- diag(level_sds[, g]^2)
    belief$effects <- matrix(effects[, g], ncol = p)
    belief$variances <- matrix(effect_sds[, g]^2, ncol = p)
    belief$dof <- belief$dof + rows[g]
    belief$scatter <- belief$dof * chol2inv(chol(unpack(precisions[, g], data$names)))
    belief$centre <- centres[g, ]
    if (!last || is.null(past)) return(start_run(belief))
    with_rows_known(belief, final_state(past, subject))
  }
}

population_belief <- function(fit) {
  variances <- function(kind) pooled_sd(fit, "mean", "squares", extra_places(fit, kind))^2
  nu <- 1 / mean_spreads(fit)[["network_sd"]]^2
  omega <- unpack(pooled_mean(fit, "mean"), fit$data$names)
  list(
    mean = extra_means(fit, "between_mean"),
    covariance = between_covariance(fit) + diag(variances("between_mean")),
    effects = mean_effects(fit),
    variances = matrix(variances("lag") + effect_spreads(fit)^2, ncol = dimension(fit)),
    scatter = nu * chol2inv(chol(omega)), dof = nu, slopes = mean_slopes(fit),
    centre = numeric(covariate_count(fit))
  )
}

# As fitted_past(), with the covariance about each person's own means.
own_past <- function(fit) {
  past <- fitted_past(fit)
  lagged <- function(x) lagged_values(x, modelled_slots(past$series), past$series$lags)
  deviations <- lagged(past$z - own_levels(fit)[chain_subjects(fit$data), , drop = FALSE])
  unseen <- colMeans(lagged(attr(past$z, "variances")))
  replace(past, "covariance", list(crossprod(deviations) / nrow(deviations) + diag(unseen)))
}

# For each entry of the state, the variable that it belongs to.
state_variables <- function(belief) {
  rep_len(seq_len(ncol(belief$effects)), sum(dim(belief$effects)))
}

# The earlier rows are unknown, and lie about the person's means.
start_run <- function(belief) {
  variables <- state_variables(belief)
  lagged <- -seq_len(ncol(belief$effects))
  belief$mean <- belief$mean[variables]
  belief$covariance <- belief$covariance[variables, variables]
  if (is.null(belief$within)) return(belief)
  belief$covariance[lagged, lagged] <- belief$covariance[lagged, lagged] + belief$within
  belief
}

# From a belief of the means alone, and a `state` of the earlier rows (see posterior-filter.R).
with_rows_known <- function(belief, state) {
  belief$mean <- c(belief$mean, state$mean)
  unseen <- if (is.null(state$covariance)) 0 * state$mean else diag(state$covariance)
  belief$covariance <- diag(c(diag(belief$covariance), unseen))
  belief
}

# The next row is Student-t, with a `location`, a `scale` matrix and `df`. For the state s it is
#   H' s + C (x - centre) + e,  H = (I - sum_l B_l; B).
# `links` is its covariance with the state. An uncertain effect on the `deviations` d of the earlier
# rows from the means adds its variance times E(d^2) to that of the `residual` e.
next_row <- function(belief, covariates) {
  own <- seq_len(ncol(belief$effects))
  variables <- state_variables(belief)[-own]
  contrast <- rbind(-diag(length(own))[, variables, drop = FALSE], diag(length(variables)))
  loadings <- contrast %*% belief$effects + diag(1, nrow(contrast), length(own))
  deviations <- drop(belief$mean %*% contrast)
  squares <- deviations^2 + colSums(contrast * belief$covariance %*% contrast)
  df <- belief$dof - length(own) + 1
  residual <- belief$scatter / df
  links <- belief$covariance %*% loadings
  shift <- drop(belief$slopes %*% (covariates - belief$centre))
  list(
    location = drop(belief$mean %*% loadings) + shift,
    scale = crossprod(loadings, links) + residual + diag(colSums(belief$variances * squares)),
    df = df, links = links, deviations = deviations, residual = residual
  )
}

# The belief after that row, of which some cells may be NA. With F the scale matrix of the seen
# cells and g = F^-1 (their errors), anything with the covariance K with them moves by K g, and
# loses K F^-1 K' of its own. The scatter gains the mean of e e'.
learn_row <- function(belief, ahead, row) {
  own <- seq_along(row)
  seen <- which(!is.na(row))
  mean <- c(belief$mean, ahead$location)
  covariance <- rbind(cbind(belief$covariance, ahead$links), cbind(t(ahead$links), ahead$scale))
  if (length(seen) > 0) {
    precision <- chol2inv(chol(ahead$scale[seen, seen]))
    score <- drop(precision %*% (row - ahead$location)[seen])
    links <- covariance[, length(belief$mean) + seen, drop = FALSE]
    mean <- mean + drop(links %*% score)
    covariance <- covariance - links %*% tcrossprod(precision, links)

    links <- belief$variances[, seen, drop = FALSE] * ahead$deviations
    belief$effects[, seen] <- belief$effects[, seen] + t(t(links) * score)
    belief$variances[, seen] <- belief$variances[, seen] - t(t(links^2) * diag(precision))

    links <- ahead$residual[, seen, drop = FALSE]
    surprise <- links %*% tcrossprod(tcrossprod(score) - precision, links)
    belief$scatter <- belief$scatter + ahead$residual + surprise
    belief$dof <- belief$dof + 1
  }
  # The means, the new row, and the earlier ones but the last.
  kept <- c(own, length(belief$mean) + own, seq_along(belief$mean)[-own])[seq_along(belief$mean)]
  belief$mean <- mean[kept]
  belief$covariance <- (covariance + t(covariance))[kept, kept] / 2
  belief
}

# The context (see posterior-context.R) of the slots `z` of a new `series`: the distribution of each
# as `fixed`, and the belief after each subject's last as `ends`.
filter_people <- function(fit, z, covariates, series) {
  read <- belief_reader(fit)
  covariates <- covariates %||% matrix(0, nrow(z), 0)
  subjects <- subject_names(series, slot_subjects(series))
  fixed <- blank_distributions(z)
  ends <- list()
  for (slots in split(seq_len(nrow(z)), match(subjects, subjects))) {
    belief <- first_belief(fit, read, subjects[slots[1]], series, slots, covariates)
    for (t in slots) {
      if (t > slots[1] && series$depth[t] == 0) belief <- start_run(belief)
      ahead <- next_row(belief, covariates[t, ])
      distribution <- list(omega = chol2inv(chol(ahead$scale)), df = ahead$df)
      given <- condition_gaussian(distribution, z[t, , drop = FALSE], t(ahead$location), list(1))
      fixed$log_density[t] <- given$log_density
      for (name in names(fixed)[-1]) fixed[[name]][t, is.na(z[t, ])] <- given[[name]]
      belief <- learn_row(belief, ahead, z[t, ])
    }
    ends <- c(ends, list(belief))
  }
  list(fixed = fixed, ends = stats::setNames(ends, unique(subjects)))
}

# The belief before one subject's new `slots`. A new person's average covariates are those of these.
first_belief <- function(fit, read, subject, series, slots, covariates) {
  if (!subject %in% levels(fit$data$series$subject)) {
    return(replace(read(subject), "centre", list(colMeans(covariates[slots, , drop = FALSE]))))
  }
  skipped <- if (series$lags > 0 && isTRUE(series$goes_on)) skipped_rows(fit, series, slots[1])
  belief <- read(subject, last = !is.null(skipped))
  for (k in seq_len(skipped %||% 0)) {
    ahead <- next_row(belief, covariates[slots[1], ])
    belief <- learn_row(belief, ahead, NA * ahead$location)
  }
  belief
}
