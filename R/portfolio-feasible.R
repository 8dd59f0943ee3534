# Whether limits (see portfolio-limits.R) can be met, and which of them stand in the way.

# Limits that are met exactly must not fail by rounding.
limit_slack <- 1e-10

group_sums <- function(weights, limits) vapply(split(weights, limits$groups), sum, 1)

# The largest violation of any limit by these weights.
violation <- function(weights, limits) {
  sums <- group_sums(weights, limits)
  max(
    abs(sum(weights) - 1), limits$lower - weights, weights - limits$upper,
    limits$group_lower - sums, sums - limits$group_upper,
    sum(abs(weights - limits$previous)) - limits$turnover, sum(abs(weights)) - limits$gross
  )
}

# `lower` is how to name the lower bounds.
check_bounds_meet <- function(limits, assets, lower) {
  check_order_of <- function(low, high, names, labels, slack = limit_slack) {
    crossed <- low > high + slack
    if (any(crossed)) {
      abort(
        "limits", names[1], " is above ", names[2], " for ", enumerate(quoted(labels[crossed])), "."
      )
    }
  }
  check_total <- function(total, sign, name) {
    if (sign * (total - 1) > limit_slack) {
      abort("limits", name, " adds up to ", signif(total, 4), ", but the weights must add up to 1.")
    }
  }
  check_order_of(limits$lower, limits$upper, c(lower, "`upper`"), assets, 0)
  check_total(sum(limits$lower), 1, lower)
  check_total(sum(limits$upper), -1, "`upper`")
  groups <- levels(limits$groups)
  least <- group_sums(limits$lower, limits)
  most <- group_sums(limits$upper, limits)
  names <- c("`group_lower`", "`group_upper`")
  check_order_of(limits$group_lower, limits$group_upper, names, groups, 0)
  check_order_of(limits$group_lower, most, c(names[1], "the sum of `upper`"), groups)
  check_order_of(least, limits$group_upper, c(paste("The sum of", lower), names[2]), groups)
  with <- function(name, other, binds) if (any(binds)) paste(name, "with", other) else name
  check_total(
    sum(pmax(least, limits$group_lower)), 1, with(names[1], lower, least > limits$group_lower)
  )
  check_total(
    sum(pmin(most, limits$group_upper)), -1, with(names[2], "`upper`", most < limits$group_upper)
  )
}

# The least trading from any weights between `low` and `high` brings each within its bounds, then
# each group's sum, and then the whole sum to 1. No step undoes an earlier one.
least_distance <- function(low, limits, high = low) {
  apart <- function(low, high, lower, upper) sum(pmax(0, lower - high, low - upper))
  sums <- function(x) group_sums(pmin(pmax(x, limits$lower), limits$upper), limits)
  total <- function(x) sum(pmin(pmax(sums(x), limits$group_lower), limits$group_upper))
  apart(low, high, limits$lower, limits$upper) +
    apart(sums(low), sums(high), limits$group_lower, limits$group_upper) +
    apart(total(low), total(high), 1, 1)
}

# The least turnover that meets all the other limits. |w - v| + |w| is |v| and twice the distance of
# w from the range between 0 and v, which bounds turnover and gross exposure together.
least_turnover <- function(limits) {
  previous <- limits$previous
  both <- sum(abs(previous)) + 2 * least_distance(pmin(previous, 0), limits, pmax(previous, 0))
  max(least_distance(previous, limits), both - limits$gross)
}

check_distances_meet <- function(limits, max_turnover) {
  bounds <- toString(setdiff(limits_in_force(limits), c("`max_turnover`", "`max_gross`")))
  least <- least_distance(numeric(length(limits$lower)), limits)
  if (least > limits$gross + limit_slack) {
    abort(
      "limits", "`max_gross` is ", limits$gross, ", but it takes ", signif(least, 4), " to meet ",
      bounds, ". Raise it, or loosen those."
    )
  }
  if (is.null(limits$previous)) return(invisible())
  lacking <- least_distance(limits$previous, limits) - limits$turnover
  if (lacking > limit_slack) {
    abort(
      "limits", "`max_turnover` is ", signif(max_turnover, 4), ", but it takes ",
      signif(max_turnover + lacking, 4), " to bring `previous` ",
      if (nzchar(bounds)) paste("within", bounds, "and "),
      "to a sum of 1. Raise it, or loosen the bounds."
    )
  }
  if (least_turnover(limits) > limits$turnover + limit_slack) refuse_limits(limits)
}

limits_in_force <- function(limits) {
  fields <- c(
    lower = "lower", upper = "upper", group_lower = "group_lower", group_upper = "group_upper",
    max_turnover = "turnover", max_gross = "gross"
  )
  quoted(names(fields)[vapply(limits[fields], function(x) any(is.finite(x)), TRUE)])
}

# Turnover and gross exposure may each be within reach, but not both.
refuse_limits <- function(limits) {
  abort(
    "limits", "No weights meet ", toString(limits_in_force(limits)),
    " together. Loosen one of them."
  )
}
