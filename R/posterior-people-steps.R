# The steps of posterior-debiased.R for a multilevel fit. Pooled rows would favour the people who
# vary most, so these follow the slope of the multilevel likelihood.

# A person who shows a pair in T rows tells as much of the population as T nu / (T + nu) independent
# rows would. With n their sum and W = E(Omega), the step is nu / n sum_g (E(Omega_g) - W). Here
# each person is one row.
own_pair_steps <- function(fit, omega, ends) {
  data <- fit$data
  at <- extra_places(fit, "network_sd")
  nu <- 1 / (pooled_mean(fit, "mean", at)^2 + pooled_sd(fit, "mean", "squares", at)^2)
  cells <- cbind(ends$i, ends$j)
  seen <- !is.na(data$values) & has_all_lags(data)
  n <- 0
  for (own in split(seq_len(data$rows), data$series$subject)) {
    rows <- pmax(crossprod(seen[own, , drop = FALSE])[cells] - 1, 0)
    n <- n + rows * nu / (rows + nu)
  }
  n <- pmax(n, 2.1)

  # The change in each partial correlation, to first order.
  rho <- -stats::cov2cor(omega)[cells]
  changes <- (own_values(fit, "precision") - pack(omega)) / pack(tcrossprod(sqrt(diag(omega))))
  entries <- function(i, j) changes[packed_index(ncol(omega), i, j), , drop = FALSE]
  diagonal <- (entries(ends$i, ends$i) + entries(ends$j, ends$j)) / 2
  influence <- -nu / n * (entries(ends$i, ends$j) + rho * diagonal) / (1 - rho^2)
  list(
    centre = atanh(rho) + rowSums(influence), se = 1 / sqrt(n - 2), back = tanh,
    slope = function(r) 1 - r^2, subjects = seq_len(ncol(influence)),
    influence = function(rows) rowSums(influence[, rows, drop = FALSE])
  )
}

# The chains record the slope U in the effects. The step is U times the estimate's covariance: that
# of the rows, for which U Sigma stands in as `scores`, and the `variance` s^2 / G of a mean over G
# people.
own_scores <- function(fit, moments) {
  own <- seq_len(dimension(fit))
  slopes <- pooled_mean(fit, "latent_mean", part_places(latent_layout(fit), "effect_scores"))
  slopes <- matrix(slopes, ncol = length(own))
  variance <- effect_spreads(fit)^2 / subject_count(fit$data)
  list(
    scores = slopes %*% moments$scatter[own, own] / moments$dof, step = variance * slopes,
    variance = variance
  )
}

# The moments (see posterior-scores.R) of people's means, of which the rows show only a part.
between_moments <- function(fit) {
  units <- people_tables(fit$data, 0)$people$units
  at <- part_places(latent_layout(fit), "between_scatter")
  scatter <- unname(unpack(pooled_mean(fit, "latent_mean", at), fit$data$names)) * tcrossprod(units)
  seen <- scale(own_levels(fit), scale = FALSE)
  list(
    scatter = scatter, seen = seen, dof = nrow(seen) - 1,
    all_seen = all(colSums(seen^2) > 0.9 * diag(scatter))
  )
}
