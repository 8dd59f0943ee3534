#' Normal scores
#'
#' Replaces each column's values by the normal quantiles of their ranks. Skew and outliers then no
#' longer decide the edges, and any increasing transformation of a column gives the same graph. Tied
#' values share their mean rank. For columns with only a few values, use `ordinal` in [fit_ggm()].
#'
#' @param x Numeric vector, matrix, data frame, ts, zoo or xts. In a data frame, columns that are
#'   not numeric, and those that date or number the rows, stay as they are.
#' @return `x`, with its names and gaps, and `qnorm(rank / (n + 1))` for the `n` values of each
#'   column.
#' @examples
#' x <- exp(2 * simulate_ggm(200, ggm_design("ar1", 4), seed = 1))
#' fit_ggm(normal_scores(x), prior_auto(), seed = 1)
#' @export
normal_scores <- function(x) {
  scores <- function(values) {
    stats::qnorm(rank(as.double(values), na.last = "keep") / (sum(!is.na(values)) + 1))
  }
  table <- as_table(x, "x")
  if (!table$is_frame) {
    if (!is.numeric(x)) refuse("x", "numeric, or a data frame", x)
    x[] <- unlist(lapply(table$columns, scores))
    return(x)
  }
  table <- clean_cells(table)
  numeric <- vapply(
    table$columns, is.numeric, TRUE
  ) & !column_roles(table) %in% c("date", "clock", "step", "id")
  if (!any(numeric)) abort("table", "`x` has no numeric columns.")
  for (j in which(numeric)) x[[j]] <- scores(table$columns[[j]])
  x
}
