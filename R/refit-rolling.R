#' How the network changes over time
#'
#' Fits each of a series of windows, and follows some statistics of its network through them.
#'
#' | statistic | is, in each draw |
#' |---|---|
#' | `strength` | the sum of the sizes of all partial correlations |
#' | `edges` | the number that are larger than the fit's `edge_size` |
#' | `within_groups` | the share of the strength that lies within `groups` |
#'
#' @section Rolling windows:
#' The last window ends at the last row. [fit_ggm()] runs two short chains on each, unless `...`
#' says otherwise. If those disagree on the first statistic (R-hat above 1.1), they go on for 2,000
#' more sweeps. The windows run on `cores` threads, or on your [future::plan()] if you have set one,
#' with the same result.
#'
#' A series that does not move in a window, or has too few values there, is left out of that window.
#' A window that cannot be fitted is left out of the result. Both draw a warning. Windows that
#' overlap share rows, so their intervals do not test a change.
#'
#' @param x For `rolling_network()`, a table of one series, as for `model`. For the methods, a
#'   result.
#' @param window Whole number of rows in each fit.
#' @param step Whole number of rows from one window to the next.
#' @param ... For `rolling_network()`, named arguments of `model`, such as `prior`, `market`,
#'   `seed`, `cores` and `progress`. The prior is [prior_auto()] unless you give one. Otherwise
#'   unused.
#' @param model [fit_ggm()], [fit_stocks()], or a function of your own from a window's matrix to a
#'   `ggm_fit`.
#' @param groups `NULL`, or the group of each variable, as in [plot.ggm_fit()]. To tell the prior of
#'   them too, give `prior = prior_informed(groups)`.
#' @param statistic `NULL`, or a function from one draw's named matrix of partial correlations to a
#'   named numeric vector, as in [posterior_apply()].
#' @param level Number: the intervals' coverage.
#' @return A data frame of class `ggm_rolling_network`, with each window's `end` (its last date, or
#'   else row) and `statistic`, the posterior mean `estimate`, and its `lower` and `upper` limits.
#' @seealso [rolling_connectedness()], `vignette("stocks")`
#' @concept time-varying network
#' @concept moving window
#' @examples
#' returns <- as_returns(sp500_daily[c(1, seq(4, 62, by = 4))])
#' found <- rolling_network(returns, 125, groups = sp500_sectors, seed = 1)
#' head(found)
#' plot(found)
#' @order 1
#' @export
rolling_network <- function(x, window, step = window, ..., model = fit_ggm, groups = NULL,
                            statistic = NULL, level = 0.9) {
  if (!is.null(statistic) && !is.function(statistic)) {
    refuse("statistic", "a function of a matrix", statistic)
  }
  roll <- network_roll(x, model, list(window = window, step = step, level = level), ...)
  roll$groups <- if (!is.null(groups)) network_groups(groups, roll$data$names)
  roll[c("statistic", "measure")] <- list(statistic, measure_network)
  found <- run_roll(roll, c(roll$user, statistic))$statistics
  structure(found, level = roll$level, class = c("ggm_rolling_network", "data.frame"))
}

network_roll <- function(x, model, terms, ...) {
  check_model(model, ...)
  arguments <- list(...)
  stocks <- identical(model, fit_stocks)
  user <- if (!stocks && !identical(model, fit_ggm)) model
  own <- list(prior = prior_auto(), chains = 2, warmup = 200, iter = 500)
  reading <- if (stocks) c("market", "date", "date_order")
  fitting <- arguments[!names(arguments) %in% reading]
  if (!is.null(user)) fitting <- fitting[names(fitting) %in% c("seed", "progress", "cores")]
  check_known_arguments(names(fitting) %||% character(length(fitting)), fit_argument_names())
  given <- task_arguments(fitting, if (stocks) stock_model() else own, reserved = "subject")
  data <- if (stocks) {
    order <- arguments[["date_order"]] %||% "auto"
    read_stocks(x, arguments[["market"]], given, given$settings, arguments[["date"]], order)
  } else {
    with_numeric_covariates(read_data(x, given, given$settings))
  }
  roll <- c(new_roll(data, given, terms$window, terms$step, terms$level), stocks = stocks)
  if (is.null(user)) return(roll)
  arguments <- user_arguments(user, ...)
  c(roll, list(user = user, arguments = arguments[!names(arguments) %in% c("seed", "progress")]))
}

# The label of each variable, by name. One without a group is in none.
network_groups <- function(groups, names) {
  source <- group_knowledge(groups, names)[[1]]
  match_source(source, "groups", names, "`groups`")
  stats::setNames(source$labels, source$names)
}

measure_network <- function(fit, roll, numbers) {
  read <- matrix_reader(fit, "partial_cor")
  cells <- pair_cells(dimension(fit))
  labels <- roll$groups[fit$data$names]
  within <- if (!is.null(labels)) which(outer(labels, labels, `==`)[cells])
  least <- edge_size(fit)
  partials <- function(f) lapply(numbers, function(number) f(read(number)))
  draws <- do.call(rbind, partials(function(partial) {
    sizes <- abs(partial[cells])
    share <- if (!is.null(labels)) sum(sizes[within]) / max(sum(sizes), .Machine$double.xmin)
    c(strength = sum(sizes), edges = sum(sizes > least), within_groups = share)
  }))
  if (!is.null(roll$statistic)) {
    draws <- cbind(draws, bind_statistics(partials(roll$statistic), "statistic", "draw"))
  }
  limits <- central_limits(draws, roll$level)
  list(draws = draws[, 1], tables = list(statistics = data.frame(
    statistic = make.unique(colnames(draws)), estimate = unname(colMeans(draws)),
    lower = limits[, 1], upper = limits[, 2]
  )))
}

#' @rdname connectedness
#' @inheritSection rolling_network Rolling windows
#' @param x For `rolling_connectedness()`, a table of one series, as for [fit_ggm()]. For the
#'   methods, a result.
#' @param window Whole number of rows in each fit.
#' @param step Whole number of rows from one window to the next.
#' @param ... For `rolling_connectedness()`, named arguments of [fit_ggm()], such as `lags`, `time`,
#'   `seed`, `cores` and `progress`. Otherwise unused.
#' @export
rolling_connectedness <- function(x, window, step = 1, ..., horizon = 10, level = 0.9,
                                  groups = NULL) {
  check_known_arguments(dot_names(...), fit_argument_names())
  own <- list(prior = prior_informed(), lags = 1, chains = 2, warmup = 100, iter = 200)
  # The paper's sampler cannot take means.
  if (identical(list(...)[["sampler"]], "hrs")) own$prior <- prior_auto()
  given <- task_arguments(list(...), own, reserved = "subject")
  check_count(given$lags, "lags")
  data <- with_numeric_covariates(read_data(x, given, given$settings))
  roll <- c(new_roll(data, given, window, step, level), list(
    stocks = FALSE, measure = measure_spillovers, groups = spillover_groups(groups, data$names),
    horizon = check_count(horizon, "horizon", most = size_limits$lagged_horizon)
  ))
  found <- run_roll(roll)
  structure(
    found$total, nodes = found$nodes, pairs = found$pairs, level = roll$level,
    class = c("ggm_rolling_connectedness", "data.frame")
  )
}

measure_spillovers <- function(fit, roll, numbers) {
  groups <- if (!is.null(roll$groups)) droplevels(roll$groups[fit$data$names])
  found <- summarise_spillovers(fit, roll$horizon, numbers, roll$level, groups)
  total <- stats::setNames(list2DF(found$total), c("total", "lower", "upper"))
  list(draws = found$totals, tables = list(total = total, nodes = found$nodes, pairs = found$pairs))
}

#' @rdname connectedness
#' @export
as.data.frame.ggm_rolling_connectedness <- function(x, ..., part = c("total", "nodes", "pairs")) {
  part <- check_choice(part, "part", c("total", "nodes", "pairs"))
  if (part == "total") {
    return(structure(x, nodes = NULL, pairs = NULL, class = "data.frame"))
  }
  table <- attr(x, part)
  if (is.null(table)) {
    abort("fit", "This result was saved or cut without its ", part, ". Run it again.")
  }
  `rownames<-`(table[table$end %in% x$end, ], NULL)
}
