# Pictures with a row for each estimate and its interval.

# `rows` has `estimate`, `lower` and `upper`, and maybe whether each point is `filled`. `labels` are
# text, or a list of the two ends of pairs. Points get the colour of their sign, or these `fills`.
draw_rows_panel <- function(rows, labels, xlab, colours, top = 2.5,
                            room = 0.5 * graphics::par("fin")[1], fills = NULL) {
  y <- rev(seq_len(nrow(rows)))
  size <- row_label_size(nrow(rows))
  labels <- if (is.list(labels)) {
    pair_labels(labels[[1]], labels[[2]], room, size)
  } else {
    fit_labels(labels, room, size)
  }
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
  if (!is.null(fills)) colour <- "grey35"
  graphics::segments(rows$lower, y, rows$upper, y, col = colour, lwd = 2)
  if (!is.null(fills)) size <- 1.4 * size
  if (is.null(fills)) {
    fills <- if (is.null(rows$filled)) colour else ifelse(rows$filled, colour, "white")
  }
  graphics::points(rows$estimate, y, pch = 21, col = colour, bg = fills, cex = size / 0.85)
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
  if (style$directed) {
    effects <- strongest_effects(fit, top, nodes)
    edges <- describe_effects(fit, effects, level)
    ends <- effect_members(fit, effects)
    lags <- if (lag_count(fit$data) > 1) paste0(" (lag ", ends$lag, ")")
    labels <- paste0(shorten(style$text[ends$i]), " -> ", shorten(style$text[ends$j]), lags)
    titles <- c("Standardised effect", "Strongest lagged effects")
  } else {
    pairs <- strongest_pairs(fit, top, nodes)
    edges <- describe_pairs(fit, pairs, level)
    labels <- lapply(unname(pair_members(pairs)), function(ends) style$text[ends])
    titles <- c("Partial correlation", "Strongest pairs")
  }
  rows <- data.frame(
    estimate = c(edges$partial_cor, edges$effect), edges[c("lower", "upper")],
    filled = edges$probability >= 0.5
  )
  xlab <- paste0(titles[1], ", with ", percent(level), " interval")
  draw_rows_panel(rows, labels, xlab, style$colours, top = 3.5)
  draw_title(style$main, titles[2], 1.6)
  draw_fill_key(c("probability 0.5 or more", "under 0.5"))
}

draw_centrality <- function(fit, top, level, shown, groups, style) {
  check_interval(fit, level)
  groups <- check_groups(groups, fit$data$names, seq_len(dimension(fit)))
  network <- if (style$directed) "temporal" else "contemporaneous"
  table <- node_centrality(fit, level, unname(groups), network)
  titles <- c(
    strength = "Strength", influence = "Expected influence", predictability = "Predictability",
    bridge = "Bridge strength", out_strength = "Strength out", in_strength = "Strength in",
    out_bridge = "Bridge out", in_bridge = "Bridge in"
  )
  titles <- titles[names(titles) %in% names(table)]
  shown <- utils::head(shown[order(-table[[names(titles)[1]]][shown])], top)
  main <- c(style$main, paste("The most central nodes, with", percent(level), "intervals"))[1]
  draw_node_panels(table, shown, titles, groups, replace(style, "main", main))
}

# A panel for each of the `titles`, which are named by columns of the `table`. Those have limits as
# in node_centrality().
draw_node_panels <- function(table, shown, titles, groups, style) {
  cex <- graphics::par("cex") * if (is.null(groups)) 1 else 0.85
  page <- graphics::par("din")[1]
  room <- min(0.45, label_lines(style$text[shown], 0.85) * graphics::par("csi") / page)
  widths <- (1 - room) / length(titles) + room * (seq_along(titles) == 1)
  graphics::layout(t(seq_along(titles)), widths = widths)
  graphics::par(cex = cex)
  key <- arrange_group_key(group_key(groups, style$colours$groups, shown), page)
  graphics::par(oma = c(key$lines + 0.5 * !is.null(groups), 0, 2, 0))
  for (measure in names(titles)) {
    rows <- stats::setNames(
      table[shown, paste0(measure, c("", "_lower", "_upper"))], c("estimate", "lower", "upper")
    )
    draw_rows_panel(
      rows, if (measure == names(titles)[1]) style$text[shown], titles[[measure]], style$colours,
      top = 0.5, room = 0.45 * page, fills = if (!is.null(groups)) key$fills[groups[shown]]
    )
  }
  draw_group_key(key, graphics::grconvertX(0.5, "ndc"), graphics::grconvertY(0, "ndc"), yjust = 0)
  graphics::title(style$main, outer = TRUE, line = 0.3)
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
      list(rows$from, rows$to),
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
  rows$weight <- rows$weight / c(attr(x, "value"), 1)[1]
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

#' @rdname stress_test
#' @param x A result of `stress_test()`.
#' @param top Whole number of assets to draw: the shocked ones, and those that move most.
#' @param main String or `NULL`: the title.
#' @param ... Unused.
#' @export
plot.ggm_stress <- function(x, top = 20, main = NULL, ...) {
  check_no_dots(...)
  shocks <- attr(x, "shocks")
  rows <- as.data.frame(x)
  whole <- rows$asset %in% attr(x, "portfolio")
  rows[whole, -1] <- rows[whole, -1] / c(attr(x, "value"), 1)[1]
  shocked <- rows$asset %in% names(shocks)
  ranking <- order(!whole, !shocked, -abs(rows$expected))
  kept <- utils::head(ranking, check_count(top, "top") + sum(whole))
  kept <- kept[order(!whole[kept], rows$expected[kept])]
  keeping_par(panels = FALSE, {
    draw_rows_panel(
      data.frame(
        100 * data.frame(estimate = rows$expected, rows[c("lower", "upper")]), filled = !shocked
      )[kept, ],
      printable(rows$asset[kept]), paste("Return (%), with", percent(attr(x, "level")), "interval"),
      check_colours(NULL), top = 3.5
    )
    if (any(whole)) graphics::abline(h = length(kept) - 0.5, col = "grey50", lty = 3)
    title <- paste("If", enumerate(paste(shorten(names(shocks)), "returns", percent(shocks)), 3))
    draw_title(check_main(main), fit_labels(title, graphics::par("fin")[1] - 0.2, 1.3), 1.6)
    if (any(shocked)) draw_fill_key(c("expected", "shocked"))
    stamp_unless(attr(x, "converged"))
  })
  invisible(x)
}
