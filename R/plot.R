#' Plot a fit
#'
#' \describe{
#'   \item{`"network"`}{The selected graph. Positive partial correlations are blue and negative ones
#'     orange, and both grow wider and deeper in colour with their size. Labels sit inside the nodes
#'     where they fit, and otherwise beside as many as have room, the most connected first. Those of
#'     over 14 characters are shortened, with a key. An edge bends round the nodes in its way.
#'     Listed beneath are the labels that found no room, and the variables without an edge if there
#'     are more than three. Of more than 12 `groups`, the 11 largest get a colour.}
#'   \item{`"heatmap"`}{The mean partial correlations, ordered by `groups` and then by clustering.
#'     Where most are tiny, colour follows a root of them, so that they show beside strong ones.}
#'   \item{`"intervals"`}{The strongest pairs, with their credible intervals. `groups` mark the
#'     two ends of each. Where there are too many to name, evenly spaced ones have labels.}
#'   \item{`"centrality"`}{The strongest nodes' [node_centrality()], with intervals. `groups` add
#'     their colours, and bridge strength.}
#'   \item{`"trace"`}{Each chain's stored draws: by default the hyperparameters, the strongest edges
#'     and the entry with the largest R-hat.}
#' }
#' A fit that has not converged says so on each. The colours are safe for colour-blind readers, and
#' [par()] is left as it was. All but the traces can be one panel of `par(mfrow)`.
#'
#' @param x A `ggm_fit`.
#' @param type String: the kind of plot.
#' @param groups Character vector or factor with a group for each variable, matched by name if it
#'   has names; or a data frame of variables and their groups, such as [sp500_sectors] or
#'   [node_communities()] gives; or a list of each group's names or numbers, as for qgraph.
#' @param rule String: the network's [select_graph()] rule.
#' @param level Number or `NULL`: that rule's level, or the intervals' coverage (0.9).
#' @param top Whole number of intervals to draw.
#' @param entries The traces to draw, as for [posterior_draws()].
#' @param labels `FALSE` for none; or a character vector of text for the variables, matched by name
#'   if it has names; or `NULL` or `TRUE` for their own names.
#' @param main String or `NULL`: the title.
#' @param ... Unused.
#' @param layout Matrix of coordinates, such as [network_layout()] gives; or `"circle"`; or `NULL`.
#' @param nodes Names or numbers of the variables to show, or `NULL` for all. A single one stands
#'   for itself and its neighbours in the graph.
#' @param min_size Number: leave out edges whose partial correlation is smaller than this in size.
#' @param colours List with any of `positive` and `negative`, a colour each, and `groups`, a colour
#'   for each group; or `NULL`.
#' @param limits Number at which the heat map's scale ends, or its two ends; for a network, the size
#'   at which an edge has its full colour. `NULL` suits the plot to its own fit, unless `layout` was
#'   made for several.
#' @param network String. For a fit with `lags`, `"temporal"` draws the standardised lagged effects:
#'   in a network as arrows from the earlier variable, and as loops for its effect on itself. Of
#'   several lags, a network shows the largest and a heat map their sum. [network_layout()] gives
#'   one layout for both networks. For a multilevel fit, `"between"` draws that of people's means.
#' @param debiased Flag: draw the debiased intervals of [edge_table()]? It is for `"intervals"`.
#' @return `x`, invisibly.
#' @examples
#' tickers <- c("AEP", "DUK", "SO", "BAC", "C", "JPM", "COP", "CVX", "XOM", "KO", "PEP")
#' fit <- fit_stocks(as_returns(sp500_prices[c("date", "SP500", tickers)]), "SP500", seed = 1)
#' plot(fit, groups = sp500_sectors)
#' plot(fit, nodes = "JPM")
#' plot(fit, "heatmap", groups = sp500_sectors)
#' plot(fit, "intervals")
#' plot(fit, "centrality")
#' plot(fit, "trace")
#' @export
plot.ggm_fit <- function(x, type = c("network", "heatmap", "intervals", "trace", "centrality"),
                         groups = NULL,
                         rule = c("probability", "fdr", "interval", "threshold", "inclusion"),
                         level = NULL, top = 20, entries = NULL, labels = NULL, main = NULL, ...,
                         layout = NULL, nodes = NULL, min_size = 0, colours = NULL, limits = NULL,
                         network = c("contemporaneous", "temporal", "between"), debiased = FALSE) {
  check_no_dots(...)
  fit <- check_fit(x)
  names <- fit$data$names
  types <- c("network", "heatmap", "intervals", "trace", "centrality")
  type <- if (identical(type, types[1:4])) "network" else check_choice(type, "type", types)
  top <- check_count(top, "top")
  if (check_flag(debiased, "debiased") && type != "intervals") {
    abort("argument", "`debiased` is for `type = \"intervals\"`.")
  }
  network <- check_network(fit, network)
  graph <- if (type == "network") edge_matrix(network, rule, level) else edge_matrix(network)
  graph[abs(graph) < check_at_least(min_size, "min_size", 0)] <- 0
  shown <- shown_nodes(nodes, graph)
  style <- list(
    text = check_labels(labels, names), labelled = !isFALSE(labels), main = check_main(main),
    colours = check_colours(colours), directed = network$directed,
    room_for_loops = lag_count(fit$data) > 0,
    whose = if (network$name == "between") " between people"
  )
  part <- replace(style, "text", list(style$text[shown]))
  part$groups <- check_groups(groups, names, shown)
  coverage <- function() check_fraction(level %||% 0.9, "level")
  keeping_par(panels = type == "trace", {
    switch(type,
      network = draw_network(
        graph[shown, shown, drop = FALSE], if (!is.null(layout)) check_layout(layout, names, shown),
        c(part, list(largest = network_limit(limits, layout)))
      ),
      heatmap = {
        if (length(shown) < 2) {
          abort("argument", "`nodes` leaves one variable, and a heat map needs two.")
        }
        draw_heatmap(heat_values(network)[shown, shown], limits, part)
      },
      intervals = draw_intervals(network, top, coverage(), nodes, groups, style, debiased),
      centrality = draw_centrality(network, top, coverage(), shown, groups, style),
      trace = draw_traces(fit, entries %||% default_traces(network), style)
    )
    stamp_unless(has_converged(fit), whole = type == "trace")
  })
  invisible(x)
}

# Of several lags, the sum.
heat_values <- function(network) {
  if (!network$directed) return(from_pairs(network$estimate(), 1, network$fit$data$names))
  rowSums(as_effect_array(network$fit, network$estimate()), dims = 2)
}

network_limit <- function(limits, layout) {
  if (is.null(limits)) attr(layout, "limits") else max(abs(check_heat_limits(limits)))
}

shown_nodes <- function(nodes, graph) {
  if (is.null(nodes)) return(seq_len(nrow(graph)))
  shown <- check_nodes(nodes, rownames(graph))
  if (length(shown) > 1) return(shown)
  union(shown, which(graph[shown, ] != 0 | graph[, shown] != 0))
}
