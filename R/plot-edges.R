# The edges of a network: their colours, widths and paths. User coordinates are inches here.

# The size at which an edge has its full colour. That is reached before the very largest edges, or a
# few would make all others pale.
edge_scale <- function(partial) {
  large <- stats::quantile(abs(partial[partial != 0]), 0.95, names = FALSE)
  min(0.4, max(0.2, large, na.rm = TRUE))
}

edge_colours <- function(share, colours) {
  ramp <- function(colour) {
    grDevices::colorRamp(c("white", colour), space = "Lab")(0.1 + 0.9 * pmin(1, abs(share))^1.1)
  }
  mixed <- ramp(colours$positive) * (share >= 0) + ramp(colours$negative) * (share < 0)
  grDevices::rgb(pmin(pmax(mixed, 0), 255), maxColorValue = 255)
}

edge_widths <- function(share, width) 0.5 + width * pmin(abs(share)^1.5, abs(share))

# Weak edges first, so that strong ones lie on top. The strongest 1,500 go round the nodes.
draw_edges <- function(partial, nodes, largest, width, colours) {
  ends <- which(partial != 0 & upper.tri(partial), arr.ind = TRUE)
  if (nrow(ends) == 0) return(invisible())
  ends <- ends[order(abs(partial[ends])), , drop = FALSE]
  share <- partial[ends] / largest
  col <- edge_colours(share, colours)
  lwd <- edge_widths(share, width)
  z <- complex(real = nodes$xy[, 1], imaginary = nodes$xy[, 2])
  from <- z[ends[, 1]]
  to <- z[ends[, 2]]
  faint <- seq_along(share) <= length(share) - 1500
  graphics::segments(
    Re(from[faint]), Im(from[faint]), Re(to[faint]), Im(to[faint]), col[faint], lwd = lwd[faint]
  )
  steps <- seq(0, 1, length.out = 25)
  for (k in which(!faint)) {
    others <- -ends[k, ]
    bend <- edge_bend(from[k], to[k], z[others], nodes$radius[others] + lwd[k] / 192)
    path <- edge_path(from[k], to[k], bend, if (bend == 0) 0:1 else steps)
    graphics::lines(path, col = col[k], lwd = lwd[k], lend = "butt", xpd = NA)
  }
}

# A parabola whose middle lies `bend` times its length to the left.
edge_path <- function(from, to, bend, steps) {
  from + (to - from) * (steps + 4i * bend * steps * (1 - steps))
}

# The least bend that keeps an edge clear of the discs at `z`, and in the plot. Failing that, the
# one that goes least deep into them.
edge_bend <- function(from, to, z, radius) {
  if (from == to) return(0)
  seen <- (z - from) / (to - from)
  room <- (1.1 * radius + 0.015) / Mod(to - from)
  near <- Re(seen) > 0 & Re(seen) < 1
  if (!any(near & abs(Im(seen)) < room)) return(0)
  along <- Re(seen[near])
  bends <- c(0, outer(c(1, -1), seq(0.02, 0.4, 0.02)))
  slopes <- outer(4 - 8 * along, bends)
  gaps <- abs(Im(seen[near]) - outer(4 * along * (1 - along), bends)) / sqrt(1 + slopes^2)
  tops <- edge_path(from, to, bends, 0.5)
  size <- graphics::par("pin")
  outside <- pmax(0, -Re(tops), -Im(tops), Re(tops) - size[1], Im(tops) - size[2]) > 0.1
  bends[which.min(colSums(pmax(1 - gaps / room[near], 0)) + outside + abs(bends))]
}
