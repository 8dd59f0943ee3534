#' @rdname simulation_study
#' @param x A `ggm_study`.
#' @param main String or `NULL`: the title.
#' @param groups Unused, with a message: the picture shows no single variables.
#' @export
plot.ggm_study <- function(x, main = NULL, ..., groups = NULL) {
  check_no_dots(...)
  note_unused_groups(groups)
  study <- as.data.frame(x)
  titles <- c(
    power = "True edges that are found", false_share = "Found edges that are false",
    coverage_edges = "Edges in their credible interval",
    debiased_coverage_edges = "Edges in their debiased interval"
  )
  if (!all(names(titles) %in% names(study))) {
    abort("fit", "This study was saved without its power and coverage. Run it again.")
  }
  keys <- c("design", "sampler", "prior", "start", "rule")
  varying <- Filter(function(values) length(unique(values)) > 1, study[keys])
  line <- do.call(paste, c(if (length(varying) > 0) varying else study["design"], sep = ", "))
  lines <- split(study, factor(line, unique(line)))
  colours <- rep_len(group_colours, length(lines))
  keeping_par(panels = TRUE, {
    graphics::par(mfrow = c(2, 2), mar = c(3.2, 3.6, 2, 1), mgp = c(2, 0.6, 0))
    labels <- if (length(varying) > 0) names(lines)
    key <- arrange_group_key(list(labels = labels, shown = colours), graphics::par("din")[1])
    graphics::par(oma = c(key$lines + 0.5, 0, 2, 0))
    for (measure in names(titles)) draw_by_rows(lines, measure, titles[[measure]], colours)
    draw_group_key(key, graphics::grconvertX(0.5, "ndc"), graphics::grconvertY(0, "ndc"), yjust = 0)
    graphics::title(check_main(main) %||% "Means with two standard errors", outer = TRUE)
  })
  invisible(x)
}

# A `measure` of each of the `lines` of a study, against its rows.
draw_by_rows <- function(lines, measure, title, colours) {
  sizes <- sort(unique(unlist(lapply(lines, `[[`, "n"))))
  graphics::plot(
    range(sizes), c(0, 100), type = "n", log = "x", xaxt = "n", las = 1, bty = "l", xlab = "Rows",
    ylab = "Percent", main = title, font.main = 1, cex.main = 1
  )
  graphics::axis(1, sizes)
  graphics::abline(h = graphics::axTicks(2), col = "grey93")
  if (grepl("coverage", measure)) graphics::abline(h = 100 * study_level, lty = 2, col = "grey40")
  for (k in seq_along(lines)) {
    values <- lapply(split(100 * lines[[k]][[measure]], lines[[k]]$n), stats::na.omit)
    rows <- as.numeric(names(values))
    means <- vapply(values, mean, 1)
    errors <- 2 * vapply(values, stats::sd, 1) / sqrt(lengths(values))
    graphics::segments(rows, means - errors, rows, means + errors, col = colours[k])
    graphics::lines(rows, means, type = "o", pch = 16, lwd = 2, col = colours[k])
  }
}
