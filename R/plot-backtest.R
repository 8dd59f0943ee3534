#' @rdname backtest_portfolio
#' @param type Character vector of the panels to draw, of which all but `"breaches"` are drawn by
#'   default. That one sets the first strategy's returns against its 99% value at risk.
#' @param groups Unused, with a message: the picture shows no single assets.
#' @export
plot.ggm_backtest <- function(x,
                              type = c("growth", "drawdown", "volatility", "turnover", "breaches"),
                              ..., groups = NULL) {
  check_no_dots(...)
  note_unused_groups(groups)
  panels <- c("growth", "drawdown", "breaches", "volatility", "turnover")
  type <- if (missing(type)) panels[-3] else intersect(panels, check_choices(type, "type", panels))
  colours <- rep_len(group_colours[c(1, 7, 6, 3, 4, 2, 5, 9:12)], nrow(x$performance))
  keeping_par(panels = length(type) > 1, {
    if (length(type) > 1) arrange_panels(type)
    for (panel in type) {
      draw <- switch(panel,
        growth = ,
        drawdown = draw_history,
        breaches = draw_own_breaches,
        draw_performance
      )
      draw(x, panel, colours)
    }
    stamp_unless(all(x$converged), whole = length(type) > 1)
  })
  invisible(x)
}

# A row for each history, and one for the bars.
arrange_panels <- function(type) {
  bars <- which(type %in% c("volatility", "turnover"))
  rows <- c(as.list(setdiff(seq_along(type), bars)), if (length(bars) > 0) list(bars))
  heights <- c(3, rep(2, length(rows) - 1))
  graphics::layout(do.call(rbind, lapply(rows, rep_len, 2)), heights = heights)
  graphics::par(cex = 0.8)
}

# Each line is named at its end. The first is the model's, and lies on top.
draw_history <- function(backtest, panel, colours) {
  growth <- panel == "growth"
  returns <- backtest$returns
  values <- if (growth) rbind(1, apply(1 + returns, 2, cumprod)) else -100 * drawdowns(returns)
  times <- label_times(c(rownames(backtest$weights$equal)[1], rownames(returns)))
  undated <- is.null(times)
  if (undated) times <- backtest$window + seq_len(nrow(values)) - 1
  labels <- fit_labels(colnames(values), 0.3 * graphics::par("fin")[1], 0.9)
  graphics::par(mar = c(2.2 + undated, 4.2, 2.2, label_lines(labels, 0.9) + 2))
  ticks <- pretty(values, 4)
  graphics::plot(
    range(times), range(ticks),
    type = "n", xlab = "", ylab = if (growth) "Value of 1 invested" else "Below the peak (%)",
    yaxt = "n", bty = "l", main = if (growth) "Growth, out of sample" else "Drawdown", cex.main = 1
  )
  if (undated) graphics::mtext("Row", 1, 2, cex = graphics::par("cex"))
  graphics::axis(2, ticks, las = 1)
  graphics::abline(h = ticks, col = "grey93")
  for (k in rev(seq_along(colours))) {
    graphics::lines(times, values[, k], col = colours[k], lwd = if (k == 1) 2.5 else 1.2)
  }
  last <- values[nrow(values), ]
  ranked <- order(-last)
  y <- spread_out(last[ranked], graphics::yinch(0.85 * line_inches()))
  y <- y - max(0, y[1] - graphics::par("usr")[4])
  x <- graphics::par("usr")[2] + graphics::xinch(0.12)
  graphics::segments(as.numeric(max(times)), last[ranked], x, y, colours[ranked], lty = 3, xpd = NA)
  graphics::text(x, y, labels[ranked], col = colours[ranked], adj = -0.05, cex = 0.9, xpd = NA)
}

draw_own_breaches <- function(backtest, panel, colours) {
  limits <- backtest$value_at_risk[["0.99"]]
  if (is.null(limits)) {
    abort("fit", "This backtest was saved without its value at risk. Run it again.")
  }
  # Before costs, as in the backtest's table.
  costs <- backtest$cost * backtest$trades[, 1]
  gross <- (backtest$returns[, 1] + costs) / (1 - costs)
  draw_breaches(gross[rownames(limits)], limits[, 1], 0.99, "Out of sample")
}

draw_performance <- function(backtest, measure, colours) {
  values <- 100 * rev(backtest$performance[[measure]])
  labels <- rev(fit_labels(backtest$performance$strategy, 0.5 * graphics::par("fin")[1]))
  title <- if (measure == "turnover") "Share traded at a refit" else "Volatility"
  if (measure == "volatility") title <- paste0(title, ", ", volatility_unit(backtest))
  graphics::par(mar = c(1, label_lines(labels) + 1.4, 2.5, 1))
  heights <- graphics::barplot(
    values,
    names.arg = labels, horiz = TRUE, las = 1, col = rev(colours), border = NA, axes = FALSE,
    xlim = c(0, 1.35 * max(values, 1e-8, na.rm = TRUE)), main = title, cex.main = 1
  )
  text <- ifelse(is.na(values), "one fit only", paste0(signif(values, 3), "%"))
  graphics::text(pmax(values, 0, na.rm = TRUE), heights, text, pos = 4, cex = 0.85, xpd = NA)
}
