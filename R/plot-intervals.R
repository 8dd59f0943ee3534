draw_intervals <- function(fit, top, level, main) {
  level <- if (is.null(level)) 0.9 else check_fraction(level, "level")
  check_interval(fit, level)
  edges <- edge_table(fit, level, top)
  y <- rev(seq_len(nrow(edges)))
  labels <- paste(shorten(edges$from), "-", shorten(edges$to))
  colours <- ifelse(edges$partial_cor >= 0, positive_colour, negative_colour)
  size <- min(0.85, 0.7 * graphics::par("fin")[2] / graphics::par("csi") / nrow(edges))
  graphics::par(mar = c(3.5, label_lines(labels, size) + 1.5, 3.5, 1), mgp = c(2.2, 0.7, 0))
  graphics::plot(
    range(edges$lower, edges$upper, 0), c(0.5, nrow(edges) + 0.5),
    type = "n", yaxt = "n", ylab = "", bty = "n",
    xlab = paste("Partial correlation, with", percent(level), "interval")
  )
  graphics::title(if (is.null(main)) "Strongest pairs" else main, line = 2)
  graphics::abline(h = y, col = "grey93")
  graphics::abline(v = 0, col = "grey50")
  graphics::axis(2, y, labels, las = 1, tick = FALSE, cex.axis = size, gap.axis = -1)
  graphics::segments(edges$lower, y, edges$upper, y, col = colours, lwd = 2)
  fill <- ifelse(edges$probability >= 0.5, colours, "white")
  graphics::points(edges$partial_cor, y, pch = 21, col = colours, bg = fill)
  graphics::legend(
    "bottom", c("probability 0.5 or more", "under 0.5"),
    pch = c(19, 21), horiz = TRUE, bty = "n", inset = c(0, 1), xpd = NA, cex = 0.8
  )
}
