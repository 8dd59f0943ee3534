# Limits on a portfolio: `lower` and `upper` for each asset, `group_lower` and `group_upper` for
# each level of the factor `groups`, a `turnover` from `previous`, and a `gross` exposure. Risk is
# measured from the `benchmark`, which is 0 if there is none.

# A bound for each of the `wanted` assets or groups. Any other name must be among the `known`.
check_bounds <- function(x, wanted, name, open, known = wanted, what = "assets") {
  x <- as_named_vector(x, known, name)
  sized <- !is.null(names(x)) || length(x) == 1 || (length(x) == length(wanted) && what == "assets")
  if (!is.numeric(x) || anyNA(x) || any(x == -open) || !sized) {
    each <- if (what == "assets") paste("one for each of the", length(wanted)) else "named by"
    refuse(name, paste("a number, or", each, what), x)
  }
  if (is.null(names(x))) return(rep_len(as.double(x), length(wanted)))
  x[setdiff(known, names(x))] <- open
  x <- as.double(x[match_names(names(x), known, name)])
  if (identical(known, wanted)) x else x[match(wanted, known)]
}

# `factors` is as for check_positions(). The other arguments are those of portfolio_weights().
check_limits <- function(assets, long_only = FALSE, lower = -Inf, upper = Inf, previous = NULL,
                         max_turnover = Inf, groups = NULL, group_lower = -Inf, group_upper = Inf,
                         benchmark = NULL, max_gross = Inf, factors = NULL) {
  least <- if (check_flag(long_only, "long_only")) 0 else -Inf
  limits <- list(
    lower = pmax(check_bounds(lower, assets, "lower", -Inf), least),
    upper = check_bounds(upper, assets, "upper", Inf),
    turnover = check_at_least(max_turnover, "max_turnover", 0),
    gross = check_at_least(max_gross, "max_gross", 1),
    benchmark = check_benchmark(benchmark, assets, factors)
  )
  if (is.finite(max_turnover) && is.null(previous)) {
    abort("argument", "`max_turnover` needs `previous`, the weights that are held now.")
  }
  limits <- c(limits, check_group_limits(groups, group_lower, group_upper, assets))
  check_bounds_meet(limits, assets, if (long_only) "`lower` (with `long_only`)" else "`lower`")
  if (!is.null(previous)) limits <- add_previous(limits, assets, previous)
  check_distances_meet(limits, max_turnover)
  limits
}

check_group_limits <- function(groups, lower, upper, assets) {
  if (is.null(groups)) {
    if (!identical(c(lower, upper), c(-Inf, Inf))) {
      abort("argument", "`group_lower` and `group_upper` need `groups`, the group of each asset.")
    }
    return(list(groups = factor(character(length(assets))), group_lower = -Inf, group_upper = Inf))
  }
  own <- check_variable_groups(groups, assets)
  known <- union(levels(own), levels(as.factor(as_labels(groups, assets))))
  lower <- as_named_vector(lower, known, "group_lower")
  upper <- as_named_vector(upper, known, "group_upper")
  limits <- list(
    groups = own,
    group_lower = check_bounds(lower, levels(own), "group_lower", -Inf, known, "group"),
    group_upper = check_bounds(upper, levels(own), "group_upper", Inf, known, "group")
  )
  empty <- setdiff(c(names(lower)[lower > 0], names(upper)[upper < 0]), levels(own))
  if (length(empty) > 0) {
    abort(
      "limits", "`group_lower` or `group_upper` needs a position in ", enumerate(quoted(empty)),
      ", but none of the assets is in it."
    )
  }
  limits
}

# Holdings that are not among the `assets` are `sold`, and cash is there to be spent.
add_previous <- function(limits, assets, previous) {
  previous <- read_positions(previous, assets, "previous")
  known <- names(previous) %in% assets | is_cash(names(previous))
  others <- if (any(known)) unique(names(previous)[!known])
  if (length(others) > 0 && is.numeric(previous)) check_amounts(previous, "previous")
  held <- check_positions(previous, c(assets, others), "previous")
  if (held$money && held$value <= 1e-8 * held$worth$gross) {
    abort(
      "units", "`previous` is money with a net value of ", format_amount(held$value, TRUE),
      ", so it gives no fractions of a portfolio. Add its `cash`, or give it as fractions with ",
      "as_positions()."
    )
  }
  weights <- if (held$money) held$weights / held$value else held$weights
  sold <- stats::setNames(weights[-seq_along(assets)], others)
  limits$sold <- sold[sold != 0]
  if (length(limits$sold) > 0) {
    inform(
      "left_out", "The fit lacks ", enumerate(quoted(names(limits$sold))),
      " of `previous`, so they are sold."
    )
  }
  limits$turnover <- limits$turnover - sum(abs(sold))
  limits$previous <- weights[seq_along(assets)]
  limits
}

# A limit that no ordinary portfolio reaches, but that would bind as a percentage. Without short
# positions no weight passes 1 and no turnover 2; with them, twice that is still ordinary.
warn_of_percent_limits <- function(limits) {
  short <- any(limits$lower < 0)
  reach <- c(lower = 1, upper = 1, group_lower = 1, group_upper = 1, turnover = 2) * (1 + short)
  reach[["gross"]] <- 20
  idle <- vapply(names(reach), FUN.VALUE = TRUE, function(name) {
    any(abs(limits[[name]]) > reach[[name]] & abs(limits[[name]]) <= 100 * reach[[name]])
  })
  if (!any(idle)) return(invisible())
  arguments <- sub("^(turnover|gross)", "max_\\1", names(reach)[idle])
  warn(
    "units", "Too large to bind: ", enumerate(quoted(arguments)), ". Limits are fractions of the ",
    "portfolio, so give 0.2 for 20%."
  )
}
