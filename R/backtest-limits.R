# A backtest's limits, which name assets that any one window may lack.

# Checks `limits` against all the assets, and returns them with every vector named.
backtest_limits <- function(limits, long_only, assets) {
  if (!is.list(limits) || is.data.frame(limits) || length(names(limits)) != length(limits)) {
    refuse("limits", "a named list, as in list(upper = 0.1)", limits)
  }
  check_known_arguments(names(limits), names(formals(check_limits))[-1])
  limits$long_only <- check_flag(long_only, "long_only") ||
    check_flag(c(limits$long_only, FALSE)[1], "long_only")
  turnover <- check_at_least(c(limits$max_turnover, Inf)[1], "max_turnover", 0)
  checked <- do.call(check_limits, c(list(assets), replace(limits, "max_turnover", Inf)))
  warn_of_percent_limits(replace(checked, "turnover", turnover))
  by_asset <- intersect(
    c("lower", "upper", "previous", "groups", "benchmark"), names(Filter(length, limits))
  )
  limits[by_asset] <- lapply(checked[by_asset], stats::setNames, assets)
  for (name in intersect(c("group_lower", "group_upper"), names(limits))) {
    given <- as_named_vector(limits[[name]], levels(checked$groups), name)
    limits[[name]] <- if (is.null(names(given))) given else given[names(given) %in% checked$groups]
    if (length(limits[[name]]) == 0) limits[[name]] <- NULL
  }
  replace(limits, "max_turnover", turnover)
}

# The weights among the assets of `covariance`, and whether they had to go `beyond` the turnover.
# A benchmark is spread over the assets that are there. Holdings of any others are sold.
window_weights <- function(covariance, limits, previous = NULL) {
  assets <- colnames(covariance)
  turnover <- if (is.null(previous)) Inf else limits$max_turnover
  for (name in c("lower", "upper", "benchmark")) limits[[name]] <- limits[[name]][assets]
  if (!is.null(limits$benchmark)) {
    if (sum(limits$benchmark) <= 0) abort("limits", "none of the `benchmark` has a full history.")
    limits$benchmark <- proportions(limits$benchmark)
  }
  limits[c("previous", "max_turnover")] <- NULL
  goal <- do.call(check_limits, c(list(assets), limits))
  solve_within <- function(room) minimum_variance(covariance, replace(goal, "turnover", room))
  if (is.infinite(turnover)) return(list(weights = solve_within(Inf), beyond = FALSE))
  goal$previous <- unname(previous[assets])
  room <- turnover - sum(abs(previous[!names(previous) %in% assets]))
  least <- least_distance(goal$previous, goal)
  tryCatch(
    list(weights = solve_within(max(room, least)), beyond = least > room + limit_slack),
    shrinkgraph_limits_error = function(e) {
      # Enough to meet the bounds, and then to shed whatever gross exposure is over.
      enough <- 2 * least + sum(abs(goal$previous)) - goal$gross
      list(weights = solve_within(enough), beyond = TRUE)
    }
  )
}

warn_of_forced_trades <- function(beyond, labels) {
  if (!any(beyond)) return(invisible())
  warn(
    "turnover", "The other limits, or the sale of assets that had stopped trading, took more than ",
    "`max_turnover` on ", enumerate(labels[beyond]), ". There the backtest traded more."
  )
}

# Windows find their assets by name.
distinct_assets <- function(assets) {
  if (anyDuplicated(assets)) {
    repeated <- quoted(unique(assets[duplicated(assets)]))
    warn(
      "duplicate", "`returns` repeats the column names ", enumerate(repeated),
      ", so they are numbered."
    )
  }
  make.unique(assets)
}
