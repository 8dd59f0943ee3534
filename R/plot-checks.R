#' @rdname predictive_check
#' @param main String or `NULL`: the title.
#' @param groups Unused, with a message: the picture shows no single variables.
#' @export
plot.ggm_check <- function(x, main = NULL, ..., groups = NULL) {
  check_no_dots(...)
  note_unused_groups(groups)
  if (nrow(x) > 12) abort("argument", "There is room for 12 statistics. Take some rows of `x`.")
  keeping_par(panels = TRUE, {
    grid <- panel_grid(nrow(x), graphics::par("din") * c(1, 0.8))
    graphics::par(mfrow = grid, mar = c(2.5, 1, 2, 1), oma = c(2, 0, 2, 0), mgp = c(2, 0.6, 0))
    for (k in seq_len(nrow(x))) draw_replicates(attr(x, "draws")[, x$statistic[k]], x[k, ])
    graphics::title(check_main(main) %||% "The data beside the model's replicates", outer = TRUE)
    graphics::legend(
      graphics::grconvertX(0.5, "ndc"), graphics::grconvertY(0, "ndc"),
      c("replicates", "their limits", "data, within", "data, outside"), lwd = c(8, 1, 3, 3),
      col = c("#BFDDF2", "grey40", return_colours), lty = c(1, 2, 1, 1), horiz = TRUE, bty = "n",
      xjust = 0.5, yjust = 0, xpd = NA
    )
    stamp_unless(attr(x, "converged"), whole = TRUE)
  })
  invisible(x)
}

draw_replicates <- function(draws, row) {
  bins <- graphics::hist(draws, 25, plot = FALSE)
  graphics::plot(
    bins, xlim = range(pretty(c(bins$breaks, row$observed))), col = "#BFDDF2", border = "#BFDDF2",
    main = fit_labels(row$statistic, graphics::par("fin")[1] - 0.3, 1.2), font.main = 1, yaxt = "n",
    xlab = "", ylab = ""
  )
  outside <- row$observed < row$lower || row$observed > row$upper
  graphics::abline(v = c(row$lower, row$upper), col = "grey40", lty = 2)
  graphics::abline(
    v = row$observed, lwd = 3, col = return_colours[if (outside) "marked" else "plain"]
  )
}
