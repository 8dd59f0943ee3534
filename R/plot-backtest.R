#' @rdname backtest_portfolio
#' @param type Character vector of the panels to draw.
#' @export
plot.ggm_backtest <- function(x, type = c("growth", "volatility", "turnover"), ...) {
  check_no_dots(...)
  type <- check_choices(type, "type", c("growth", "volatility", "turnover"))
  colours <- rep_len(group_colours, nrow(x$performance))
  keeping_par(panels = length(type) > 1, {
    if (length(type) == 2) graphics::par(mfrow = c(2, 1))
    if (length(type) == 3) {
      graphics::layout(rbind(which(type == "growth"), which(type != "growth")), heights = c(3, 2))
    }
    for (panel in type) {
      if (panel == "growth") draw_growth(x, colours) else draw_performance(x, panel, colours)
    }
  })
  invisible(x)
}

draw_growth <- function(backtest, colours) {
  growth <- rbind(1, apply(1 + backtest$returns, 2, cumprod))
  times <- label_times(c(rownames(backtest$weights$equal)[1], rownames(backtest$returns)))
  if (is.null(times)) times <- backtest$window + seq_len(nrow(growth)) - 1
  graphics::par(mar = c(2.5, 4, 2.5, 1))
  graphics::plot(
    range(times), range(growth) + c(0, 0.1 * ncol(growth) * diff(range(growth))),
    type = "n", xlab = "", ylab = "Value", main = "Growth of 1, out of sample", las = 1, bty = "l"
  )
  for (k in seq_along(colours)) {
    graphics::lines(times, growth[, k], col = colours[k], lty = k, lwd = 2)
  }
  graphics::legend(
    "topleft", shorten(colnames(growth), 24),
    col = colours, lty = seq_along(colours), lwd = 2, bty = "n", cex = 0.85, seg.len = 3
  )
}

draw_performance <- function(backtest, measure, colours) {
  values <- rev(backtest$performance[[measure]])
  labels <- rev(shorten(backtest$performance$strategy, 24))
  title <- if (measure == "turnover") "Turnover at a refit" else "Volatility"
  if (measure == "volatility") title <- paste0(title, ", ", volatility_unit(backtest))
  graphics::par(mar = c(1, label_lines(labels) + 1, 2.5, 1))
  heights <- graphics::barplot(
    values,
    names.arg = labels, horiz = TRUE, las = 1, col = rev(colours), border = NA, axes = FALSE,
    xlim = c(0, 1.35 * max(values, 1e-8, na.rm = TRUE)), main = title, cex.main = 1
  )
  text <- ifelse(is.na(values), "one fit only", sprintf("%.3g", values))
  graphics::text(pmax(values, 0, na.rm = TRUE), heights, text, pos = 4, cex = 0.85, xpd = NA)
}
