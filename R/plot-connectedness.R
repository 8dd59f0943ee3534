#' @rdname connectedness
#' @param type String: `"nodes"` draws the spillovers with their intervals, and `"network"` an arrow
#'   for each of the largest net spillovers between two variables, twice as many as the variables.
#' @param groups,main As in [plot.ggm_fit()].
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
  keeping_par(panels = type == "nodes", {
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
    stamp_unless(x$converged, whole = type == "nodes")
  })
  invisible(x)
}

# What each row sends to each column less what it receives, for the `count` largest of those.
net_spillovers <- function(table, count) {
  net <- pmax(t(table) - table, 0)
  net * (rank(-net, ties.method = "first") <= count)
}

#' @rdname connectedness
#' @export
plot.ggm_rolling_connectedness <- function(x, main = NULL, ..., groups = NULL) {
  check_no_dots(...)
  note_unused_groups(groups)
  colour <- check_colours(NULL)$positive
  keeping_par(panels = FALSE, {
    graphics::par(mar = c(3.5, 4, 2.5, 1), mgp = c(2.4, 0.7, 0))
    graphics::plot(
      x$end, x$total, type = "n", ylim = range(x$lower, x$upper), las = 1, bty = "l",
      xlab = "End of the window", ylab = "Total connectedness (%)"
    )
    graphics::abline(h = graphics::axTicks(2), col = "grey93")
    ends <- as.numeric(x$end)
    band <- grDevices::adjustcolor(colour, 0.25)
    graphics::polygon(c(ends, rev(ends)), c(x$lower, rev(x$upper)), col = band, border = band)
    graphics::lines(ends, x$total, col = colour, lwd = 2, type = if (nrow(x) == 1) "p" else "l")
    level <- attr(x, "level")
    title <- "Connectedness"
    if (!is.null(level)) title <- paste0(title, ", with ", percent(level), " intervals")
    draw_title(check_main(main), title, 0.8)
  })
  invisible(x)
}
