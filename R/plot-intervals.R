# Pictures with a row for each estimate and its interval.

# `rows` has `estimate`, `lower` and `upper`, and maybe whether each point is `filled`. `labels` are
# text, or a list of the two ends of pairs. Points get the colour of their sign, or these `fills`.
# `marks` are what group_marks() gives. `beside` has further lines for each of the four margins.
draw_rows_panel <- function(rows, labels, xlab, colours = check_colours(NULL), beside = numeric(4),
                            room = 0.5 * graphics::par("fin")[1], fills = NULL, marks = NULL) {
  y <- rev(seq_len(nrow(rows)))
  height <- row_height(nrow(rows))
  # Where rows are too close for legible labels, every so many has one.
  spacing <- ceiling(least_label_size / height)
  size <- min(0.85, spacing * height)
  named <- seq(1, nrow(rows), by = spacing)
  labels <- if (is.list(labels)) {
    pair_labels(labels[[1]], labels[[2]], room, size)
  } else {
    fit_labels(labels, room, size)
  }
  indent <- 0.7 * length(marks$ends)
  margins <- c(3.5 + (marks$lines %||% 0), label_lines(labels, size) + 1.2 + indent, 3.5, 1)
  graphics::par(mar = margins + beside, mgp = c(2.2, 0.7, 0))
  ticks <- pretty(range(rows[names(rows) != "filled"], 0), if (length(labels) > 0) 6 else 4)
  graphics::plot(
    range(ticks), c(0.5, nrow(rows) + 0.5), type = "n", axes = FALSE, xlab = xlab, ylab = ""
  )
  graphics::axis(1, ticks)
  graphics::abline(h = y[named], col = "grey93")
  graphics::abline(v = 0, col = "grey50")
  if (length(labels) > 0) {
    graphics::axis(
      2, y[named], labels[named], las = 1, tick = FALSE, cex.axis = size, gap.axis = -1,
      line = indent - 0.4
    )
    if (spacing > 1) {
      note <- paste("1 row in", spacing, "is named")
      graphics::mtext(note, adj = 1, col = "grey35", cex = 0.7 * graphics::par("cex"))
    }
  }
  if (!is.null(marks)) draw_group_marks(marks, replace(y, -named, NA), size)
  point_size <- max(0.4, min(0.85, height))
  colour <- ifelse(rows$estimate >= 0, colours$positive, colours$negative)
  if (is.null(fills)) {
    fills <- replace(colour, rows$filled %in% FALSE, "white")
  } else {
    colour <- "grey35"
    point_size <- 1.4 * point_size
  }
  # Crowded intervals merge into a band, which must not hide the points.
  pale <- grDevices::adjustcolor(colour, 1, 0.3, 0.3, 0.3, offset = c(0.7, 0.7, 0.7, 0))
  bars <- if (spacing > 1) pale else colour
  graphics::segments(rows$lower, y, rows$upper, y, col = bars, lwd = if (spacing > 1) 1 else 2)
  graphics::points(rows$estimate, y, pch = 21, col = colour, bg = fills, cex = point_size / 0.85)
}

least_label_size <- 0.45

# In lines of text.
row_height <- function(count) {
  max(0.2, graphics::par("fin")[2] / line_inches() - 7) / count
}

draw_fill_key <- function(labels, symbols = c(19, 21)) {
  graphics::legend(
    graphics::grconvertX(0.5, "nfc"), graphics::par("usr")[4], labels,
    pch = symbols, horiz = TRUE, bty = "n", xjust = 0.5, yjust = 0, xpd = NA, cex = 0.8
  )
}

draw_intervals <- function(network, top, level, nodes, groups, style, debiased) {
  fit <- network$fit
  if (!debiased) check_interval(fit, level)
  at <- strongest_edges(network, top, nodes)
  edges <- if (debiased) debias_edges(network, at, level) else describe_edges(network, at, level)
  ends <- network$ends(at)
  labels <- list(style$text[ends$i], style$text[ends$j])
  measure <- "Partial correlation"
  title <- paste0("Strongest pairs", style$whose)
  if (network$directed) {
    lags <- if (lag_count(fit$data) > 1) paste0(" (lag ", ends$lag, ")")
    labels <- paste0(shorten(labels[[1]]), " -> ", shorten(labels[[2]]), lags)
    measure <- "Standardised effect"
    title <- "Strongest lagged effects"
  }
  if (debiased) measure <- paste("Debiased", tolower(measure))
  estimate <- if (debiased) "estimate" else network$measure
  rows <- interval_rows(edges, estimate, filled = network$probability(at) >= 0.5)
  marks <- group_marks(groups, fit$data$names, ends[c("i", "j")], style$colours$groups)
  draw_rows_panel(rows, labels, with_interval(measure, level), style$colours, marks = marks)
  draw_title(style$main, title, 1.6)
  draw_fill_key(c("probability 0.5 or more", "under 0.5"))
}

interval_rows <- function(table, estimate, ..., unit = 1) {
  data.frame(estimate = unit * table[[estimate]], unit * table[c("lower", "upper")], ...)
}

with_interval <- function(measure, level) paste0(measure, ", with ", percent(level), " interval")

draw_centrality <- function(network, top, level, shown, groups, style) {
  fit <- network$fit
  check_interval(fit, level)
  groups <- check_groups(groups, fit$data$names, seq_len(dimension(fit)))
  table <- node_centrality(fit, level, unname(groups), network$name)
  titles <- c(
    strength = "Strength", influence = "Expected influence", predictability = "Predictability",
    bridge = "Bridge strength", out_strength = "Strength out", in_strength = "Strength in",
    out_bridge = "Bridge out", in_bridge = "Bridge in"
  )
  titles <- titles[names(titles) %in% names(table)]
  shown <- utils::head(shown[order(-table[[names(titles)[1]]][shown])], top)
  title <- paste0("The most central nodes", style$whose, ", with ", percent(level), " intervals")
  draw_node_panels(table, shown, titles, groups, replace(style, "main", style$main %||% title))
}

# A panel for each of the `titles`, which are named by columns of the `table`. Those have limits as
# in node_centrality(). All share one figure, so that they can be one of the user's panels.
draw_node_panels <- function(table, shown, titles, groups, style) {
  inches <- graphics::par("fin")[1]
  count <- length(titles)
  shrinkage <- min(if (is.null(groups)) 1 else 0.85, inches / (1.9 * count))
  graphics::par(cex = min(graphics::par("cex"), shrinkage))
  key <- arrange_group_key(group_key(groups, style$colours$groups, shown), inches)
  below <- if (is.null(groups)) 0 else key$lines + 0.5
  # In lines: the labels' room, and each panel's.
  room <- min(0.45 * inches / line_inches(), label_lines(style$text[shown], 0.85))
  width <- (inches / line_inches() - room) / count
  for (k in seq_len(count)) {
    columns <- paste0(names(titles)[k], c("", "_lower", "_upper"))
    rows <- stats::setNames(table[shown, columns], c("estimate", "lower", "upper"))
    left <- if (k == 1) 0 else room + (k - 1) * width
    if (k > 1) graphics::par(new = TRUE)
    draw_rows_panel(
      rows, if (k == 1) style$text[shown], titles[[k]], style$colours,
      beside = c(below, left, -1, (count - k) * width), room = 0.45 * inches,
      fills = if (!is.null(groups)) key$fills[groups[shown]]
    )
  }
  draw_group_key(key, graphics::grconvertX(0.5, "nfc"), graphics::grconvertY(0, "nfc"), yjust = 0)
  draw_title(style$main, NULL, 1)
}

#' @rdname compare_networks
#' @param groups The group of each variable, as in [plot.ggm_fit()], or `NULL`.
#' @param main String or `NULL`: the title.
#' @export
plot.ggm_comparison <- function(x, top = 20, main = NULL, ..., groups = NULL) {
  check_no_dots(...)
  pairs <- utils::head(as.data.frame(x), check_count(top, "top"))
  rows <- interval_rows(pairs, "difference", filled = pairs$lower * pairs$upper > 0)
  names <- attr(x, "variables") %||% union(x$from, x$to)
  xlab <- with_interval("Partial correlation, a minus b", attr(x, "level"))
  keeping_par(panels = FALSE, {
    marks <- group_marks(groups, names, lapply(pairs[c("from", "to")], match, names))
    draw_rows_panel(rows, list(pairs$from, pairs$to), xlab, marks = marks)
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
plot.ggm_contributions <- function(x, top = 20, main = NULL, ..., groups = NULL) {
  check_no_dots(...)
  at <- utils::head(order(-abs(x$share)), check_count(top, "top"))
  at <- at[order(-x$share[at])]
  weights <- 100 * x$weight[at] / (attr(x, "value") %||% 1)
  rows <- interval_rows(as.data.frame(x)[at, ], "share", weights, unit = 100)
  xlab <- with_interval("Percent", attr(x, "level"))
  keeping_par(panels = FALSE, {
    assets <- setdiff(x[[1]], attr(x, "market"))
    marks <- group_marks(groups, assets, list(match(x[[1]][at], assets)))
    draw_rows_panel(rows, printable(x[[1]][at]), xlab, marks = marks)
    graphics::points(weights, rev(seq_along(at)), pch = 4, col = "grey25", xpd = NA)
    draw_title(check_main(main), "Where the risk comes from", 1.6)
    draw_fill_key(c("share of the variance", "weight"), c(19, 4))
    stamp_unless(attr(x, "converged"))
  })
  invisible(x)
}

#' @rdname stress_test
#' @param groups The group of each asset, as in [plot.ggm_fit()], or `NULL`.
#' @param x A result of `stress_test()`.
#' @param top Whole number of assets to draw: the shocked ones, and those that move most.
#' @param main String or `NULL`: the title.
#' @param ... Unused.
#' @export
plot.ggm_stress <- function(x, top = 20, main = NULL, ..., groups = NULL) {
  check_no_dots(...)
  shocks <- attr(x, "shocks")
  rows <- as.data.frame(x)
  whole <- rows$asset %in% attr(x, "portfolio")
  rows[whole, -1] <- rows[whole, -1] / (attr(x, "value") %||% 1)
  shocked <- rows$asset %in% names(shocks)
  ranking <- order(!whole, !shocked, -abs(rows$expected))
  kept <- utils::head(ranking, check_count(top, "top") + sum(whole))
  kept <- kept[order(!whole[kept], rows$expected[kept])]
  keeping_par(panels = FALSE, {
    marks <- group_marks(groups, rows$asset[!whole], list(match(kept, which(!whole))))
    draw_rows_panel(
      interval_rows(rows, "expected", filled = !shocked, unit = 100)[kept, ],
      printable(rows$asset[kept]), with_interval("Return (%)", attr(x, "level")), marks = marks
    )
    if (any(whole)) graphics::abline(h = length(kept) - 0.5, col = "grey50", lty = 3)
    title <- paste("If", enumerate(paste(shorten(names(shocks)), "returns", percent(shocks)), 3))
    draw_title(check_main(main), fit_labels(title, graphics::par("fin")[1] - 0.2, 1.3), 1.6)
    if (any(shocked)) draw_fill_key(c("expected", "shocked"))
    stamp_unless(attr(x, "converged"))
  })
  invisible(x)
}
