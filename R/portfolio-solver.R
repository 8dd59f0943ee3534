# The weights of least variance, or of least tracking error, within limits (see portfolio-limits.R).
#
# Turnover and gross exposure are linear in a weight between its kinks, at `previous` and at 0. So
# each weight is a base plus up to three bounded segments, and every limit on a sum is a bounded
# "row" that is linear in those. Mehrotra's interior-point method solves that. Each of its steps
# comes down to one Cholesky factor of p x p, so neither the number of limits nor the assets' scales
# matter much.

# The limits are known to be feasible (see portfolio-feasible.R), so any failure is the solver's.
minimum_variance <- function(covariance, limits, iterations = 200) {
  unit <- unname(sqrt(min(diag(covariance)) / diag(covariance)))
  exposure <- solve(stats::cov2cor(covariance), unit) * unit
  weights <- unname(limits$benchmark + (1 - sum(limits$benchmark)) * exposure / sum(exposure))
  if (breach(weights, limits) < 1e-12) return(weights)
  problem <- segment_problem(limits)
  found <- interior_point(unname(covariance) / max(diag(covariance)), problem, iterations)
  weights <- settle_weights(problem$base + found$moves, limits)
  if (!isTRUE(breach(weights, limits) < 50 * limit_slack)) {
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

# The solver has converged if the duality gap is this share of the variance, or lost in rounding.
gap_tolerance <- list(relative = 1e-6, absolute = 1e-14)

# The variables are the three columns of segments and then the rows' values, each from `low` to
# `high`. `sides` has each row's slope in each segment, and `start` its value at the `base`.
segment_problem <- function(limits) {
  p <- length(limits$lower)
  centres <- Filter(length, list(
    if (is.finite(limits$turnover)) limits$previous, if (is.finite(limits$gross)) numeric(p)
  ))
  within <- function(x) pmin(pmax(x, limits$lower), limits$upper)
  base <- within(if (length(centres) > 0) do.call(pmin, centres) else 0)
  bend <- if (length(centres) > 0) within(do.call(pmax, centres)) else limits$upper
  low <- c(limits$lower - base, numeric(2 * p))
  high <- c(numeric(p), bend - base, limits$upper - bend)
  if (length(centres) == 0) high <- c(limits$upper - base, numeric(2 * p))
  bound <- is.finite(limits$group_lower) | is.finite(limits$group_upper)
  members <- cbind(1, outer(as.integer(limits$groups), which(bound), `==`))
  if (!any(bound)) members <- matrix(1, p)
  middles <- c(base - 1, if (length(centres) > 0) c((base + bend) / 2, bend + 1))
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

# Returns the `moves`, each the sum of an asset's segments, and whether they `converged`. Each
# finite bound has a slack `s` and a multiplier `z`, and each row has one of the `duals`.
interior_point <- function(covariance, problem, iterations) {
  p <- ncol(covariance)
  segments <- seq_len(3 * p)
  free <- problem$high - problem$low > 1e-14
  at <- c(which(free & is.finite(problem$low)), which(free & is.finite(problem$high)))
  side <- rep(c(1, -1), c(sum(free & is.finite(problem$low)), sum(free & is.finite(problem$high))))
  gather <- function(x, lower = side > 0, total = numeric(length(free))) {
    replace(total, at[lower], x[lower]) + replace(total, at[!lower], x[!lower])
  }
  margin <- pmin(
    (problem$high - problem$low) / 2, rep(c(1 / p, 0.5), c(3 * p, length(free) - 3 * p))
  )
  y <- pmin(pmax(0, problem$low + margin), problem$high - margin)
  s <- side * (y[at] - ifelse(side > 0, problem$low[at], problem$high[at]))
  z <- 0.1 / p / s
  duals <- numeric(ncol(problem$sides))
  for (iteration in seq_len(iterations)) {
    moved <- rowSums(matrix(y[segments], p))
    gradient <- drop(covariance %*% (moved - problem$target))
    objective <- sum(gradient * (moved - problem$target))
    shortfall <- y[-segments] - problem$start - drop(y[segments] %*% problem$sides)
    gap <- sum(s * z)
    if (gap < 1e-15 * objective + 1e-34 && max(abs(shortfall)) < 1e-11) break
    curvature <- ifelse(free, pmax(gather(z / s), 1e-100), Inf)
    newton <- newton_solver(covariance, problem$sides, curvature, 1e-10 * (objective + gap))
    if (is.null(newton)) break
    descent <- c(problem$sides %*% duals - gradient, -duals)
    direction <- function(aim) {
      step <- newton(descent + gather(side * aim / s), shortfall)
      step$s <- side * step$y[at]
      step$z <- (aim - z * step$s) / s - z
      step$reach <- 1 / max(1e-9, -step$s / s, -step$z / z)
      step
    }
    trial <- direction(0)
    reach <- min(1, trial$reach)
    centring <- (sum((s + reach * trial$s) * (z + reach * trial$z)) / gap)^3
    step <- direction(max(centring, 1e-4) * gap / length(s) - reach^2 * trial$s * trial$z)
    size <- min(1, 0.99 * step$reach)
    if (!isTRUE(size > 1e-12)) break
    y <- y + size * step$y
    s <- s + size * step$s
    z <- z + size * step$z
    duals <- duals + size * step$duals
  }
  allowed <- gap_tolerance$relative * objective + gap_tolerance$absolute
  list(moves = rowSums(matrix(y[segments], p)), converged = isTRUE(sum(s * z) <= allowed))
}

# Returns a function that solves Newton's equations for each variable's `descent` and each row's
# `shortfall`, or NULL if they are singular. An asset's segments share its move inversely to the
# barrier's `curvature`. The `damping` bounds the steps of an asset as calm as cash.
newton_solver <- function(covariance, sides, curvature, damping) {
  p <- ncol(covariance)
  segments <- seq_len(3 * p)
  asset <- rep(seq_len(p), 3)
  inverse <- 1 / curvature[segments]
  total <- pmax(rowSums(matrix(inverse, p)), 1e-200)
  shares <- inverse / total[asset]
  flattest <- seq_len(p) + p * (max.col(matrix(inverse, p), "first") - 1)
  # Measured from the flattest segment, whose own large `inverse` would magnify rounding.
  about_mean <- function(x) {
    apart <- x - x[flattest[asset], , drop = FALSE]
    shift <- rowsum(shares * apart, asset)
    list(mean = x[flattest, , drop = FALSE] + shift, rest = apart - shift[asset, , drop = FALSE])
  }
  factorise <- function(x) tryCatch(chol(x), error = function(e) NULL)
  slopes <- about_mean(sides)
  diag(covariance) <- diag(covariance) + 1 / total + damping
  root <- factorise(covariance)
  if (is.null(root)) return(NULL)
  half <- backsolve(root, slopes$mean, transpose = TRUE)
  rows <- crossprod(half) + crossprod(slopes$rest * sqrt(inverse))
  diag(rows) <- diag(rows) * (1 + 1e-14) + 1 / curvature[-segments]
  rows <- factorise(rows)
  if (is.null(rows)) return(NULL)
  function(descent, shortfall) {
    own <- about_mean(matrix(descent[segments]))
    lifted <- backsolve(root, own$mean, transpose = TRUE)
    needed <- shortfall + descent[-segments] / curvature[-segments] - crossprod(half, lifted) -
      crossprod(slopes$rest, inverse * own$rest)
    duals <- drop(backsolve(rows, backsolve(rows, needed, transpose = TRUE)))
    moves <- backsolve(root, lifted + half %*% duals)
    y <- shares * moves[asset] + inverse * drop(own$rest + slopes$rest %*% duals)
    list(y = c(y, (descent[-segments] - duals) / curvature[-segments]), duals = duals)
  }
}

# A weight that rests on a bound, is not traded or is not held is exactly there.
settle_weights <- function(weights, limits) {
  resting <- logical(length(weights))
  places <- list(
    if (is.finite(limits$gross)) 0 * weights, limits$previous, limits$lower, limits$upper
  )
  for (place in Filter(length, places)) {
    near <- which(abs(weights - place) < 2 * limit_slack)
    weights[near] <- place[near]
    resting[near] <- TRUE
  }
  replace(weights, !resting, weights[!resting] + (1 - sum(weights)) / sum(!resting))
}
