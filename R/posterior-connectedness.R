#' Connectedness: who passes shocks to whom
#'
#' Diebold and Yilmaz's measures of spillover, with credible intervals. They rest on the generalised
#' decomposition of each variable's forecast-error variance, which needs no order of the variables.
#' `rolling_connectedness()` follows them through time.
#'
#' The share \eqn{\theta_{ij}} is the percentage of variable \eqn{i}'s variance that comes from
#' shocks to \eqn{j}. A variable's spillover *from* the others is its row's sum off the diagonal,
#' that *to* them its column's, and *net* is to minus from. The *total* is the mean of either. Each
#' is worked out in up to 1,000 draws. The frequencyConnectedness package divides all but the total
#' by the number of variables.
#'
#' With `groups`, the shares are added up over the members of both groups, and spillovers within a
#' group count for neither *to* nor *from*. The total stays that of the variables.
#'
#' Rolling windows take `lags = 1` and [prior_informed()] by default. Its common mean suits series
#' that all move together, whose total a sparse prior puts too low. Use it for one fit to few rows
#' too.
#'
#' @param fit A `ggm_fit` with `lags`.
#' @param horizon Whole number: the rows ahead, up to 10,000.
#' @param level Number: the intervals' coverage.
#' @param groups `NULL`, or the group of each variable, as in [plot.ggm_fit()]. The functions add up
#'   by it, and `plot()` colours by it.
#' @param part String: the `"total"`, the `"nodes"` or the `"pairs"`.
#' @return `connectedness()` gives a list of class `ggm_connectedness`:
#' \describe{
#'   \item{`table`}{The mean of \eqn{\theta} in percent, with the receiver in rows.}
#'   \item{`total`}{A list of its `estimate`, `lower` and `upper`.}
#'   \item{`nodes`}{A data frame of `node`, and of `to`, `from` and `net`, each with its limits, as
#'     in `net_lower` and `net_upper`.}
#'   \item{`pairs`}{A data frame with each pair once: the `net` spillover `from` one `to` the other,
#'     with `net_lower` and `net_upper`.}
#'   \item{`horizon`, `level`, `converged`}{The arguments, and whether the fit converged.}
#' }
#'   `rolling_connectedness()` gives a data frame of class `ggm_rolling_connectedness`, with each
#'   window's `end` (its last date, or else row), `total`, `lower` and `upper`. `as.data.frame()`
#'   gives any `part` of either result.
#' @references
#' Diebold, F. X. and Yilmaz, K. (2012). Better to give than to receive: predictive directional
#' measurement of volatility spillovers. \doi{10.1016/j.ijforecast.2011.02.006}
#' @seealso `vignette("time-series")`, `vignette("methods")`
#' @concept spillover index
#' @concept forecast error variance decomposition
#' @examples
#' returns <- as_returns(sp500_daily[c("date", "BAC", "C", "JPM", "KO", "XOM")])
#' weeks <- rep(seq_len(251), each = 5)
#' volatility <- log(rowsum(returns[seq_along(weeks), ]^2, weeks)) / 2
#' found <- connectedness(fit_ggm(volatility, prior_auto(), lags = 1, seed = 1))
#' found
#' plot(found)
#' rolled <- rolling_connectedness(volatility, window = 100, step = 15, seed = 1)
#' plot(rolled)
#' plot(rolled, "net")
#' @order 1
#' @export
connectedness <- function(fit, horizon = 10, level = 0.9, groups = NULL) {
  fit <- check_fit(fit)
  require_lags(fit, "connectedness()")
  horizon <- check_count(horizon, "horizon", most = size_limits$lagged_horizon)
  level <- check_fraction(level, "level")
  numbers <- spread_draws(fit, 1000)
  check_interval(fit, level, length(numbers))
  groups <- spillover_groups(groups, fit$data$names)
  found <- summarise_spillovers(fit, horizon, numbers, level, groups)
  structure(class = "ggm_connectedness", c(found[c("table", "total", "nodes")], list(
    horizon = horizon, level = level, converged = has_converged(fit), pairs = found$pairs
  )))
}

# NULL, or a factor by the variables' names.
spillover_groups <- function(groups, names) {
  if (!is.null(groups)) stats::setNames(check_variable_groups(groups, names), names)
}

# The pairs' limits come from fewer draws where all would take more cells than this.
most_pair_cells <- 1e7

# In percent: the mean `table`, the summaries of the `total`, the `nodes` and the `pairs`, and the
# draws' own `totals`.
summarise_spillovers <- function(fit, horizon, numbers, level, groups) {
  p <- dimension(fit)
  names <- levels(groups) %||% fit$data$names
  effects <- extra_places(fit, "lag")
  kernels <- kernel_choice()
  cells <- pair_cells(length(names))
  thin <- min(
    ceiling(length(numbers) * length(cells) / most_pair_cells), ceiling(length(numbers) / 100)
  )
  table <- 0
  totals <- numeric(length(numbers))
  to <- from <- matrix(0, length(numbers), length(names))
  net <- matrix(0, length(numbers) %/% thin, length(cells))
  for (k in seq_along(numbers)) {
    values <- stored_draw(fit, numbers[k])
    theta <- 100 * core_decompose_variance(
      matrix(values[effects], ncol = p), values[seq_len(packed_size(p))], horizon, kernels
    )
    totals[k] <- mean(100 - diag(theta))
    if (!is.null(groups)) theta <- t(rowsum(t(rowsum(theta, groups)), groups))
    table <- table + theta / length(numbers)
    to[k, ] <- colSums(theta) - diag(theta)
    from[k, ] <- rowSums(theta) - diag(theta)
    if (k %% thin == 0) net[k %/% thin, ] <- (t(theta) - theta)[cells]
  }
  ends <- pair_members(seq_along(cells))
  limits <- central_limits(net, level)
  list(
    table = structure(table, dimnames = list(to = names, from = names)), totals = totals,
    total = summarise_total(totals, level),
    nodes = summarise_nodes(list(to = to, from = from, net = to - from), names, level),
    pairs = list2DF(list(
      from = names[ends$i], to = names[ends$j], net = (t(table) - table)[cells],
      net_lower = limits[, 1], net_upper = limits[, 2]
    ))
  )
}

summarise_total <- function(totals, level) {
  limits <- stats::quantile(totals, tail_probabilities(level), names = FALSE)
  list(estimate = mean(totals), lower = limits[1], upper = limits[2])
}

#' @rdname connectedness
#' @param top Whole number of variables to show: those with the largest net spillover in size.
#' @export
print.ggm_connectedness <- function(x, top = 10, ...) {
  print_fields(c(
    "Total connectedness" = sprintf(
      "%.1f%% (%s interval %.1f%% to %.1f%%), %s ahead", x$total$estimate, percent(x$level),
      x$total$lower, x$total$upper, counted(x$horizon, "row")
    ),
    Problems = if (!x$converged) "the fit's chains have not converged"
  ))
  cat("\nSpillovers to and from the others, in percent:\n")
  shown <- largest_spillovers(x$nodes, top)
  print_table(shown[c("node", "to", "from", "net", "net_lower", "net_upper")])
  invisible(x)
}

# From the largest sender to the largest receiver.
largest_spillovers <- function(nodes, top) {
  nodes <- utils::head(nodes[order(-abs(nodes$net)), ], check_count(top, "top"))
  nodes[order(-nodes$net), ]
}

#' @rdname connectedness
#' @export
as.data.frame.ggm_connectedness <- function(x, ..., part = c("nodes", "total", "pairs")) {
  part <- check_choice(part, "part", c("nodes", "total", "pairs"))
  if (is.null(x[[part]])) abort("fit", "This result was saved without its pairs. Run it again.")
  if (part != "total") return(x[[part]])
  data.frame(total = x$total$estimate, lower = x$total$lower, upper = x$total$upper)
}
