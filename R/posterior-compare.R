#' Compare two networks
#'
#' Gives the posterior of each difference in partial correlation between two fits to *independent*
#' rows, such as two groups of people or two periods that do not overlap. Variables are matched by
#' name, and both fits must have the same ones, since a partial correlation depends on all the
#' others.
#'
#' The result also holds the difference in *overall strength*, the sum of the sizes of all partial
#' correlations. A prior shrinks a small sample more than a large one, so compare strengths only
#' between fits with the same prior and about as many rows.
#'
#' @param a,b A `ggm_fit` each.
#' @param level Number: the intervals' coverage.
#' @param x A result of `compare_networks()`.
#' @param top Whole number of differences to show.
#' @param ... Unused.
#' @return A data frame of class `ggm_comparison` with a row for each pair, the clearest difference
#'   first: `from`, `to`, `difference` (`a` minus `b`), `lower`, `upper`, and the `probability` that
#'   `a`'s is the greater. Its attribute `strength` has the last four for the overall strength.
#' @examples
#' truth <- ggm_design("ar1", 5)
#' a <- fit_ggm(simulate_ggm(300, truth, seed = 1), prior_auto(), seed = 1)
#' truth[1, 2] <- truth[2, 1] <- 0
#' b <- fit_ggm(simulate_ggm(300, truth, seed = 2), prior_auto(), seed = 2)
#' compare_networks(a, b)
#' plot(compare_networks(a, b))
#' @export
compare_networks <- function(a, b, level = 0.9) {
  a <- check_fit(a, "a")
  b <- check_fit(b, "b")
  level <- check_fraction(level, "level")
  for (fit in list(a, b)) check_interval(fit, level)
  place <- match_names(b$data$names, a$data$names, "b")
  warn_of_shared_rows(a, b, place)

  # Fits with one seed share their random numbers, so the draws are paired in opposite orders.
  count <- min(draw_count(a), draw_count(b))
  from_a <- spread_draws(a, count)
  from_b <- rev(spread_draws(b, count))
  ends <- pair_members(seq_len(pair_count(dimension(a))))
  summaries <- matrix(0, length(ends$i), 3)
  strength <- 0
  for (block in column_blocks(if (draw_count(a) > count) a else b, length(ends$i))) {
    first <- partial_draws(a, ends$i[block], ends$j[block])[from_a, , drop = FALSE]
    second <- partial_draws(b, place[ends$i[block]], place[ends$j[block]])[from_b, , drop = FALSE]
    summaries[block, ] <- summarise_differences(first - second, level)
    strength <- strength + rowSums(abs(first) - abs(second))
  }
  means <- partial_correlations(a) - partial_correlations(b)[place, place]
  table <- data.frame(
    from = a$data$names[ends$i], to = a$data$names[ends$j],
    difference = means[cbind(ends$i, ends$j)],
    lower = summaries[, 1], upper = summaries[, 2], probability = summaries[, 3]
  )
  table <- table[order(-abs(table$probability - 0.5), -abs(table$difference)), ]
  strength <- c(mean(strength), summarise_differences(matrix(strength), level))
  structure(
    `rownames<-`(table, NULL),
    strength = stats::setNames(strength, names(table)[3:6]), level = level,
    converged = has_converged(a) && has_converged(b),
    class = c("ggm_comparison", "data.frame")
  )
}

# A tie, as between two known zeros, counts half.
summarise_differences <- function(draws, level) {
  cbind(core_column_quantiles(draws, tail_probabilities(level)), (1 + colMeans(sign(draws))) / 2)
}

# Rows with few distinct values, as in a survey, may well be equal by chance.
warn_of_shared_rows <- function(a, b, place) {
  if (is.null(a$data$values) || is.null(b$data$values) || is_whole(a$data$values)) return()
  keys <- function(x) drop(replace(x, is.na(x), 0) %*% sqrt(1 + seq_len(ncol(x))))
  first <- keys(a$data$values)
  shared <- sum(first %in% keys(b$data$values[, place]))
  if (shared > 0.05 * length(first) && !anyDuplicated(first)) {
    warn(
      "`a` and `b` share ", counted(shared, "row"), ", but the comparison takes their rows to be ",
      "independent. Its intervals are too wide."
    )
  }
}

#' @rdname compare_networks
#' @export
print.ggm_comparison <- function(x, top = 10, ...) {
  strength <- attr(x, "strength")
  if (is.null(strength) || !all(c("lower", "upper") %in% names(x))) {
    return(print(as.data.frame(x), ...))
  }
  level <- percent(attr(x, "level"))
  print_fields(c(
    Pairs = paste(
      sum(x$lower > 0 | x$upper < 0), "of", format_count(nrow(x)), "have a", level,
      "interval that excludes zero"
    ),
    "Overall strength" = sprintf(
      "a - b = %.2f (%s interval %.2f to %.2f)", strength[1], level, strength[2], strength[3]
    )
  ))
  cat("\nClearest differences in partial correlation, a - b:\n")
  print_table(utils::head(as.data.frame(x), check_count(top, "top")))
  invisible(x)
}
