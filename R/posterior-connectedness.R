#' Connectedness: who passes shocks to whom
#'
#' Diebold and Yilmaz's measures of spillover, with credible intervals. They rest on the generalised
#' decomposition of each variable's forecast-error variance, which needs no order of the variables.
#' `rolling_connectedness()` follows the total through time.
#'
#' The share \eqn{\theta_{ij}} is the percentage of variable \eqn{i}'s variance that comes from
#' shocks to \eqn{j}. A variable's spillover *from* the others is its row's sum off the diagonal,
#' that *to* them its column's, and *net* is to minus from. The *total* is the mean of either. Each
#' is worked out in up to 1,000 draws.
#'
#' @section Rolling windows:
#' Each window is fitted by [fit_ggm()], by default with `prior = prior_auto()`, `lags = 1` and two
#' chains of 100 + 200 sweeps. If those disagree on the total (R-hat above 1.1), they go on for
#' 2,000 more. The windows run on `cores` threads, or on your [future::plan()] if you have set one,
#' with the same result. The last window ends at the last row.
#'
#' @param fit A `ggm_fit` with `lags`.
#' @param horizon Whole number: the rows ahead, up to 10,000.
#' @param level Number: the intervals' coverage.
#' @return `connectedness()` gives a list of class `ggm_connectedness`:
#' \describe{
#'   \item{`table`}{The mean of \eqn{\theta} in percent, with the receiver in rows.}
#'   \item{`total`}{A list of its `estimate`, `lower` and `upper`.}
#'   \item{`nodes`}{A data frame of `node`, and of `to`, `from` and `net`, each with its limits, as
#'     in `net_lower` and `net_upper`. `as.data.frame()` gives it too.}
#'   \item{`horizon`, `level`, `converged`}{The arguments, and whether the fit converged.}
#' }
#'   `rolling_connectedness()` gives a data frame of class `ggm_rolling_connectedness`, with each
#'   window's `end` (its last date, or else row), `total`, `lower` and `upper`.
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
#' plot(rolling_connectedness(volatility, window = 100, step = 15, seed = 1))
#' @order 1
#' @export
connectedness <- function(fit, horizon = 10, level = 0.9) {
  fit <- check_fit(fit)
  require_lags(fit, "connectedness()")
  horizon <- check_count(horizon, "horizon", most = size_limits$lagged_horizon)
  level <- check_fraction(level, "level")
  numbers <- spread_draws(fit, 1000)
  check_interval(fit, level, length(numbers))
  draws <- spillover_draws(fit, horizon, numbers)
  names <- fit$data$names
  measures <- list(to = draws$to, from = draws$from, net = draws$to - draws$from)
  structure(class = "ggm_connectedness", list(
    table = structure(draws$table, dimnames = list(to = names, from = names)),
    total = summarise_total(rowMeans(draws$from), level),
    nodes = summarise_nodes(measures, names, level), horizon = horizon, level = level,
    converged = has_converged(fit)
  ))
}

# In percent: the mean `table`, and draws x variables of the spillovers `to` and `from` the others.
spillover_draws <- function(fit, horizon, numbers) {
  p <- dimension(fit)
  effects <- extra_places(fit, "lag")
  kernels <- kernel_choice()
  table <- 0
  to <- from <- matrix(0, length(numbers), p)
  for (k in seq_along(numbers)) {
    values <- stored_draw(fit, numbers[k])
    theta <- 100 * core_decompose_variance(
      matrix(values[effects], ncol = p), values[seq_len(packed_size(p))], horizon, kernels
    )
    table <- table + theta / length(numbers)
    to[k, ] <- colSums(theta) - diag(theta)
    from[k, ] <- 100 - diag(theta)
  }
  list(table = table, to = to, from = from)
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
as.data.frame.ggm_connectedness <- function(x, ...) x$nodes
