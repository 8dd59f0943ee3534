#' @rdname connectedness
#' @param type String: `"nodes"` draws the spillovers with their intervals, and `"network"` an arrow
#'   for each of the largest net spillovers between two variables, twice as many as the variables.
#'   For rolling windows, `"total"` or the nodes' `"net"` spillovers, as in `plot(x, "net")`.
#' @param main As in [plot.ggm_fit()].
#' @export
plot.ggm_connectedness <- function(x, type = c("nodes", "network"), top = 20, groups = NULL,
                                   main = NULL, ...) {
  check_no_dots(...)
  type <- check_choice(type, "type", c("nodes", "network"))
  names <- x$nodes$node
  groups <- check_groups(groups, names, seq_along(names))
  style <- list(
    text = printable(names), labelled = TRUE, colours = check_colours(NULL), main = check_main(main)
  )
  keeping_par(panels = FALSE, {
    if (type == "nodes") {
      shown <- as.integer(rownames(largest_spillovers(`rownames<-`(x$nodes, NULL), top)))
      titles <- c(to = "To the others (%)", from = "From the others (%)", net = "Net (%)")
      style$main <- main %||% paste("Spillovers, with", percent(x$level), "intervals")
      draw_node_panels(x$nodes, shown, titles, groups, style)
    } else {
      net <- net_spillovers(x$table, 2 * length(names))
      style$main <- main %||% "The largest net spillovers, in points"
      extra <- list(groups = groups, directed = TRUE, unsigned = TRUE, largest = max(net, 1e-9))
      draw_network(net, NULL, c(style, extra))
    }
    stamp_unless(x$converged)
  })
  invisible(x)
}

# What each row sends to each column less what it receives, for the `count` largest of those.
net_spillovers <- function(table, count) {
  net <- pmax(t(table) - table, 0)
  net * (rank(-net, ties.method = "first") <= count)
}
