# Pictures with a row for each estimate and its interval.

# `rows` has `estimate`, `lower` and `upper`, and maybe whether each point is `filled`. `labels` are
# text, or a list of the two ends of pairs. Points get the colour of their sign, or these `fills`.
# `marks` are what group_marks() gives.
draw_rows_panel <- function(rows, labels, xlab, colours = check_colours(NULL), top = 3.5,
                            room = 0.5 * graphics::par("fin")[1], fills = NULL, marks = NULL) {
  y <- rev(seq_len(nrow(rows)))
  size <- row_label_size(nrow(rows))
  labels <- if (is.list(labels)) {
    pair_labels(labels[[1]], labels[[2]], room, size)
  } else {
    fit_labels(labels, room, size)
  }
  indent <- 0.7 * length(marks$ends)
  margins <- c(3.5 + (marks$lines %||% 0), label_lines(labels, size) + 1.2 + indent, top, 1)
  graphics::par(mar = margins, mgp = c(2.2, 0.7, 0))
  ticks <- pretty(range(rows[names(rows) != "filled"], 0), if (length(labels) > 0) 6 else 4)
  graphics::plot(
    range(ticks), c(0.5, nrow(rows) + 0.5), type = "n", axes = FALSE, xlab = xlab, ylab = ""
  )
  graphics::axis(1, ticks)
  graphics::abline(h = y, col = "grey93")
  graphics::abline(v = 0, col = "grey50")
  if (length(labels) > 0) {
    line <- indent - 0.4
    graphics::axis(2, y, labels, las = 1, tick = FALSE, cex.axis = size, gap.axis = -1, line = line)
  }
  if (!is.null(marks)) draw_group_marks(marks, y, size)
  colour <- ifelse(rows$estimate >= 0, colours$positive, colours$negative)
  if (is.null(fills)) {
    fills <- replace(colour, rows$filled %in% FALSE, "white")
  } else {
    colour <- "grey35"
    size <- 1.4 * size
  }
  graphics::segments(rows$lower, y, rows$upper, y, col = colour, lwd = 2)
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

draw_intervals <- function(network, top, level, nodes, groups, style, debiased) {
  fit <- network$fit
  if (!debiased) check_interval(fit, level)
  at <- strongest_edges(network, top, nodes)
  edges <- if (debiased) debias_edges(network, at, level) else describe_edges(network, at, level)
  ends <- network$ends(at)
  labels <- list(style$text[ends$i], style$text[ends$j])
  measure <- "Partial correlation"
  title <- if (network$name == "between") "Strongest pairs between people" else "Strongest pairs"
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
  main <- style$main %||% paste("The most central nodes, with", percent(level), "intervals")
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
  graphics::par(oma = c(if (is.null(groups)) 0 else key$lines + 0.5, 0, 2, 0))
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
