# A backtest's limits, which name assets that any one window may lack.

# Checks `limits` against all the assets, and returns them with every vector named. A
# benchmark's weight on the `market` becomes `market_weight`.
backtest_limits <- function(limits, long_only, assets, market = NULL) {
  if (!is.list(limits) || is.data.frame(limits) || length(names(limits)) != length(limits)) {
    refuse("limits", "a named list, as in list(upper = 0.1)", limits)
  }
  check_known_arguments(names(limits), setdiff(names(formals(check_limits))[-1], "factors"))
  limits$long_only <- check_flag(long_only, "long_only") ||
    check_flag(limits$long_only %||% FALSE, "long_only")
  turnover <- check_at_least(limits$max_turnover %||% Inf, "max_turnover", 0)
  known <- list(assets, factors = if (!is.null(market)) structure(market, market = market))
  checked <- do.call(check_limits, c(known, replace(limits, "max_turnover", Inf)))
  warn_of_percent_limits(replace(checked, "turnover", turnover))
  by_asset <- intersect(
    c("lower", "upper", "previous", "groups", "benchmark"), names(Filter(length, limits))
  )
  limits[by_asset] <- lapply(checked[by_asset], function(x) {
    stats::setNames(x[seq_along(assets)], assets)
  })
  if (length(checked$benchmark) > length(assets)) limits$market_weight <- rev(checked$benchmark)[1]
  limits$previous <- c(limits$previous, checked$sold)
  for (name in intersect(c("group_lower", "group_upper"), names(limits))) {
    given <- as_named_vector(limits[[name]], levels(checked$groups), name)
    limits[[name]] <- if (is.null(names(given))) given else given[names(given) %in% checked$groups]
    if (length(limits[[name]]) == 0) limits[[name]] <- NULL
  }
  replace(limits, "max_turnover", turnover)
}

# The weights among the assets of `covariance`, and whether they had to go `beyond` the turnover.
# Holdings of any others are sold. `tracker` are the weights that stand for a market.
window_weights <- function(covariance, limits, previous = NULL, tracker = NULL) {
  assets <- colnames(covariance)
  turnover <- if (is.null(previous)) Inf else limits$max_turnover
  benchmark <- limits$benchmark
  tracked <- if (is.null(tracker)) 0 else limits$market_weight * tracker
  for (name in c("lower", "upper")) limits[[name]] <- limits[[name]][assets]
  limits[c("previous", "max_turnover", "benchmark", "market_weight")] <- NULL
  goal <- do.call(check_limits, c(list(assets), limits))
  if (!is.null(benchmark)) goal$benchmark <- spread_benchmark(benchmark, assets)[assets] + tracked
  solve_within <- function(room) minimum_variance(covariance, replace(goal, "turnover", room))
  if (is.infinite(turnover)) return(list(weights = solve_within(Inf), beyond = FALSE))
  goal$previous <- unname(previous[assets])
  room <- turnover - sum(abs(previous[!names(previous) %in% assets]))
  least <- least_turnover(goal)
  list(weights = solve_within(max(room, least)), beyond = least > room + limit_slack)
}

# A benchmark's assets, with their whole weight spread over those that are `there`.
spread_benchmark <- function(benchmark, there) {
  kept <- benchmark * names(benchmark) %in% there
  if (all(kept == benchmark)) return(kept)
  if (sum(kept) <= 0) abort("limits", "none of the `benchmark` has a full history.")
  kept * sum(benchmark) / sum(kept)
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
