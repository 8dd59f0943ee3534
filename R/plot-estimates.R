#' @rdname posterior_apply
#' @param main String or `NULL`: the title.
#' @param groups The group of each statistic, by name, as in [plot.ggm_fit()]; or `NULL`.
#' @export
plot.ggm_statistics <- function(x, main = NULL, ..., groups = NULL) {
  check_no_dots(...)
  table <- as.data.frame(x)
  title <- check_main(main) %||% "Statistics of the network"
  labels <- printable(x$statistic)
  draw_estimates(x, table, "estimate", x$statistic, labels, "Posterior mean", title, groups)
  invisible(x)
}

#' @rdname factor_exposures
#' @param main String or `NULL`: the title.
#' @param groups The group of each factor, by name, as in [plot.ggm_fit()]; or `NULL`.
#' @export
plot.ggm_exposures <- function(x, main = NULL, ..., groups = NULL) {
  check_no_dots(...)
  table <- as.data.frame(x)[!is.na(x$exposure), ]
  labels <- paste0(printable(table$factor), " (", percent(round(table$share, 3)), ")")
  title <- check_main(main) %||% "Exposures, with their shares of the variance"
  draw_estimates(x, table, "exposure", table$factor, labels, "Exposure", title, groups)
  invisible(x)
}

# The `column` of a `table` of the result `x`, with its limits. `groups` go by the rows' `names`.
draw_estimates <- function(x, table, column, names, labels, xlab, title, groups) {
  rows <- interval_rows(table, column, filled = table$lower * table$upper > 0)
  keeping_par(panels = FALSE, {
    marks <- group_marks(groups, names, list(seq_along(names)))
    draw_rows_panel(rows, labels, with_interval(xlab, attr(x, "level")), marks = marks)
    draw_title(title, title, 1.6)
    draw_fill_key(c("excludes zero", "includes zero"))
    stamp_unless(attr(x, "converged"))
  })
}
