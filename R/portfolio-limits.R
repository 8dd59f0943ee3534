# Limits on a portfolio: `lower` and `upper` for each asset, and a `turnover` from `previous`.

check_long_only <- function(long_only) {
  if (check_flag(long_only, "long_only")) check_installed("quadprog", "`long_only = TRUE`")
  isTRUE(long_only)
}

check_bounds <- function(x, assets, name, open) {
  sized <- !is.null(names(x)) || length(x) %in% c(1, length(assets))
  if (!is.numeric(x) || anyNA(x) || any(x == -open) || !sized) {
    refuse(name, paste("a number, or one for each of the", length(assets), "assets"), x)
  }
  if (is.null(names(x))) return(rep_len(as.double(x), length(assets)))
  x[setdiff(assets, names(x))] <- open
  as.double(x[match_names(names(x), assets, name)])
}

check_weights <- function(weights, assets, name) {
  if (is.numeric(weights) && !is.null(names(weights))) weights[setdiff(assets, names(weights))] <- 0
  check_per_variable(weights, assets, name)
}

check_limits <- function(assets, long_only = FALSE, lower = -Inf, upper = Inf, previous = NULL,
                         max_turnover = Inf) {
  limits <- list(
    lower = pmax(
      check_bounds(lower, assets, "lower", -Inf), if (check_long_only(long_only)) 0 else -Inf
    ),
    upper = check_bounds(upper, assets, "upper", Inf), turnover = Inf, benchmark = 0
  )
  check_at_least(max_turnover, "max_turnover", 0)
  if (is.finite(max_turnover) && is.null(previous)) {
    abort("`max_turnover` needs `previous`, the weights that are held now.")
  }
  check_bounds_meet(limits, assets, if (long_only) "`lower` (with `long_only`)" else "`lower`")
  if (is.null(previous)) limits else add_turnover(limits, assets, previous, max_turnover)
}

add_turnover <- function(limits, assets, previous, max_turnover) {
  limits$turnover <- max_turnover
  known <- names(previous) %in% assets
  if (is_finite_vector(previous, length(known)) && any(known)) {
    gone <- previous[!known & previous != 0]
    if (length(gone) > 0) {
      inform("The fit lacks ", enumerate(quoted(names(gone))), " of `previous`, so they are sold.")
    }
    limits$turnover <- max_turnover - sum(abs(gone))
    previous <- previous[known]
  }
  limits$previous <- check_weights(previous, assets, "previous")
  check_turnover_meets(limits, max_turnover)
  limits
}

# Limits that are met exactly must not fail by rounding.
limit_slack <- 1e-10

check_bounds_meet <- function(limits, assets, lower) {
  crossed <- limits$lower > limits$upper
  if (any(crossed)) abort(lower, " is above `upper` for ", enumerate(quoted(assets[crossed])), ".")
  if (sum(limits$lower) > 1 + limit_slack) {
    abort(
      lower, " adds up to ", signif(sum(limits$lower), 4), ", but the weights must add up to 1."
    )
  }
  if (sum(limits$upper) < 1 - limit_slack) {
    abort(
      "`upper` adds up to ", signif(sum(limits$upper), 4), ", but the weights must add up to 1."
    )
  }
}

# The least trading brings each weight within its bounds, and then the sum to 1.
check_turnover_meets <- function(limits, allowed) {
  within <- pmin(pmax(limits$previous, limits$lower), limits$upper)
  lacking <- sum(abs(within - limits$previous)) + abs(1 - sum(within)) - limits$turnover
  if (lacking > limit_slack) {
    abort(
      "`max_turnover` is ", allowed, ", but it takes ", signif(allowed + lacking, 4), " to bring ",
      "`previous` within `lower` and `upper` and to a sum of 1. Raise it, or loosen the bounds."
    )
  }
}

meets_limits <- function(weights, limits) {
  all(weights >= limits$lower & weights <= limits$upper) &&
    sum(abs(weights - limits$previous)) <= limits$turnover
}

# The variables are the weights over `unit`, and then, under a limit on turnover, a bound on the
# size of each trade. quadprog needs every variable in the objective, so those get a negligible
# term.
limited_minimum <- function(correlation, unit, limits) {
  check_installed("quadprog", "A limit on the weights")
  p <- length(unit)
  rows <- diag(unit, p)
  low <- is.finite(limits$lower)
  high <- is.finite(limits$upper)
  sides <- cbind(unit, rows[, low], -rows[, high])
  bounds <- c(1, limits$lower[low], -limits$upper[high])
  objective <- correlation
  if (is.finite(limits$turnover)) {
    sides <- rbind(
      cbind(sides, -rows, rows, 0), cbind(matrix(0, p, ncol(sides)), diag(p), diag(p), -1)
    )
    bounds <- c(bounds, -limits$previous, limits$previous, -limits$turnover - 2 * p * limit_slack)
    objective <- diag(1e-7 * min(unit)^2, 2 * p)
    objective[seq_len(p), seq_len(p)] <- correlation
  }
  slack <- c(0, rep(limit_slack, length(bounds) - 1))
  solved <- tryCatch(
    quadprog::solve.QP(objective, numeric(nrow(objective)), sides, bounds - slack, meq = 1),
    error = function(e) {
      abort("`lower`, `upper` and `max_turnover` leave too little room to solve for. Loosen one.")
    }
  )
  weights <- solved$solution[seq_len(p)] * unit
  # A weight that rests on a bound, or is not traded, is exactly there.
  resting <- logical(p)
  for (place in Filter(length, limits[c("previous", "lower", "upper")])) {
    near <- abs(weights - place) < 100 * limit_slack
    weights[near] <- place[near]
    resting <- resting | near
  }
  free <- which(!resting)
  replace(weights, free, weights[free] + (1 - sum(weights)) / length(free))
}
