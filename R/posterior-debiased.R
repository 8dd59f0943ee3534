# Debiased estimates: one Newton step from the posterior mean, which takes out the shrinkage of each
# entry and keeps the prior's help with all the others. vignette("methods") has the formulas.

# The standard errors allow for subjects that differ if there are at least so many.
fewest_clusters <- 5

# A step is divided by the share of an edge's information that the rows show, but by no less than
# this. Below it the step is the noise of the drawn cells, and the interval is wide anyway.
least_share <- 0.02

# A data frame of the `estimate`, `sd`, `lower`, `upper` and `p_value` of a network's edges `at`.
debias_edges <- function(network, at, level) {
  fit <- network$fit
  omega <- unname(unpack(pooled_mean(fit, "mean"), fit$data$names))
  ends <- network$ends(at)
  found <- if (network$name == "between") {
    moments <- between_moments(fit)
    pair_steps(solve(between_covariance(fit, sqrt(diag(moments$scatter)))), moments, ends, 1)
  } else if (network$directed) {
    effect_steps(fit, omega, residual_moments(fit, omega), ends)
  } else if (is_multilevel(fit)) {
    own_pair_steps(fit, omega, ends)
  } else {
    efficiency <- overlap(fit, ends$i, ends$j) * tail_efficiency(fit)
    pair_steps(omega, residual_moments(fit, omega), ends, efficiency)
  }
  errors <- cluster_errors(found, found$subjects)
  se <- pmax(found$se, errors$se)
  df <- ifelse(errors$se > found$se, errors$df, Inf)
  reach <- stats::qt((1 + level) / 2, df) * se
  estimate <- found$back(found$centre)
  table <- data.frame(
    estimate, sd = se * found$slope(estimate), lower = found$back(found$centre - reach),
    upper = found$back(found$centre + reach), p_value = 2 * stats::pt(-abs(found$centre) / se, df)
  )
  table[!network$free[at], ] <- list(0, 0, 0, 0, NA_real_)
  table
}

# Each gives a `centre` and its `se` on a scale where it is normal, the way `back` with its `slope`,
# the `subjects` of its rows, and a function from some rows to the sum of their `influence`.

# With W = E(Omega) and G = W S W / d, the residuals of the pair A = {i, j} on all other variables
# have the covariance W_AA^-1 G_AA W_AA^-1. Its correlation is the estimate. `efficiency`
# multiplies the share of each pair's information that is seen.
pair_steps <- function(omega, moments, ends, efficiency) {
  own <- seq_len(ncol(omega))
  dof <- moments$dof
  if (moments$all_seen && misses_direction(omega, moments$scatter[own, own], dof)) {
    omega <- chol2inv(chol(moments$scatter[own, own]))
    dof <- dof - (length(own) - 2)
  }
  loadings <- t(t(omega) / sqrt(diag(omega)))
  products <- crossprod(loadings, moments$scatter[own, own] %*% loadings)
  rho <- -stats::cov2cor(omega)[cbind(ends$i, ends$j)]
  whole <- pair_moments(products, ends, rho)
  r <- pmax(pmin(whole$both / sqrt(whole$first * whole$second), 1 - 1e-12), 1e-12 - 1)

  u <- if (!is.null(moments$seen)) moments$seen[, own] %*% loadings
  seen <- if (is.null(u)) rep(1, length(own)) else colSums(u^2) / diag(products)
  share <- seen[ends$i] * seen[ends$j] * efficiency
  gain <- 1 / pmax(share, least_share)
  list(
    centre = atanh(rho) + gain * (atanh(r) - atanh(rho)),
    se = 1 / sqrt(pmax((dof - 2) * share, 0.1)),
    back = tanh, slope = function(r) 1 - r^2, subjects = moments$subjects,
    influence = function(rows) {
      part <- pair_moments(crossprod(u[rows, , drop = FALSE]), ends, rho)
      spreads <- part$first / whole$first + part$second / whole$second
      change <- part$both / sqrt(whole$first * whole$second) - r * spreads / 2
      gain * change / (1 - r^2)
    }
  )
}

# Student-t rows tell this share of what normal ones tell of an edge.
tail_efficiency <- function(fit) 1 - 2 / (mean_df(fit) + dimension(fit) + 2)

# One step cannot mend a posterior mean that misses a direction in which the rows barely vary, as a
# sparse prior does in a dense network. The sample's own precision matrix is then used, which gives
# Fisher's intervals. Under a right W the least eigenvalue of W S has the log
# 2 log(a) - TW (1 / sqrt(p) - 1 / sqrt(d))^(1/3) / a, with a = sqrt(d) - sqrt(p) (Ma 2012), where
# the Tracy-Widom variable TW is under 2.02 in 99% of samples.
misses_direction <- function(omega, scatter, dof) {
  p <- ncol(omega)
  if (dof < p + 2) return(FALSE)
  factor <- chol(omega)
  values <- eigen(factor %*% tcrossprod(scatter, factor), TRUE, only.values = TRUE)$values
  if (values[p] < 1e-10 * values[1]) return(FALSE)
  a <- sqrt(dof) - sqrt(p)
  log(values[p]) < 2 * log(a) - 2.02 * (1 / sqrt(p) - 1 / sqrt(dof))^(1 / 3) / a
}

# From the `products` of u = e W diag(W)^(-1/2). The pair's residuals are proportional to
# u_i + rho u_j and u_j + rho u_i.
pair_moments <- function(products, ends, rho) {
  first <- diag(products)[ends$i]
  second <- diag(products)[ends$j]
  both <- products[cbind(ends$i, ends$j)]
  list(
    first = first + 2 * rho * both + rho^2 * second,
    second = second + 2 * rho * both + rho^2 * first,
    both = (1 + rho^2) * both + rho * (first + second)
  )
}

# With v the residual of the lagged value x_k on the others, its effect on variable j moves by
# v' e_j / v' x_k. Those regressions take a ridge where the rows are under twice their width.
effect_steps <- function(fit, omega, moments, ends) {
  p <- ncol(omega)
  own <- seq_len(p)
  gram <- moments$scatter[-own, -own, drop = FALSE]
  width <- ncol(gram)
  ridge <- max(1e-6, (2 * width - moments$dof) / 2 / moments$dof)
  loadings <- solve(gram + diag(ridge * diag(gram), width))
  reach <- gram %*% loadings
  sizes <- colSums(loadings * reach)
  people <- if (is_multilevel(fit)) own_scores(fit, moments) else list(step = 0, variance = 0)
  scores <- people$scores %||% (moments$scatter[-own, own] + demeaning_bias(fit, moments))
  cells <- cbind(ends$i + p * (ends$lag - 1), ends$j)
  k <- cells[, 1]

  v <- moments$seen[, -own, drop = FALSE] %*% loadings
  e <- moments$seen[, own]
  squares <- diag(moments$scatter)[own]
  share <- (colSums(v^2) / sizes)[k] * (colSums(e^2) / squares)[ends$j]
  share <- pmax(share * tail_efficiency(fit), 0.1 / moments$dof)
  unit <- ends$unit / diag(reach)[k]
  gain <- unit / pmax(share, least_share)
  between <- array(people$variance, dim(scores))[cells]
  list(
    centre = ends$unit * (mean_effects(fit) + people$step)[cells] +
      gain * crossprod(loadings, scores)[cells],
    se = sqrt(unit^2 * sizes[k] * squares[ends$j] / moments$dof / share + ends$unit^2 * between),
    back = identity, slope = function(effect) 1, subjects = moments$subjects,
    influence = function(rows) {
      gain * crossprod(v[rows, , drop = FALSE], e[rows, , drop = FALSE])[cells]
    }
  )
}

# A mean that is estimated from T rows takes sum_{s, t} Cov(x_t, e_s) / T out of the sum of x_t e_t'
# (Nickell 1981). This gives that back. The covariance is Psi_(h - l) Sigma for lag l and h = t - s
# rows of one run, where the Psi are the moving-average matrices.
demeaning_bias <- function(fit, moments) {
  if (!fit$settings$center) return(0)
  effects <- mean_effects(fit)
  series <- fit$data$series
  own <- seq_len(ncol(effects))
  earlier <- series$depth[modelled_slots(series)] - series$lags
  shares <- 1 / tabulate(moments$subjects)[moments$subjects]
  state <- matrix(0, nrow(effects), length(own))
  state[own, ] <- moments$scatter[own, own] / moments$dof
  total <- 0
  for (h in seq_len(min(50, max(earlier)))) {
    total <- total + sum(shares[earlier >= h]) * state
    state <- rbind(crossprod(effects, state), state)[seq_len(nrow(effects)), , drop = FALSE]
  }
  total
}

# The standard error from how much the subjects' own influences differ, and its degrees of freedom.
cluster_errors <- function(found, subjects) {
  count <- length(unique(subjects))
  if (count < fewest_clusters) return(list(se = 0, df = Inf))
  total <- found$influence(seq_along(subjects))
  squares <- 0
  for (rows in split(seq_along(subjects), subjects)) {
    squares <- squares + (found$influence(rows) - total * length(rows) / length(subjects))^2
  }
  list(se = sqrt(squares * count / (count - 1)), df = count - 1)
}
