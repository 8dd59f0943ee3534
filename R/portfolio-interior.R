# Mehrotra's predictor-corrector interior-point method, for a problem of segment_problem():
#   minimise (x - target)' Sigma (x - target) / 2, where x adds up each asset's three segments,
#   subject to rows = start + sides' segments, and low <= y <= high for y = (segments, rows).
# A `point` has y, a slack `s` and a multiplier `z` for each finite bound, and the rows' `duals`.

# The solver has converged if the duality gap is this share of the variance, or lost in rounding.
gap_tolerance <- list(relative = 1e-6, absolute = 1e-14)

# Returns the `moves` x, and whether they `converged`.
interior_point <- function(covariance, problem, iterations) {
  p <- ncol(covariance)
  segments <- seq_len(3 * p)
  moves <- function(point) rowSums(matrix(point$y[segments], p))
  bounds <- finite_bounds(problem)
  point <- starting_point(problem, bounds, p)
  for (iteration in seq_len(iterations)) {
    distance <- moves(point) - problem$target
    gradient <- drop(covariance %*% distance)
    objective <- sum(gradient * distance)
    shortfall <- point$y[-segments] - problem$start - drop(point$y[segments] %*% problem$sides)
    gap <- sum(point$s * point$z)
    if (gap < 1e-15 * objective + 1e-34 && max(abs(shortfall)) < 1e-11) break

    curvature <- ifelse(bounds$free, pmax(sum_by_variable(point$z / point$s, bounds), 1e-100), Inf)
    newton <- newton_solver(covariance, problem$sides, curvature, 1e-10 * (objective + gap))
    if (is.null(newton)) break
    descent <- c(problem$sides %*% point$duals - gradient, -point$duals)
    step <- mehrotra_step(point, bounds, function(barrier) newton(descent + barrier, shortfall))
    size <- min(1, 0.99 * step$reach)
    if (!isTRUE(size > 1e-12)) break
    point <- Map(function(now, change) now + size * change, point, step[names(point)])
  }
  allowed <- gap_tolerance$relative * objective + gap_tolerance$absolute
  list(moves = moves(point), converged = isTRUE(sum(point$s * point$z) <= allowed))
}

# Which variables are `free` to move, and for each of their finite bounds, the variable that it is
# `at` and its `side`: 1 for a lower bound and -1 for an upper one.
finite_bounds <- function(problem) {
  free <- problem$high - problem$low > 1e-14
  lower <- which(free & is.finite(problem$low))
  upper <- which(free & is.finite(problem$high))
  list(free = free, at = c(lower, upper), side = rep(c(1, -1), c(length(lower), length(upper))))
}

# From a value for each bound.
sum_by_variable <- function(values, bounds) {
  spread <- function(own) replace(numeric(length(bounds$free)), bounds$at[own], values[own])
  spread(bounds$side > 0) + spread(bounds$side < 0)
}

# As near to zero as a margin from each bound allows, with all products s z equal.
starting_point <- function(problem, bounds, p) {
  rows <- ncol(problem$sides)
  margin <- pmin((problem$high - problem$low) / 2, rep(c(1 / p, 0.5), c(3 * p, rows)))
  y <- pmin(pmax(0, problem$low + margin), problem$high - margin)
  at <- bounds$at
  s <- bounds$side * (y[at] - ifelse(bounds$side > 0, problem$low[at], problem$high[at]))
  list(y = y, s = s, z = 0.1 / p / s, duals = numeric(rows))
}

# The predictor aims at s z = 0. The corrector aims at the mean product times the cube of the share
# of the duality gap that the predictor would leave, less the predictor's second-order term.
# A step's `reach` is the longest that keeps s and z positive.
mehrotra_step <- function(point, bounds, solve_newton) {
  s <- point$s
  z <- point$z
  towards <- function(products) {
    step <- solve_newton(sum_by_variable(bounds$side * products / s, bounds))
    step$s <- bounds$side * step$y[bounds$at]
    step$z <- (products - z * step$s) / s - z
    step$reach <- 1 / max(1e-9, -step$s / s, -step$z / z)
    step
  }
  predictor <- towards(0)
  reach <- min(1, predictor$reach)
  gap <- sum(s * z)
  centring <- (sum((s + reach * predictor$s) * (z + reach * predictor$z)) / gap)^3
  towards(max(centring, 1e-4) * gap / length(s) - reach^2 * predictor$s * predictor$z)
}

# Returns a function that solves Newton's equations for each variable's `descent` and each row's
# primal residual, its `shortfall`; or NULL if they are singular. With H the barrier's diagonal
# Hessian, its `curvature`, an asset's segments share its move in proportion to 1 / H. That leaves
#   (Sigma + diag(1 / sum(1 / H)) + damping) moves = mean descent + mean slopes duals,
# and the duals solve its Schur complement. The `damping` bounds the steps of a cash-like asset.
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
