# The size of a network's nodes and the places of their labels. User coordinates are inches here.

smallest_label <- 0.4

# Opens the window, and gives the nodes' `xy` and `radius`, and the `cex` of labels that go
# `inside`. Nodes that are not `linked` do not limit the size of those that are. Both networks of
# a lagged fit leave room for `loops`, so that their nodes lie alike.
fit_nodes <- function(xy, linked, text, loops = FALSE) {
  size <- graphics::par("pin")
  graphics::plot.window(c(0, size[1]), c(0, size[2]), xaxs = "i", yaxs = "i")
  spans <- pmax(apply(xy, 2, function(x) diff(range(x))), 1e-9)
  place <- function(margin) {
    scales <- pmax(size - 2 * margin, 0.2 * size) / spans
    scales <- pmin(scales, 1.4 * min(scales))
    t((t(xy) - apply(xy, 2, function(x) mean(range(x)))) * scales + size / 2)
  }
  radii <- function(xy) {
    distances <- as.matrix(stats::dist(xy)) + diag(Inf, nrow(xy))
    nearest <- apply(distances, 1, min)
    common <- min(0.045 * min(size), 0.36 * stats::quantile(nearest[linked | !any(linked)], 0.1))
    pmax(0.015, ifelse(linked, common, pmin(common, 0.45 * nearest)))
  }
  radius <- radii(place(0.2))
  widths <- graphics::strwidth(as.character(text), "inches")
  size_within <- function(radius) {
    pmin(0.9, 1.75 * radius / pmax(widths, 1e-9), 1.3 * radius / line_inches() * 1.4)
  }
  # Every label is tried in a node of full size, so that panels with other edges look alike.
  needed <- size_within(max(radius))
  if (length(text) > 0 && min(needed) >= smallest_label) {
    cex <- pmin(size_within(radius), 1.1 * stats::median(needed))
    xy <- place((1 + 1.3 * loops) * max(radius) + 0.02)
    return(list(xy = xy, radius = radius, cex = cex, inside = TRUE))
  }
  cex <- min(0.85, max(0.45, 4.5 / sqrt(nrow(xy))))
  xy <- place(c(min(cex * max(widths, 0) / 2 + 0.1, size[1] / 5), 0.25) + 0.05 * loops)
  list(xy = xy, radius = pmin(radii(xy), (0.09 + 0.05 * loops) * cex), cex = cex, inside = FALSE)
}

# Returns whether each was drawn.
draw_node_labels <- function(nodes, text, sizes) {
  if (nodes$inside) {
    legible <- nodes$cex >= 0.7 * smallest_label
    graphics::text(nodes$xy[legible, , drop = FALSE], text[legible], cex = nodes$cex[legible])
    return(legible)
  }
  half <- cbind(
    graphics::strwidth(text, "inches", cex = nodes$cex) / 2 + 0.01,
    graphics::strheight("X", "inches", cex = nodes$cex) * 0.7
  )
  places <- place_labels(nodes, half, sizes)
  found <- !is.na(places[, 1])
  graphics::rect(
    places[found, 1] - half[found, 1], places[found, 2] - half[found, 2],
    places[found, 1] + half[found, 1], places[found, 2] + half[found, 2],
    col = "#FFFFFFB0", border = NA
  )
  if (any(found)) graphics::text(places[found, , drop = FALSE], text[found], cex = nodes$cex)
  found
}

# The most connected first, each label takes the place around its node that is farthest from its
# edges, in the plot, and over no node, loop or earlier label. `half` has their half widths and
# heights. A label without a place gets NA.
place_labels <- function(nodes, half, sizes) {
  sides <- cbind(c(0, 0, 1, -1, 0.8, -0.8, 0.8, -0.8), c(1, -1, 0, 0, 0.9, 0.9, -0.9, -0.9))
  taken <- cbind(nodes$xy, 0.75 * nodes$radius, 0.75 * nodes$radius)
  loops <- cbind(Re(nodes$loop), Im(nodes$loop))
  rims <- 0.75 * loop_share * Mod(nodes$loop)
  taken <- rbind(taken, cbind(nodes$xy + loops, rims, rims)[rims > 0, , drop = FALSE])
  places <- matrix(NA_real_, nrow(half), 2)
  for (j in order(-rowSums(sizes))) {
    ways <- t(nodes$xy[sizes[j, ] > 0, , drop = FALSE]) - nodes$xy[j, ]
    cosines <- sides %*% ways / outer(sqrt(rowSums(sides^2)), sqrt(colSums(ways^2)) + 1e-9)
    for (k in order(apply(cbind(0.3, cosines), 1, max))) {
      at <- nodes$xy[j, ] + sides[k, ] * (half[j, ] + nodes$radius[j] + 0.005)
      covers <- abs(taken[, 1] - at[1]) < taken[, 3] + half[j, 1] &
        abs(taken[, 2] - at[2]) < taken[, 4] + half[j, 2]
      if (any(covers) || any(at < half[j, ] | at + half[j, ] > graphics::par("pin"))) next
      places[j, ] <- at
      taken <- rbind(taken, c(at, half[j, ]))
      break
    }
  }
  places
}
