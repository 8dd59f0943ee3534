#' Plot a fit
#'
#' \describe{
#'   \item{`"network"`}{The selected graph. Positive partial correlations are blue and solid,
#'     negative ones orange and dashed, and wider when stronger. The layout is force-directed where
#'     igraph is installed, and otherwise a circle. Nodes without an edge lie around the rim.}
#'   \item{`"heatmap"`}{The mean partial correlations, ordered by `groups` and then by clustering.}
#'   \item{`"intervals"`}{The strongest pairs, with their credible intervals.}
#'   \item{`"trace"`}{Each chain's stored draws: by default the hyperparameters, the strongest edges
#'     and the entry with the largest R-hat.}
#' }
#' The colours are safe for colour-blind readers, and [par()] is left as it was.
#'
#' @param x A `ggm_fit`.
#' @param type String: the kind of plot.
#' @param groups Character vector or factor with a group for each variable, matched by name if it
#'   has names; or a data frame of variables and their groups, such as [sp500_sectors].
#' @param rule String: the network's [select_graph()] rule.
#' @param level Number or `NULL`: that rule's level, or the intervals' coverage (0.9).
#' @param top Whole number of intervals to draw.
#' @param entries The traces to draw, as for [posterior_draws()].
#' @param labels Flag: name the variables? `NULL` does so for up to 60.
#' @param main String or `NULL`: the title.
#' @param ... Unused.
#' @return `x`, invisibly.
#' @examples
#' tickers <- c("AEP", "DUK", "SO", "BAC", "C", "JPM", "COP", "CVX", "XOM", "KO", "PEP")
#' returns <- as_returns(sp500_prices[c("date", "SP500", tickers)], benchmark = "SP500")
#' fit <- fit_ggm(returns, prior = prior_horseshoe(), seed = 1)
#' plot(fit, groups = sp500_sectors)
#' plot(fit, "heatmap", groups = sp500_sectors)
#' plot(fit, "intervals")
#' plot(fit, "trace")
#' @export
plot.ggm_fit <- function(x, type = c("network", "heatmap", "intervals", "trace"), groups = NULL,
                         rule = "probability", level = NULL, top = 20, entries = NULL,
                         labels = NULL, main = NULL, ...) {
  check_no_dots(...)
  fit <- check_fit(x)
  type <- check_choice(type, "type", c("network", "heatmap", "intervals", "trace"))
  groups <- check_groups(groups, fit$data$names)
  labels <- if (is.null(labels)) dimension(fit) <= 60 else check_flag(labels, "labels")
  if (!is.null(main) && !is_string(main)) refuse("main", "a string", main)
  keeping_par(panels = type == "trace", switch(type,
    network = draw_network(fit, selected_edges(fit, rule, level), groups, labels, main),
    heatmap = draw_heatmap(fit, groups, labels, main),
    intervals = draw_intervals(fit, check_count(top, "top"), level, main),
    trace = draw_traces(fit, entries, main)
  ))
  invisible(x)
}

# A factor with a level for each variable, or NULL.
check_groups <- function(groups, names) {
  if (is.null(groups)) return(NULL)
  if (is.data.frame(groups) && ncol(groups) == 2) {
    groups <- stats::setNames(groups[[2]], groups[[1]])
  }
  if (!is.atomic(groups) || (is.null(names(groups)) && length(groups) != length(names))) {
    refuse("groups", paste("a group for each of the", length(names), "variables"), groups)
  }
  if (!is.null(names(groups))) {
    absent <- setdiff(names, names(groups))
    if (length(absent) > 0) abort("`groups` lacks ", enumerate(quoted(absent)), ". NA will do.")
    groups <- groups[match(names, names(groups))]
  }
  groups <- addNA(factor(groups), ifany = TRUE)
  levels(groups)[is.na(levels(groups))] <- "(none)"
  groups
}
