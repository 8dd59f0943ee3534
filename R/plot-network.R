draw_network <- function(fit, edges, groups, labels, main) {
  p <- dimension(fit)
  xy <- network_layout(fit, edges, groups)
  group <- if (is.null(groups)) rep(1L, p) else as.integer(groups)
  fills <- if (is.null(groups)) "grey85" else rep_len(group_colours, max(group))
  symbols <- rep_len(21:25, max(group))
  group_labels <- shorten(as.character(levels(groups)), 28)
  size <- min(2, max(0.6, 13 / sqrt(p)))
  width <- function(strength) 0.4 + 3 * max(size, 1.2) * strength

  key_room <- label_lines(c(group_labels, "Partial correlation"), 0.75) + 2.5
  graphics::par(mar = c(0.5, 0.5, 2.5, key_room))
  graphics::plot.new()
  reach <- if (labels) 1.15 else 1
  graphics::plot.window(c(-reach, reach), c(-reach, reach), asp = 1)
  if (is.null(main)) main <- paste(counted(nrow(edges), "edge"), "among", counted(p, "variable"))
  graphics::title(main)

  edges <- edges[order(abs(edges$partial_cor)), ]
  positive <- edges$partial_cor > 0
  graphics::segments(
    xy[edges$i, 1], xy[edges$i, 2], xy[edges$j, 1], xy[edges$j, 2],
    col = grDevices::adjustcolor(c(negative_colour, positive_colour), 0.65)[1 + positive],
    lty = c("22", "solid")[1 + positive], lwd = width(abs(edges$partial_cor)), lend = "butt"
  )
  graphics::points(
    xy, pch = symbols[group], bg = fills[group], col = "grey20", cex = size, lwd = 0.5
  )
  if (labels) {
    graphics::text(
      xy, shorten(fit$data$names),
      pos = 3, offset = 0.3 * size, cex = 0.35 + 0.22 * size, xpd = NA
    )
  }

  corner <- graphics::par("usr")[c(2, 4)]
  key <- function(top, ...) {
    graphics::legend(corner[1], top, ..., bty = "n", xpd = NA, cex = 0.75, title.adj = 0)$rect
  }
  box <- key(
    corner[2], c("+0.5", "+0.2", "-0.2", "-0.5"),
    title = "Partial correlation", lwd = width(c(0.5, 0.2, 0.2, 0.5)), seg.len = 3,
    col = rep(c(positive_colour, negative_colour), each = 2), lty = rep(c("solid", "22"), each = 2)
  )
  if (!is.null(groups)) {
    key(box$top - box$h, group_labels, pch = symbols, pt.bg = fills, pt.cex = 1.3, pt.lwd = 0.5)
  }
}

# Coordinates within the unit circle.
network_layout <- function(fit, edges, groups) {
  order <- variable_order(partial_correlations(fit), groups)
  linked <- if (requireNamespace("igraph", quietly = TRUE)) unique(c(edges$i, edges$j))
  rim <- setdiff(order, linked)
  xy <- matrix(0, dimension(fit), 2)
  angle <- 2 * pi * seq_along(rim) / length(rim)
  xy[rim, ] <- c(sin(angle), cos(angle))
  if (length(linked) > 0) {
    ends <- match(rbind(edges$i, edges$j), linked)
    clearance <- if (length(rim) > 0) max(0.08, min(0.3, 1.2 / sqrt(nrow(xy)))) else 0
    xy[linked, ] <- force_layout(ends, abs(edges$partial_cor)) * (1 - clearance)
  }
  xy
}

# Force-directed layouts leave large clusters dense and push small ones far out, so the distances
# from the centre are drawn towards those of an evenly filled disc.
force_layout <- function(ends, strength) {
  graph <- igraph::make_graph(ends, directed = FALSE)
  xy <- with_seed(1, igraph::layout_with_fr(graph, weights = strength + 0.05, grid = "nogrid"))
  xy <- sweep(xy, 2, colMeans(xy))
  radius <- pmax(sqrt(rowSums(xy^2)), 1e-9)
  even <- sqrt(rank(radius) / length(radius))
  share <- min(0.8, length(radius) / 150)
  xy / radius * (share * even + (1 - share) * radius / max(radius))
}
