# Pictures with a row for each estimate and its interval.

# `rows` has `estimate`, `lower` and `upper`, and maybe whether each point is `filled`.
draw_rows_panel <- function(rows, labels, xlab, colours, top = 2.5,
                            room = 0.5 * graphics::par("fin")[1]) {
  y <- rev(seq_len(nrow(rows)))
  size <- row_label_size(nrow(rows))
  labels <- fit_labels(labels, room, size)
  graphics::par(mar = c(3.5, label_lines(labels, size) + 1.2, top, 1), mgp = c(2.2, 0.7, 0))
  ticks <- pretty(range(rows[names(rows) != "filled"], 0), if (length(labels) > 0) 6 else 4)
  graphics::plot(
    range(ticks), c(0.5, nrow(rows) + 0.5), type = "n", axes = FALSE, xlab = xlab, ylab = ""
  )
  graphics::axis(1, ticks)
  graphics::abline(h = y, col = "grey93")
  graphics::abline(v = 0, col = "grey50")
  if (length(labels) > 0) {
    graphics::axis(2, y, labels, las = 1, tick = FALSE, cex.axis = size, gap.axis = -1, line = -0.4)
  }
  colour <- ifelse(rows$estimate >= 0, colours$positive, colours$negative)
  graphics::segments(rows$lower, y, rows$upper, y, col = colour, lwd = 2)
  fill <- if (is.null(rows$filled)) colour else ifelse(rows$filled, colour, "white")
  graphics::points(rows$estimate, y, pch = 21, col = colour, bg = fill, cex = size / 0.85)
}

row_label_size <- function(count) {
  min(0.85, max(0.2, graphics::par("fin")[2] / graphics::par("csi") - 7) / count)
}

draw_fill_key <- function(labels, symbols = c(19, 21)) {
  graphics::legend(
    graphics::grconvertX(0.5, "nfc"), graphics::par("usr")[4], labels,
    pch = symbols, horiz = TRUE, bty = "n", xjust = 0.5, yjust = 0, xpd = NA, cex = 0.8
  )
}

draw_intervals <- function(fit, top, level, nodes, style) {
  check_interval(fit, level)
  pairs <- strongest_pairs(fit, top, nodes)
  edges <- describe_pairs(fit, pairs, level)
  ends <- pair_members(pairs)
  draw_rows_panel(
    data.frame(
      estimate = edges$partial_cor, edges[c("lower", "upper")], filled = edges$probability >= 0.5
    ),
    paste(style$text[ends$i], "-", style$text[ends$j]),
    paste("Partial correlation, with", percent(level), "interval"), style$colours, top = 3.5
  )
  draw_title(style$main, "Strongest pairs", 1.6)
  draw_fill_key(c("probability 0.5 or more", "under 0.5"))
}

draw_centrality <- function(fit, top, level, shown, style) {
  check_interval(fit, level)
  table <- node_centrality(fit, level)
  shown <- utils::head(shown[order(-table$strength[shown])], top)
  cex <- graphics::par("cex")
  graphics::par(oma = c(0, 0, 2, 0))
  page <- graphics::par("din")[1]
  room <- min(0.45, label_lines(style$text[shown], 0.85) * graphics::par("csi") / page)
  graphics::layout(matrix(1:3, 1), widths = (1 - room) / 3 + c(room, 0, 0))
  graphics::par(cex = cex)
  titles <- c(
    strength = "Strength", influence = "Expected influence", predictability = "Predictability"
  )
  for (measure in names(titles)) {
    rows <- stats::setNames(
      table[shown, paste0(measure, c("", "_lower", "_upper"))], c("estimate", "lower", "upper")
    )
    draw_rows_panel(
      rows, if (measure == "strength") style$text[shown], titles[[measure]], style$colours,
      top = 0.5, room = 0.45 * page
    )
  }
  graphics::title(
    c(style$main, paste("The most central nodes, with", percent(level), "intervals"))[1],
    outer = TRUE, line = 0.3
  )
}

#' @rdname compare_networks
#' @param main String or `NULL`: the title.
#' @export
plot.ggm_comparison <- function(x, top = 20, main = NULL, ...) {
  check_no_dots(...)
  rows <- utils::head(as.data.frame(x), check_count(top, "top"))
  keeping_par(panels = FALSE, {
    draw_rows_panel(
      data.frame(
        estimate = rows$difference, rows[c("lower", "upper")], filled = rows$lower * rows$upper > 0
      ),
      paste(printable(rows$from), "-", printable(rows$to)),
      paste("Partial correlation, a minus b, with", percent(attr(x, "level")), "interval"),
      check_colours(NULL), top = 3.5
    )
    draw_title(check_main(main), "Clearest differences", 1.6)
    draw_fill_key(c("excludes zero", "includes zero"))
    stamp_unless(attr(x, "converged"))
  })
  invisible(x)
}

#' @rdname portfolio_risk
#' @param x A result of `risk_contributions()`.
#' @param top Whole number of assets to draw, those with the largest shares.
#' @param main String or `NULL`: the title.
#' @param ... Unused.
#' @export
plot.ggm_contributions <- function(x, top = 20, main = NULL, ...) {
  check_no_dots(...)
  rows <- utils::head(as.data.frame(x)[order(-abs(x$share)), ], check_count(top, "top"))
  rows <- rows[order(-rows$share), ]
  keeping_par(panels = FALSE, {
    draw_rows_panel(
      100 * data.frame(estimate = rows$share, rows[c("lower", "upper", "weight")]),
      printable(rows[[1]]),
      paste("Percent, with", percent(attr(x, "level")), "interval"), check_colours(NULL), top = 3.5
    )
    graphics::points(100 * rows$weight, rev(seq_len(nrow(rows))), pch = 4, col = "grey25", xpd = NA)
    draw_title(check_main(main), "Where the risk comes from", 1.6)
    draw_fill_key(c("share of the variance", "weight"), c(19, 4))
    stamp_unless(attr(x, "converged"))
  })
  invisible(x)
}
