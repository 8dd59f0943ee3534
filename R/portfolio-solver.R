# The weights of least variance, or of least tracking error, within limits (see portfolio-limits.R).
#
# Turnover and gross exposure are linear in a weight between its kinks, at `previous` and at 0. So
# each weight is a base plus up to three bounded segments, and every limit on a sum is a bounded
# "row" that is linear in those. portfolio-interior.R solves that. Each of its steps
# comes down to one Cholesky factor of p x p, so neither the number of limits nor the assets' scales
# matter much.

# The limits are known to be feasible (see portfolio-feasible.R), so any failure is the solver's.
minimum_variance <- function(covariance, limits, iterations = 200) {
  unit <- unname(sqrt(min(diag(covariance)) / diag(covariance)))
  exposure <- solve(stats::cov2cor(covariance), unit) * unit
  weights <- unname(limits$benchmark + (1 - sum(limits$benchmark)) * exposure / sum(exposure))
  if (violation(weights, limits) < 1e-12) return(weights)
  problem <- segment_problem(limits)
  found <- interior_point(unname(covariance) / max(diag(covariance)), problem, iterations)
  weights <- settle_weights(problem$base + found$moves, limits)
  if (!isTRUE(violation(weights, limits) < 50 * limit_slack)) {
    abort(
      "solver", "The limits can be met, but the solver found no weights that do. Loosen any that ",
      "leave no room, or leave out an asset that nearly repeats others."
    )
  }
  if (!found$converged) {
    warn("solver", "The solver did not converge. Its weights meet the limits, but may not be best.")
  }
  weights
}

# The variables are the three columns of segments and then the rows' values, each from `low` to
# `high`. `sides` has each row's slope in each segment, and `start` its value at the `base`.
segment_problem <- function(limits) {
  p <- length(limits$lower)
  centres <- Filter(length, list(
    if (is.finite(limits$turnover)) limits$previous, if (is.finite(limits$gross)) numeric(p)
  ))
  within <- function(x) pmin(pmax(x, limits$lower), limits$upper)
  base <- within(if (length(centres) > 0) do.call(pmin, centres) else 0)
  kink <- if (length(centres) > 0) within(do.call(pmax, centres)) else limits$upper
  low <- c(limits$lower - base, numeric(2 * p))
  high <- c(numeric(p), kink - base, limits$upper - kink)
  if (length(centres) == 0) high <- c(limits$upper - base, numeric(2 * p))
  bound <- is.finite(limits$group_lower) | is.finite(limits$group_upper)
  members <- cbind(1, outer(as.integer(limits$groups), which(bound), `==`))
  if (!any(bound)) members <- matrix(1, p)
  middles <- c(base - 1, if (length(centres) > 0) c((base + kink) / 2, kink + 1))
  slopes <- vapply(centres, function(centre) sign(middles - centre), numeric(3 * p))
  most <- Filter(is.finite, c(limits$turnover, limits$gross))
  list(
    base = base, target = limits$benchmark - base,
    sides = cbind(members[rep(seq_len(p), 3), , drop = FALSE], slopes),
    start = c(base %*% members, vapply(centres, function(centre) sum(abs(base - centre)), 1)),
    low = c(low, 1, limits$group_lower[bound] - limit_slack, -Inf + most),
    high = c(high, 1, limits$group_upper[bound] + limit_slack, most + limit_slack)
  )
}

# A weight that rests on a bound, is not traded or is not held is exactly there.
settle_weights <- function(weights, limits) {
  resting <- logical(length(weights))
  places <- list(
    if (is.finite(limits$gross)) numeric(length(weights)),
    limits$previous, limits$lower, limits$upper
  )
  for (place in Filter(length, places)) {
    near <- which(abs(weights - place) < 2 * limit_slack)
    weights[near] <- place[near]
    resting[near] <- TRUE
  }
  replace(weights, !resting, weights[!resting] + (1 - sum(weights)) / sum(!resting))
}
