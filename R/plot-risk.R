#' @rdname risk_model
#' @param groups Unused, with a message: the picture shows no single assets.
#' @export
plot.ggm_risk_model <- function(x, weights = NULL, ..., groups = NULL) {
  check_no_dots(...)
  note_unused_groups(groups)
  model <- as_risk_model(x)
  assets <- names(model$volatility)
  require_rows(model$fit, "The picture")
  held <- if (is.null(weights)) "Equal weights" else "The portfolio"
  if (is.null(weights)) weights <- rep(1 / length(assets), length(assets))
  positions <- model_positions(model, weights)
  returns <- portfolio_history(model, positions$weights) / shown_value(positions)
  band <- 200 * utils::head(volatility_path(returns, model$fit$settings), -1)
  keeping_par(panels = FALSE, {
    times <- frame_returns(
      returns, c(-band, band), paste0(held, ": returns and their forecast volatility")
    )
    graphics::polygon(c(times, rev(times)), c(band, -rev(band)), col = "#BFDDF2", border = NA)
    draw_returns(times, returns, abs(100 * returns) > band)
    legend_below(
      c("Twice the forecast volatility", "Return within it", "Return beyond it"),
      col = c("#BFDDF2", return_colours), pch = c(15, 16, 16), pt.cex = c(2, 0.8, 0.8)
    )
    stamp_unless(has_converged(model$fit))
  })
  invisible(x)
}

#' @rdname value_at_risk
#' @param x A `ggm_value_at_risk`.
#' @param ... Unused.
#' @param groups Unused, with a message: the picture shows no single assets.
#' @export
plot.ggm_value_at_risk <- function(x, ..., groups = NULL) {
  check_no_dots(...)
  note_unused_groups(groups)
  history <- attr(x, "history")
  if (is.null(history)) {
    abort("fit", "The picture needs past returns, and this value at risk has none.")
  }
  what <- if (isTRUE(x$relative)) "Relative losses" else "In the past"
  keeping_par(panels = FALSE, draw_breaches(history$returns, history$limits, x$level, what))
  invisible(x)
}

# `limits` are the value at risk of one period, for each of the `returns` and perhaps the next.
draw_breaches <- function(returns, limits, level, what) {
  upcoming <- limits[-seq_along(returns)]
  limits <- limits[seq_along(returns)]
  breached <- -returns > limits
  title <- sprintf(
    "%s: %s in %s, where %s are due", what,
    paste0(sum(breached), " breach", if (sum(breached) != 1) "es"),
    counted(length(returns), "period"), format(signif((1 - level) * length(returns), 2))
  )
  times <- frame_returns(returns, -100 * c(limits, upcoming), title)
  graphics::lines(times, -100 * limits, col = "#0065A8", lwd = 1.5)
  draw_returns(times, returns, breached)
  if (length(upcoming) > 0) {
    end <- as.numeric(times[length(times)])
    after <- end + stats::median(diff(as.numeric(times)))
    heights <- -100 * c(limits[length(limits)], upcoming)
    graphics::lines(c(end, after), heights, col = "#0065A8", lwd = 1.5)
    graphics::points(after, heights[2], pch = 21, col = "#0065A8", bg = "white", lwd = 2)
    graphics::mtext(
      paste("Next period:", percent(upcoming)), 3, -0.2, adj = 1, col = "#0065A8", cex = 0.8
    )
  }
  legend_below(
    c(paste(percent(level), "value at risk"), "Return", "Breach"),
    col = c("#0065A8", return_colours), pch = c(NA, 16, 16), lty = c(1, 0, 0), lwd = 1.5
  )
}

return_colours <- c(plain = "#555555", marked = "#D14900")

# Opens a plot of named returns in percent, with room for the `others`. Returns the rows' places.
frame_returns <- function(returns, others, title) {
  times <- label_times(names(returns))
  undated <- is.null(times)
  if (undated) times <- seq_along(returns)
  graphics::par(mar = c(5, 4.2, 2.6, 1))
  graphics::plot(
    range(times), range(100 * returns, others),
    type = "n", xlab = "", ylab = "Return in one period (%)", las = 1, bty = "l"
  )
  graphics::title(fit_labels(title, graphics::par("fin")[1] - 0.8, 1.1), cex.main = 1)
  if (undated) graphics::mtext("Row", 1, 2)
  times
}

draw_returns <- function(times, returns, marked) {
  size <- if (length(returns) > 300) 0.35 else 0.7
  col <- ifelse(marked, return_colours[["marked"]], return_colours[["plain"]])
  graphics::points(times, 100 * returns, pch = 16, cex = size + ifelse(marked, 0.3, 0), col = col)
}

legend_below <- function(labels, ...) {
  graphics::legend(
    graphics::grconvertX(0.5, "npc"), graphics::grconvertY(0, "nfc"), labels,
    xjust = 0.5, yjust = 0, horiz = TRUE, bty = "n", cex = 0.8, xpd = NA,
    text.width = graphics::strwidth(paste0(labels, "    "), cex = 0.8), ...
  )
}
