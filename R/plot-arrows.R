# The arrows and loops of a directed network. User coordinates are inches here.

# Two arrows between the same nodes bend by this share of their length, and so pass each other.
passing_bend <- 0.08

# A loop's radius, as a share of the distance of its centre from the node's.
loop_share <- 0.5

# As draw_edges(), from rows to columns.
draw_arrows <- function(graph, nodes, largest, width, colours) {
  ends <- which(graph != 0, arr.ind = TRUE)
  if (nrow(ends) == 0) return(invisible())
  ends <- ends[order(abs(graph[ends])), , drop = FALSE]
  share <- pmax(-1.2, pmin(1.2, graph[ends] / largest))
  col <- edge_colours(share, colours)
  lwd <- edge_widths(share, width)
  z <- complex(real = nodes$xy[, 1], imaginary = nodes$xy[, 2])
  steps <- seq(0, 1, length.out = 100)
  for (k in seq_along(share)) {
    from <- ends[k, 1]
    to <- ends[k, 2]
    if (from == to) {
      path <- z[from] + nodes$loop[from] * (1 - loop_share * exp(2i * pi * steps))
      lwd[k] <- min(lwd[k], 14 * Mod(nodes$loop[from]))
    } else {
      bend <- edge_bend(z[from], z[to], z[-ends[k, ]], nodes$radius[-ends[k, ]] + lwd[k] / 192)
      if (graph[to, from] != 0) bend <- bend + passing_bend
      path <- edge_path(z[from], z[to], bend, steps)
    }
    outside <- Mod(path - z[to]) > nodes$radius[to] + 0.005
    draw_arrow(path[seq_len(max(0, which(outside)))], col[k], lwd[k])
  }
}

# The way from each node to the centre of its loop, as a complex number, or 0 if it has none. It
# keeps clear of the node's edges, and then of the nearest nodes.
loop_offsets <- function(graph, nodes) {
  z <- complex(real = nodes$xy[, 1], imaginary = nodes$xy[, 2])
  linked <- undirected(graph) > 0
  ways <- exp(2i * pi * (6:29) / 24)
  away <- vapply(seq_along(z), FUN.VALUE = 1i, function(node) {
    others <- z[-node] - z[node]
    nearness <- exp(3 * cos(outer(Arg(ways), Arg(others), `-`)))
    weights <- linked[node, -node] + (2 * nodes$radius[node] / pmax(Mod(others), 1e-9))^2
    ways[which.min(nearness %*% weights)]
  })
  (diag(graph) != 0) * (nodes$radius + pmin(0.55 * nodes$radius, 0.065)) * away
}

# A line along `path`, whose last stretch is a filled head.
draw_arrow <- function(path, col, lwd) {
  if (length(path) < 2) return(invisible())
  tip <- path[length(path)]
  size <- min(0.05 + lwd / 45, 0.6 * max(Mod(path - tip)))
  base <- max(1, which(Mod(path - tip) >= size))
  along <- (tip - path[base]) / max(Mod(tip - path[base]), 1e-9)
  shaft <- path[seq_len(min(base + 1, length(path)))]
  graphics::lines(shaft, col = col, lwd = lwd, lend = "butt", xpd = NA)
  head <- tip - along * size * c(0, 1 + 0.45i, 1 - 0.45i)
  graphics::polygon(Re(head), Im(head), col = col, border = NA, xpd = NA)
}
