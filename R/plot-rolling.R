#' @rdname rolling_network
#' @param main String or `NULL`: the title.
#' @export
plot.ggm_rolling_network <- function(x, main = NULL, ..., groups = NULL) {
  check_no_dots(...)
  note_unused_groups(groups)
  table <- as.data.frame(x)
  panels <- split(table[-2], factor(table$statistic, unique(table$statistic)))
  if (length(panels) > most_panels) {
    abort("argument", "There is room for ", most_panels, " statistics. Take some rows of `x`.")
  }
  titles <- c(strength = "Strength", edges = "Edges", within_groups = "Share within groups")
  known <- names(panels) %in% names(titles)
  names(panels)[known] <- titles[names(panels)[known]]
  draw_bands(panels, check_main(main) %||% with_intervals("The network over time", x))
  invisible(x)
}

#' @rdname connectedness
#' @export
plot.ggm_rolling_connectedness <- function(x, main = NULL, ..., groups = NULL,
                                           type = c("total", "net"), top = 12) {
  check_no_dots(...)
  # A title has always come second, and so may a type.
  if (missing(type) && isTRUE(main %in% type) && !"main" %in% names(sys.call())) {
    type <- main
    main <- NULL
  }
  if (check_choice(type, "type", c("total", "net")) == "net") {
    draw_net_bands(x, groups, check_count(top, "top", most = most_panels), check_main(main))
    return(invisible(x))
  }
  note_unused_groups(groups)
  keeping_par(panels = FALSE, {
    graphics::par(mar = c(3.5, 4, 2.5, 1), mgp = c(2.4, 0.7, 0))
    draw_band(as.data.frame(x), xlab = "End of the window", ylab = "Total connectedness (%)")
    draw_title(check_main(main), with_intervals("Connectedness", x), 0.8)
  })
  invisible(x)
}

most_panels <- 20

with_intervals <- function(title, x) {
  level <- attr(x, "level")
  if (is.null(level)) title else paste0(title, ", with ", percent(level), " intervals")
}

# The `top` nodes by the mean size of their net spillover, from the largest sender on.
draw_net_bands <- function(x, groups, top, main) {
  nodes <- as.data.frame(x, part = "nodes")
  columns <- c("end", "net", "net_lower", "net_upper")
  panels <- split(nodes[columns], factor(nodes$node, unique(nodes$node)))
  shown <- utils::head(order(-vapply(panels, function(rows) mean(abs(rows$net)), 1)), top)
  shown <- shown[order(-vapply(panels[shown], function(rows) mean(rows$net), 1))]
  groups <- check_groups(groups, names(panels), shown)
  draw_bands(
    panels[shown], main %||% with_intervals("Net spillovers in points", x), groups,
    ylim = range(0, lapply(panels[shown], `[`, -1))
  )
}

# A panel for each of a named list of tables, as draw_band() takes them.
draw_bands <- function(panels, title, groups = NULL, ylim = NULL) {
  xlim <- range(do.call(c, lapply(unname(panels), `[[`, "end")))
  keeping_par(panels = TRUE, {
    grid <- panel_grid(length(panels), graphics::par("din") * c(1, 2.5))
    graphics::par(mfrow = grid, mar = c(2, 3.2, 1.6, 0.8), mgp = c(2, 0.6, 0))
    key <- if (!is.null(groups)) arrange_group_key(group_key(groups, NULL), graphics::par("din")[1])
    graphics::par(oma = c(0.5 + sum(key$lines), 0, 2, 0))
    for (k in seq_along(panels)) {
      colour <- if (is.null(groups)) check_colours(NULL)$positive else key$fills[groups[k]]
      draw_band(panels[[k]], colour, xlim, ylim)
      if (!is.null(ylim)) graphics::abline(h = 0, col = "grey40")
      label <- fit_labels(names(panels)[k], graphics::par("fin")[1] - 0.3, 1.1)
      graphics::title(label, font.main = 1, cex.main = 1.1)
    }
    if (!is.null(key)) {
      draw_group_key(
        key, graphics::grconvertX(0.5, "ndc"), graphics::grconvertY(0, "ndc"), yjust = 0
      )
    }
    graphics::title(title, outer = TRUE)
  })
}

# `rows` has each window's end, and then its estimate and limits.
draw_band <- function(rows, colour = check_colours(NULL)$positive, xlim = NULL, ylim = NULL,
                      xlab = "", ylab = "") {
  graphics::plot(
    rows[[1]], rows[[2]], type = "n", xlim = xlim, ylim = ylim %||% range(rows[2:4]), las = 1,
    bty = "l", xlab = xlab, ylab = ylab
  )
  graphics::abline(h = graphics::axTicks(2), col = "grey93")
  ends <- as.numeric(rows[[1]])
  band <- grDevices::adjustcolor(colour, 0.25)
  graphics::polygon(c(ends, rev(ends)), c(rows[[3]], rev(rows[[4]])), col = band, border = band)
  graphics::lines(ends, rows[[2]], col = colour, lwd = 2, type = if (nrow(rows) == 1) "p" else "l")
}
