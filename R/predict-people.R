# The rows to come of a multilevel fit's people, from what is believed of each (see
# posterior-beliefs.R). All are standardised.

# The Student-t distribution of each cell of the next rows, which have these `covariates`: its
# `location`, `scale` and `df`, in one column each.
own_forecasts <- function(beliefs, covariates, horizon) {
  covariates <- covariates %||% matrix(0, horizon, 0)
  rows <- unlist(recursive = FALSE, lapply(beliefs, function(belief) {
    lapply(seq_len(horizon), function(step) {
      ahead <- next_row(belief, covariates[step, ])
      belief <<- learn_row(belief, ahead, NA * ahead$location)
      cbind(location = ahead$location, scale = sqrt(diag(ahead$scale)), df = ahead$df)
    })
  }))
  lapply(stats::setNames(nm = colnames(rows[[1]])), function(name) {
    cbind(c(t(vapply(rows, function(row) row[, name], rows[[1]][, name]))))
  })
}

# One draw of a person's `effects` and precision matrix. Normal effects are now and then explosive,
# and are then drawn again.
draw_person <- function(belief) {
  effects <- belief$effects
  for (attempt in seq_len(if (nrow(effects) > 0) 20 else 0)) {
    drawn <- belief$effects + sqrt(belief$variances) * stats::rnorm(length(effects))
    if (core_is_explosive(drawn)) next
    effects <- drawn
    break
  }
  omega <- stats::rWishart(1, belief$dof, chol2inv(chol(belief$scatter)))[, , 1]
  list(effects = effects, omega = omega)
}

# Rows for these `subjects`. Each one's are a path that goes on from its last fitted row.
draw_people <- function(fit, subjects, covariates) {
  read <- belief_reader(fit)
  own <- seq_len(dimension(fit))
  covariates <- covariates %||% matrix(0, length(subjects), 0)
  z <- matrix(0, length(subjects), length(own))
  for (rows in split(seq_along(subjects), match(subjects, subjects))) {
    belief <- read(subjects[rows[1]], last = TRUE)
    person <- draw_person(belief)
    noise <- stats::rnorm(length(belief$mean)) %*% covariance_root(belief$covariance)
    state <- belief$mean + drop(noise)
    shifts <- t(belief$slopes %*% (t(covariates[rows, , drop = FALSE]) - belief$centre))
    path <- shifts + draw_rows(length(rows), person$omega, Inf)
    if (lag_count(fit$data) > 0) {
      path <- run_forward(person$effects, t(state[-own] - state[own]), path, seq_along(rows))
    }
    z[rows, ] <- t(t(path) + state[own])
  }
  z
}

# As replicator(). Each table draws every person anew, and so has no use for a draw's number.
people_replicator <- function(fit) {
  data <- fit$data
  own <- seq_len(dimension(fit))
  beliefs <- lapply(levels(data$series$subject), belief_reader(fit))
  slots <- split(seq_along(chain_subjects(data)), chain_subjects(data))
  table <- own_shifts(fit)
  widths <- rep(1, nrow(table))
  if (lag_count(data) > 0) {
    widths[data$series$depth < lag_count(data)] <- 0
    table[widths == 0, ] <- completed_slots(fit)[widths == 0, ]
  }
  kernels <- kernel_choice()
  function(number) {
    seeds <- task_seeds(resolve_seed(NULL), length(beliefs))
    for (g in seq_along(beliefs)) {
      person <- draw_person(beliefs[[g]])
      mean <- stats::rnorm(own, beliefs[[g]]$mean[own], sqrt(diag(beliefs[[g]]$covariance)[own]))
      intercept <- mean - drop(rep(mean, lag_count(data)) %*% person$effects)
      at <- slots[[g]]
      means <- table[at, , drop = FALSE] + outer(widths[at], intercept)
      table[at, ] <- core_draw_table(
        means, widths[at], pack(person$omega), person$effects, seeds[g], kernels
      )
    }
    replace(table[fit_slots(data), , drop = FALSE], is.na(data$values), NA)
  }
}
