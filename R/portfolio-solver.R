# The weights of least variance, or of least tracking error, within limits (see portfolio-limits.R).
#
# Turnover and gross exposure are linear in a weight between its kinks, at `previous` and at 0. So
# each weight is a base plus up to three bounded segments, and every limit on a sum is a bounded
# "row" that is linear in those. Mehrotra's interior-point method solves that. Each of its steps
# comes down to one Cholesky factor of p x p, so neither the number of limits nor the assets' scales
# matter much.

minimum_variance <- function(covariance, limits) {
  unit <- unname(sqrt(min(diag(covariance)) / diag(covariance)))
  exposure <- solve(stats::cov2cor(covariance), unit) * unit
  weights <- unname(limits$benchmark + (1 - sum(limits$benchmark)) * exposure / sum(exposure))
  if (breach(weights, limits) < 1e-12) return(weights)
  problem <- segment_problem(limits)
  found <- interior_point(unname(covariance) / max(diag(covariance)), problem)
  weights <- settle_weights(problem$base + found, limits)
  if (!isTRUE(breach(weights, limits) < 50 * limit_slack)) refuse_limits(limits)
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

# Returns the sum of each asset's segments. Each finite bound has a slack `s` and a multiplier `z`.
interior_point <- function(covariance, problem) {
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
  prices <- numeric(ncol(problem$sides))
  for (iteration in 1:200) {
    moved <- rowSums(matrix(y[segments], p))
    gradient <- drop(covariance %*% (moved - problem$target))
    objective <- sum(gradient * (moved - problem$target))
    shortfall <- y[-segments] - problem$start - drop(y[segments] %*% problem$sides)
    gap <- sum(s * z)
    if (gap < 1e-15 * objective + 1e-34 && max(abs(shortfall)) < 1e-11) break
    stiffness <- ifelse(free, pmax(gather(z / s), 1e-100), Inf)
    newton <- newton_solver(covariance, problem$sides, stiffness, 1e-10 * (objective + gap))
    if (is.null(newton)) break
    pull <- c(problem$sides %*% prices - gradient, -prices)
    direction <- function(aim) {
      step <- newton(pull + gather(side * aim / s), shortfall)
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
    prices <- prices + size * step$prices
  }
  rowSums(matrix(y[segments], p))
}

# Returns a function that solves Newton's equations for a `pull` on each variable and a `shortfall`
# of each row, or NULL if they are singular. An asset's segments act as springs in series, which
# share its move by their `give`. The `damping` bounds the steps of an asset as calm as cash.
newton_solver <- function(covariance, sides, stiffness, damping) {
  p <- ncol(covariance)
  segments <- seq_len(3 * p)
  asset <- rep(seq_len(p), 3)
  give <- 1 / stiffness[segments]
  total <- pmax(rowSums(matrix(give, p)), 1e-200)
  shares <- give / total[asset]
  softest <- seq_len(p) + p * (max.col(matrix(give, p), "first") - 1)
  # Measured from the softest segment, whose own large `give` would magnify rounding.
  about_mean <- function(x) {
    apart <- x - x[softest[asset], , drop = FALSE]
    shift <- rowsum(shares * apart, asset)
    list(mean = x[softest, , drop = FALSE] + shift, rest = apart - shift[asset, , drop = FALSE])
  }
  factorise <- function(x) tryCatch(chol(x), error = function(e) NULL)
  slopes <- about_mean(sides)
  diag(covariance) <- diag(covariance) + 1 / total + damping
  root <- factorise(covariance)
  if (is.null(root)) return(NULL)
  half <- backsolve(root, slopes$mean, transpose = TRUE)
  rows <- crossprod(half) + crossprod(slopes$rest * sqrt(give))
  diag(rows) <- diag(rows) * (1 + 1e-14) + 1 / stiffness[-segments]
  rows <- factorise(rows)
  if (is.null(rows)) return(NULL)
  function(pull, shortfall) {
    own <- about_mean(matrix(pull[segments]))
    lifted <- backsolve(root, own$mean, transpose = TRUE)
    needed <- shortfall + pull[-segments] / stiffness[-segments] - crossprod(half, lifted) -
      crossprod(slopes$rest, give * own$rest)
    prices <- drop(backsolve(rows, backsolve(rows, needed, transpose = TRUE)))
    moves <- backsolve(root, lifted + half %*% prices)
    y <- shares * moves[asset] + give * drop(own$rest + slopes$rest %*% prices)
    list(y = c(y, (pull[-segments] - prices) / stiffness[-segments]), prices = prices)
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
