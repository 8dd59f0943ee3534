#' Compare two networks
#'
#' Gives the posterior of each difference in partial correlation between two fits to *independent*
#' rows, such as two groups of people or two periods that do not overlap. Variables are matched by
#' name, and both fits must have the same ones, since a partial correlation depends on all the
#' others.
#'
#' It describes differences, and is no test of them. Some intervals exclude zero by chance: between
#' random halves of a survey, nearly one in ten does at the default `level`. **To ask whether groups
#' differ, use [compare_groups()].**
#'
#' The result also holds the difference in *overall strength*, the sum of the sizes of all partial
#' correlations. A prior shrinks a small sample more than a large one, so there is a warning if one
#' fit has over 1.5 times the rows of the other, or another prior. There is one too if the partial
#' correlations mean different things: other ordinal columns, covariates, known zeros or tails.
#'
#' @param a,b A `ggm_fit` each.
#' @param level Number: the intervals' coverage.
#' @param x A result of `compare_networks()`.
#' @param top Whole number of differences to show.
#' @param ... Unused.
#' @return A data frame of class `ggm_comparison` with a row for each pair, the clearest difference
#'   first: `from`, `to`, `difference` (`a` minus `b`), `lower`, `upper`, and the `probability` that
#'   `a`'s is the greater. Its attribute `strength` has the last four for the overall strength,
#'   and `by_chance` is how many intervals may exclude zero if nothing differs.
#' @seealso [compare_groups()] for a test.
#' @concept differential network
#' @concept credible interval
#' @examples
#' truth <- ggm_design("ar1", 5)
#' a <- fit_ggm(simulate_ggm(300, truth, seed = 1), prior_auto(), seed = 1)
#' truth[1, 2] <- truth[2, 1] <- 0
#' b <- fit_ggm(simulate_ggm(300, truth, seed = 2), prior_auto(), seed = 2)
#' compare_networks(a, b)
#' plot(compare_networks(a, b))
#' @order 1
#' @export
compare_networks <- function(a, b, level = 0.9) {
  a <- check_fit(a, "a")
  b <- check_fit(b, "b")
  level <- check_fraction(level, "level")
  for (fit in list(a, b)) check_interval(fit, level)
  place <- match_names(b$data$names, a$data$names, "b")
  warn_of_shared_rows(a, b, place)
  unlike <- c(warn_of_other_meanings(a, b, place), warn_of_other_shrinkage(a, b))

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
    comparable = length(unlike) == 0, variables = a$data$names,
    by_chance = (1 - level) * sum(free_pairs(a) | free_in_order(b, place)),
    converged = has_converged(a) && has_converged(b),
    class = c("ggm_comparison", "data.frame")
  )
}

# A tie, as between two known zeros, counts half.
summarise_differences <- function(draws, level) {
  cbind(central_limits(draws, level), (1 + colMeans(sign(draws))) / 2)
}

free_in_order <- function(fit, place) {
  from_pairs(free_pairs(fit), FALSE, fit$data$names)[place, place][pair_cells(length(place))]
}

warn_of_other_meanings <- function(a, b, place) {
  ordinal <- is_ordinal(a$data) != is_ordinal(b$data)[place]
  covariates <- lapply(list(a, b), function(fit) names(fit$data$covariates$levels))
  causes <- c(
    if (any(ordinal)) paste("takes", name_columns(a$data$names[ordinal]), "as ordinal"),
    if (!setequal(covariates[[1]], covariates[[2]])) {
      lone <- setdiff(unlist(covariates), intersect(covariates[[1]], covariates[[2]]))
      paste("allows for the covariate", enumerate(quoted(lone)))
    },
    if (any(free_pairs(a) != free_in_order(b, place))) "fixes some of the pairs in `zeros`",
    if (is_heavy_tailed(a$settings) != is_heavy_tailed(b$settings)) "has Student-t rows (`df`)",
    if (has_subjects(a$data) != has_subjects(b$data)) "is within subjects",
    if (lag_count(a$data) != lag_count(b$data)) "has so many `lags`",
    if (a$settings$center != b$settings$center) "takes the means to be zero (`center`)"
  )
  if (length(causes) == 0) return(NULL)
  warn(
    "comparison", "The partial correlations of `a` and `b` mean different things: only one of ",
    "them ", paste(causes, collapse = "; only one "), ". Fit both alike, as compare_groups() does."
  )
}

# A fit's rows are counted by the cells that it has.
warn_of_other_shrinkage <- function(a, b) {
  rows <- vapply(list(a, b), function(fit) fit$data$rows - missing_count(fit) / dimension(fit), 1)
  causes <- c(
    if (max(rows) > 1.5 * min(rows)) {
      paste("their sizes are far apart, at", paste(format_count(rows), collapse = " and "), "rows")
    },
    if (format(a$settings$prior) != format(b$settings$prior)) "their priors differ"
  )
  if (length(causes) == 0) return(NULL)
  warn(
    "comparison", "`a` and `b` are shrunk by different amounts, because ",
    paste(causes, collapse = ", and "), ". That alone makes one network look stronger. Use ",
    "compare_groups(), which allows for it."
  )
}

# Rows with few distinct values, as in a survey, may well be equal by chance.
warn_of_shared_rows <- function(a, b, place) {
  if (is.null(a$data$values) || is.null(b$data$values) || is_whole(a$data$values)) return()
  keys <- function(x) drop(zero_gaps(x) %*% sqrt(1 + seq_len(ncol(x))))
  first <- keys(a$data$values)
  shared <- sum(first %in% keys(b$data$values[, place]))
  if (shared > 0.05 * length(first) && !anyDuplicated(first)) {
    warn(
      "comparison", "`a` and `b` share ", counted(shared, "row"),
      ", but the comparison takes their rows to be independent. Its intervals are too wide."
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
      "interval that excludes zero. Up to about",
      format_count(attr(x, "by_chance") %||% ((1 - attr(x, "level")) * nrow(x))), "would by chance."
    ),
    "Overall strength" = if (isFALSE(attr(x, "comparable"))) {
      "cannot be compared, since the fits differ in their sizes or settings."
    } else {
      sprintf(
        "a - b = %.2f (%s interval %.2f to %.2f)", strength[1], level, strength[2], strength[3]
      )
    },
    Note = "This is no test. compare_groups() says whether the networks differ."
  ))
  cat("\nClearest differences in partial correlation, a - b:\n")
  print_table(utils::head(as.data.frame(x), check_count(top, "top")))
  invisible(x)
}
