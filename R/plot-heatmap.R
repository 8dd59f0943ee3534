# By group, and within a group by clustering on the sizes of the partial correlations.
variable_order <- function(partial, groups) {
  clustered <- stats::hclust(stats::as.dist(1 - undirected(partial)), "average")$order
  if (is.null(groups)) clustered else clustered[order(groups[clustered])]
}

# A function to between -1 and 1 at the `limits`. Where the typical entry is tiny beside them, a
# root of up to the square one keeps it visible.
heat_scale <- function(partial, limits) {
  typical <- stats::median(abs(partial), na.rm = TRUE) / max(abs(limits))
  power <- min(1, max(0.5, log(0.08) / log(min(0.08, typical))))
  function(x) sign(x) * pmin(1, abs(x) / pmax(1e-12, ifelse(x < 0, -limits[1], limits[2])))^power
}

check_heat_limits <- function(limits, partial) {
  if (is.null(limits)) limits <- ceiling(20 * max(abs(partial), 0.05, na.rm = TRUE)) / 20
  if (is_number(limits)) limits <- c(-limits, limits)
  if (!is_finite_vector(limits, 2) || limits[1] > 0 || limits[2] < 0 || limits[1] == limits[2]) {
    refuse("limits", "a positive number, or two numbers on either side of zero", limits)
  }
  limits
}

draw_heatmap <- function(partial, limits, style) {
  order <- variable_order(partial, style$groups)
  partial <- partial[order, order]
  groups <- if (!is.null(style$groups)) droplevels(style$groups)
  p <- nrow(partial)
  if (!style$directed) diag(partial) <- NA
  limits <- check_heat_limits(limits, partial)
  darker <- function(colour) {
    grDevices::adjustcolor(colour, red.f = 0.45, green.f = 0.45, blue.f = 0.45)
  }
  sides <- unlist(style$colours[c("negative", "positive")])
  palette <- grDevices::colorRampPalette(
    c(darker(sides[1]), sides[1], "white", sides[2], darker(sides[2])), space = "Lab"
  )(201)
  heat <- heat_scale(partial, limits)
  shade <- matrix(palette[101 + round(100 * heat(partial))], p)
  shade[is.na(shade)] <- "grey80"

  figure <- graphics::par("fin")
  group_labels <- fit_labels(levels(groups), 0.35 * figure[1], 0.7)
  side <- min(figure / line_inches() - c(8 + label_lines(group_labels, 0.7), 6))
  size <- min(0.85, 1.1 * side / p)
  names <- if (style$labelled && size >= 0.3) fit_labels(style$text[order], 0.3 * min(figure), size)
  name_room <- label_lines(names, size) + 0.7
  graphics::par(mar = c(name_room, name_room + label_lines(group_labels, 0.7) + 0.2, 2.5, 4.5))
  graphics::plot.new()
  graphics::plot.window(c(0, p), c(0, p), asp = 1, xaxs = "i", yaxs = "i")
  title <- paste0("Partial correlations", style$whose)
  if (style$directed) title <- "Lagged effects, from rows to columns"
  draw_title(style$main, title, 1)
  graphics::rasterImage(grDevices::as.raster(shade), 0, 0, p, p, interpolate = FALSE)
  graphics::rect(0, 0, p, p, border = "grey60", xpd = NA)

  line <- graphics::xinch(line_inches())
  write <- function(...) graphics::text(..., adj = 1, xpd = NA)
  if (!is.null(names)) {
    write(-0.3 * line, p:1 - 0.5, names, cex = size)
    write(1:p - 0.5, -0.3 * line, names, cex = size, srt = 90)
  }
  if (!is.null(groups)) {
    ends <- cumsum(table(groups))
    starts <- ends - table(groups)
    graphics::rect(starts, p - ends, ends, p - starts, border = "grey25", xpd = NA)
    # The labels shrink to fit, and then the smallest groups go without.
    size <- max(0.45, min(0.7, p / line / length(ends)))
    named <- sort(utils::head(order(starts - ends), floor(p / line / size + 1e-6)))
    middles <- p - (starts + ends)[named] / 2
    places <- spread_out(middles, size * line, p)
    write(-(name_room + 0.2) * line, places, group_labels[named], cex = size)
    graphics::segments(
      -(name_room + 0.1) * line, places, (0.5 - name_room) * line, middles, "grey50", xpd = NA
    )
    if (length(named) < length(ends)) {
      note <- paste("No room to name the smallest", length(ends) - length(named), "groups")
      graphics::text(p, p, note, adj = c(1, -0.5), cex = 0.6, xpd = NA)
    }
  }
  draw_colour_key(p + 0.6 * line, p, line, palette, limits, heat, range(partial, na.rm = TRUE))
}

# Descending places, moved up where they are less than `gap` apart, and back down from `top`.
spread_out <- function(y, gap, top = Inf) {
  steps <- gap * seq_along(y)
  pmin(rev(cummax(rev(y + steps))), top + gap / 2) - steps
}

draw_colour_key <- function(left, height, line, palette, limits, heat, found) {
  span <- c(0.15, 0.85) * height
  right <- left + 0.7 * line
  graphics::rasterImage(
    grDevices::as.raster(matrix(rev(palette))), left, span[1], right, span[2], xpd = NA
  )
  graphics::rect(left, span[1], right, span[2], border = "grey60", xpd = NA)
  ticks <- unique(c(limits, 0, signif(outer(limits, c(0.2, 0.5)), 1)))
  text <- paste0(
    ifelse(ticks == limits[1] & found[1] < ticks, "< ", ""),
    ifelse(ticks == limits[2] & found[2] > ticks, "> ", ""), signif(ticks, 2)
  )
  graphics::text(
    right, mean(span) + diff(span) / 2 * heat(ticks), text, pos = 4, cex = 0.75, xpd = NA
  )
}
