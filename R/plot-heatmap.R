# By group, and within a group by clustering on the sizes of the partial correlations.
variable_order <- function(partial, groups) {
  clustered <- stats::hclust(stats::as.dist(1 - abs(partial)), "average")$order
  if (is.null(groups)) clustered else clustered[order(groups[clustered])]
}

draw_heatmap <- function(fit, groups, labels, main) {
  partial <- partial_correlations(fit)
  order <- variable_order(partial, groups)
  partial <- partial[order, order]
  p <- nrow(partial)
  diag(partial) <- NA
  # In a large sparse matrix, a scale that reached the few largest entries would leave it blank.
  largest <- max(abs(partial), 0.05, na.rm = TRUE)
  limit <- largest
  if (p > 60) limit <- max(0.005, stats::quantile(abs(partial), 0.99, na.rm = TRUE))
  palette <- grDevices::colorRampPalette(
    c("#7F2F00", negative_colour, "white", positive_colour, "#00335C"),
    space = "Lab"
  )(101)
  shade <- matrix(palette[51 + round(50 * pmax(-1, pmin(1, partial / limit)))], p)
  diag(shade) <- "grey75"

  names <- if (labels) shorten(rownames(partial))
  group_labels <- shorten(as.character(levels(groups)), 28)
  size <- min(0.85, 0.7 * min(graphics::par("fin")) / graphics::par("csi") / p)
  name_room <- label_lines(names, size) + 0.7
  graphics::par(mar = c(name_room, name_room + label_lines(group_labels, 0.7), 2.5, 5))
  graphics::plot.new()
  graphics::plot.window(c(0, p), c(0, p), asp = 1, xaxs = "i", yaxs = "i")
  graphics::title(if (is.null(main)) "Partial correlations" else main)
  graphics::rasterImage(grDevices::as.raster(shade), 0, 0, p, p, interpolate = FALSE)
  graphics::rect(0, 0, p, p, border = "grey60", xpd = NA)

  line <- graphics::xinch(graphics::par("csi"))
  write <- function(...) graphics::text(..., adj = 1, xpd = NA)
  if (labels) {
    write(-0.3 * line, p:1 - 0.5, names, cex = size)
    write(1:p - 0.5, -0.3 * line, names, cex = size, srt = 90)
  }
  if (!is.null(groups)) {
    ends <- cumsum(table(groups))
    starts <- ends - table(groups)
    graphics::rect(starts, p - ends, ends, p - starts, border = "grey25", xpd = NA)
    write(-name_room * line, p - (starts + ends) / 2, group_labels, cex = 0.7)
  }
  draw_colour_key(p + 0.6 * line, p, line, palette, limit, clipped = limit < largest)
}

draw_colour_key <- function(left, height, line, palette, limit, clipped) {
  span <- c(0.2, 0.8) * height
  right <- left + 0.7 * line
  key <- grDevices::as.raster(matrix(rev(palette)))
  graphics::rasterImage(key, left, span[1], right, span[2], xpd = NA)
  graphics::rect(left, span[1], right, span[2], border = "grey60", xpd = NA)
  ticks <- as.character(signif(c(-limit, 0, limit), 2))
  if (clipped) ticks <- paste0(c("< ", "", "> "), ticks)
  graphics::text(right, c(span[1], mean(span), span[2]), ticks, pos = 4, cex = 0.75, xpd = NA)
}
