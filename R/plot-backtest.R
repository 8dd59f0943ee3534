#' @rdname backtest_portfolio
#' @param type Character vector of the panels to draw, which may also name `"drawdown"`. All four
#'   are drawn if it is left out.
#' @export
plot.ggm_backtest <- function(x, type = c("growth", "volatility", "turnover"), ...) {
  check_no_dots(...)
  panels <- c("growth", "drawdown", "volatility", "turnover")
  type <- if (missing(type)) panels else intersect(panels, check_choices(type, "type", panels))
  colours <- rep_len(group_colours, nrow(x$performance))
  keeping_par(panels = length(type) > 1, {
    if (length(type) > 1) arrange_panels(type)
    for (panel in type) {
      draw <- if (panel %in% panels[1:2]) draw_history else draw_performance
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

draw_history <- function(backtest, panel, colours) {
  growth <- panel == "growth"
  returns <- backtest$returns
  values <- if (growth) rbind(1, apply(1 + returns, 2, cumprod)) else -100 * drawdowns(returns)
  times <- label_times(c(rownames(backtest$weights$equal)[1], rownames(returns)))
  if (is.null(times)) times <- backtest$window + seq_len(nrow(values)) - 1
  labels <- fit_labels(colnames(values), 0.3 * graphics::par("fin")[1], 0.9)
  graphics::par(mar = c(2.2, 4, 2.2, label_lines(labels, 0.9) + 3.5))
  ticks <- pretty(values, 4)
  graphics::plot(
    range(times), range(ticks),
    type = "n", xlab = "", ylab = if (growth) "Value" else "Percent", yaxt = "n", bty = "l",
    main = if (growth) "Growth of 1, out of sample" else "Drawdown", cex.main = 1
  )
  graphics::axis(2, ticks, las = 1)
  for (k in seq_along(colours)) {
    graphics::lines(times, values[, k], col = colours[k], lty = k, lwd = 2)
  }
  graphics::legend(
    "topleft", labels,
    col = colours, lty = seq_along(colours), lwd = 2, bty = "n", cex = 0.9, inset = c(1, 0),
    xpd = NA
  )
}

draw_performance <- function(backtest, measure, colours) {
  values <- rev(backtest$performance[[measure]])
  labels <- rev(fit_labels(backtest$performance$strategy, 0.5 * graphics::par("fin")[1]))
  title <- if (measure == "turnover") "Turnover at a refit" else "Volatility"
  if (measure == "volatility") title <- paste0(title, ", ", volatility_unit(backtest))
  graphics::par(mar = c(1, label_lines(labels) + 1.4, 2.5, 1))
  heights <- graphics::barplot(
    values,
    names.arg = labels, horiz = TRUE, las = 1, col = rev(colours), border = NA, axes = FALSE,
    xlim = c(0, 1.35 * max(values, 1e-8, na.rm = TRUE)), main = title, cex.main = 1
  )
  text <- ifelse(is.na(values), "one fit only", sprintf("%.3g", values))
  graphics::text(pmax(values, 0, na.rm = TRUE), heights, text, pos = 4, cex = 0.85, xpd = NA)
}
