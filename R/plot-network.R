# `partial` has the edges to draw and zeros elsewhere. Without coordinates `xy`, nodes that have no
# edge are listed beneath the network.
draw_network <- function(partial, xy, style) {
  aside <- if (is.null(xy)) set_aside(partial) else logical(nrow(partial))
  note <- aside_note(style$text[aside])
  if (is.null(style$main)) {
    style$main <- paste(
      counted(sum(partial != 0) / 2, "edge"), "among", counted(nrow(partial), "variable")
    )
  }
  partial <- partial[!aside, !aside, drop = FALSE]
  if (is.null(xy)) xy <- place_nodes(abs(partial))
  text <- style$text[!aside]
  group <- if (is.null(style$groups)) rep(1L, nrow(partial)) else as.integer(style$groups)[!aside]
  count <- max(1, nlevels(style$groups))
  fills <- if (is.null(style$groups)) "white" else group_fills(count, style$colours$groups)

  graphics::par(mar = c(0.8 * length(note) + 0.3, 0.3, 2.5, 0.3))
  # Full colour is reached before the very largest edges, or a few would make all others pale.
  large <- stats::quantile(abs(partial[partial != 0]), 0.95)
  key <- network_key(style, min(0.4, max(0.2, large, na.rm = TRUE)), count)
  graphics::par(mar = graphics::par("mar") + c(key$lines, 0, 0, 0))
  graphics::plot.new()
  graphics::title(style$main, line = 1.2)
  nodes <- fit_nodes(xy, rowSums(partial != 0) > 0, if (style$labelled) text)
  width <- 5 * min(1, max(0.5, max(nodes$radius) / 0.2))
  draw_edges(partial, nodes$xy, key$largest, width, style$colours)
  graphics::symbols(
    nodes$xy, circles = nodes$radius, inches = FALSE, add = TRUE, bg = fills[group], fg = "grey35",
    lwd = 0.6, xpd = NA
  )
  if (style$labelled) draw_node_labels(nodes, text, abs(partial))
  draw_network_key(key, note, fills, width, style$colours)
}

# At most two lines.
aside_note <- function(text) {
  if (length(text) == 0) return(character())
  room <- graphics::par("fin")[1] - 0.3
  note <- paste0("No edge: ", toString(text))
  inches <- graphics::strwidth(note, "inches", cex = 0.7)
  if (inches > 1.8 * room) {
    return(paste(counted(length(text), "variable"), "without an edge are not shown"))
  }
  strwrap(note, 0.95 * nchar(note) * room / inches)
}

edge_colours <- function(share, colours) {
  ramp <- function(colour) {
    grDevices::colorRamp(c("white", colour), space = "Lab")(0.1 + 0.9 * pmin(1, abs(share))^1.1)
  }
  mixed <- ramp(colours$positive) * (share >= 0) + ramp(colours$negative) * (share < 0)
  grDevices::rgb(pmin(pmax(mixed, 0), 255), maxColorValue = 255)
}

edge_widths <- function(share, width) 0.5 + width * pmin(abs(share)^1.5, abs(share))

# Weak edges first, so that strong ones lie on top.
draw_edges <- function(partial, xy, largest, width, colours) {
  ends <- which(partial != 0 & upper.tri(partial), arr.ind = TRUE)
  if (nrow(ends) == 0) return(invisible())
  ends <- ends[order(abs(partial[ends])), , drop = FALSE]
  share <- partial[ends] / largest
  graphics::segments(
    xy[ends[, 1], 1], xy[ends[, 1], 2], xy[ends[, 2], 1], xy[ends[, 2], 2],
    col = edge_colours(share, colours), lwd = edge_widths(share, width), lend = "butt"
  )
}

# The key stands beneath the network: a row for the edges, and as many as the groups need.
network_key <- function(style, largest, count) {
  labels <- fit_labels(levels(style$groups), graphics::par("fin")[1] - 0.6, 0.75)
  column <- max(graphics::strwidth(labels, "inches", cex = 0.75), 0) + 0.35
  columns <- max(1, min(count, floor(graphics::par("fin")[1] / column)))
  rows <- ceiling(length(labels) / columns)
  list(labels = labels, columns = columns, lines = 1.3 + 0.8 * rows, largest = largest)
}

draw_network_key <- function(key, note, fills, width, colours) {
  middle <- graphics::grconvertX(0.5, "nfc")
  line <- graphics::par("csi")
  below <- function(lines, ...) {
    graphics::legend(
      middle, graphics::par("usr")[3] - line * lines, ..., xjust = 0.5, bty = "n", xpd = NA,
      cex = 0.75
    )
  }
  values <- signif(floor(10 * key$largest) / 10 * c(1, 0.4, -0.4, -1), 1)
  below(
    0, sprintf("%+g", values),
    col = edge_colours(values / key$largest, colours),
    lwd = edge_widths(values / key$largest, width),
    horiz = TRUE, seg.len = 1.5, x.intersp = 0.6
  )
  if (length(key$labels) > 0) {
    below(0.9, key$labels, pch = 21, pt.bg = fills, pt.cex = 1.4, pt.lwd = 0.6, ncol = key$columns)
  }
  if (length(note) > 0) {
    graphics::mtext(
      note, 1, key$lines - 0.8 + 0.8 * (seq_along(note) - 1) + 0.6,
      cex = 0.7 * graphics::par("cex"), col = "grey35"
    )
  }
}
