# `partial` has the edges to draw and zeros elsewhere. Without coordinates `xy`, nodes that have no
# edge are listed beneath the network. The style's `largest` is the scale of the edges, or NULL.
# If the style is `directed`, the edges are arrows from rows to columns.
draw_network <- function(partial, xy, style) {
  figure <- graphics::par("fin")
  directed <- isTRUE(style$directed)
  aside <- if (is.null(xy)) set_aside(abs(partial) + t(abs(partial))) else logical(nrow(partial))
  note <- list_note(
    "No edge", style$text[aside], 2,
    paste(counted(sum(aside), "variable"), "without an edge are not shown")
  )
  count <- sum(partial != 0)
  count <- if (directed) counted(count, "lagged effect") else counted(count / 2, "edge")
  title <- style$main %||% paste(count, "among", counted(nrow(partial), "variable"))
  # Panels with as many variables then draw an edge of one size alike.
  width <- 5 * min(1, max(0.5, min(figure) / sqrt(nrow(partial))))
  partial <- partial[!aside, !aside, drop = FALSE]
  if (is.null(xy)) xy <- place_nodes(undirected(partial), logical(nrow(partial)))
  style$text <- style$text[!aside]
  style <- with_short_labels(style, rownames(partial))
  key <- arrange_group_key(group_key(style$groups, style$colours$groups, !aside), figure[1])
  side <- label_key_width(style$key, figure[1])

  graphics::par(mar = c(key$lines + 0.8 * length(note) + 2.2, 0.3, 2.5, 0.3))
  graphics::par(mai = graphics::par("mai") + c(0, 0, 0, side))
  graphics::plot.new()
  linked <- rowSums(partial != 0 | t(partial != 0)) > 0 | isTRUE(style$alike)
  nodes <- fit_nodes(xy, linked, if (style$labelled) style$text, isTRUE(style$room_for_loops))
  nodes$loop <- if (directed) loop_offsets(partial, nodes) else complex(nrow(partial))
  draw_title(fit_labels(title, figure[1] - 0.2, 1.3), NULL, 0.8)
  largest <- style$largest %||% edge_scale(undirected(partial))
  draw_links <- if (directed) draw_arrows else draw_edges
  draw_links(partial, nodes, largest, width, style$colours)
  graphics::symbols(
    nodes$xy, circles = nodes$radius, inches = FALSE, add = TRUE, fg = "grey35", lwd = 0.6,
    xpd = NA,
    bg = if (is.null(style$groups)) "white" else key$fills[style$groups[!aside]]
  )
  if (style$labelled) {
    unplaced <- style$text[!draw_node_labels(nodes, style$text, undirected(partial))]
    note <- c(note, list_note(
      "No room to label", unplaced, 1,
      paste("No room for", counted(length(unplaced), "label"), "(see `nodes` in ?plot.ggm_fit)")
    ))
  }
  draw_network_key(key, note, largest, width, style)
  draw_label_key(style$key, side, "nfc")
}

#' @rdname compare_groups
#' @param node_groups,labels,layout,colours As `groups`, `labels`, `layout` and `colours` in
#'   [plot.ggm_fit()].
#' @export
plot.ggm_group_comparison <- function(x, alpha = 0.05, ..., node_groups = NULL, labels = NULL,
                                      layout = NULL, colours = NULL, groups = node_groups) {
  check_no_dots(...)
  fits <- lapply(x$fits, check_fit)
  names <- fits[[1]]$data$names
  graphs <- lapply(fits, function(fit) edge_matrix(pair_network(fit)))
  differences <- held_differences(x, check_fraction(alpha, "alpha"))
  if (is.null(layout)) {
    layout <- place_nodes(Reduce(pmax, lapply(c(graphs, list(differences)), abs)))
  }
  xy <- check_layout(layout, names, seq_along(names))
  style <- with_short_labels(names = names, list(
    text = check_labels(labels, names), labelled = !isFALSE(labels),
    colours = check_colours(colours), groups = check_groups(groups, names, seq_along(names)),
    largest = edge_scale(unlist(graphs)), alike = length(names) <= 60
  ))
  titles <- printable(names(fits))
  keeping_par(panels = TRUE, {
    page <- graphics::par("din")
    graphics::par(mfrow = panel_grid(length(fits) + 1, page))
    graphics::par(cex = min(0.8, min(graphics::par("fin")) / 4.5))
    side <- label_key_width(style$key, page[1])
    graphics::par(omi = c(0, 0, 0, side))
    for (k in seq_along(fits)) {
      title <- paste0(titles[k], " (", counted(fits[[k]]$data$rows, "row"), ")")
      draw_network(graphs[[k]], xy, c(style, main = title))
      stamp_unless(has_converged(fits[[k]]))
    }
    style$main <- if (all(differences == 0)) {
      "No pair's difference holds up"
    } else if (length(fits) == 2) {
      paste(titles[1], "minus", titles[2])
    } else {
      "Differences: largest minus smallest"
    }
    style$unsigned <- length(fits) > 2
    if (style$unsigned) style$colours$positive <- "grey15"
    draw_network(differences, xy, style)
    draw_label_key(style$key, side, "ndc")
  })
  invisible(x)
}

# A matrix of the differences whose adjusted p-value is at most `alpha`.
held_differences <- function(comparison, alpha) {
  edges <- comparison$edges
  estimates <- unname(as.list(edges[2 + seq_along(comparison$fits)]))
  gaps <- if (length(estimates) == 2) {
    estimates[[1]] - estimates[[2]]
  } else {
    do.call(pmax, estimates) - do.call(pmin, estimates)
  }
  names <- comparison$fits[[1]]$data$names
  pairs <- packed_index(length(names), match(edges$from, names), match(edges$to, names))
  values <- replace(numeric(packed_size(length(names))), pairs, gaps * (edges$p_adjusted <= alpha))
  unpack(values, names)
}

# The rows and columns that give so many square panels the most room.
panel_grid <- function(count, page) {
  across <- seq_len(count)
  down <- ceiling(count / across)
  best <- which.max(pmin(page[1] / across, page[2] / down))
  c(down[best], across[best])
}
