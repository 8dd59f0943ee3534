#' The posterior of any statistic of the network
#'
#' Works out a statistic in each of many stored draws, which gives its posterior. Use it for what no
#' other function reports, such as whether one node is more central than another.
#'
#' The intervals are credible intervals, so they take the prior at its word. A statistic that adds
#' up many edges is shrunk with them; see "Which interval" in [edge_table()].
#'
#' @param fit A `ggm_fit`.
#' @param f Function from one draw's named matrix to a named numeric vector, of the same length in
#'   every draw.
#' @param type String: the matrix, in the units of [partial_correlations()], [precision_matrix()] or
#'   [covariance_matrix()].
#' @param level Number: the intervals' coverage.
#' @param ndraws Whole number: the most stored draws to use.
#' @param x A result of `posterior_apply()`.
#' @param ... Unused.
#' @return A data frame of class `ggm_statistics`, with each `statistic`, its posterior mean
#'   `estimate` and `sd`, its `lower` and `upper` limits, and the probability that it is
#'   `above_zero`. `as.matrix()` gives the draws, with a column for each statistic.
#' @seealso [node_centrality()], [posterior_draws()]
#' @concept centrality difference test
#' @concept derived quantity
#' @examples
#' fit <- fit_ggm(swiss, prior_auto(), seed = 1)
#' found <- posterior_apply(fit, function(partial) {
#'   strength <- colSums(abs(partial)) - 1
#'   c(education_less_agriculture = strength[["Education"]] - strength[["Agriculture"]])
#' })
#' found
#' plot(found)
#' @order 1
#' @export
posterior_apply <- function(fit, f, type = c("partial_cor", "precision", "covariance"), level = 0.9,
                            ndraws = 1000) {
  fit <- check_fit(fit)
  if (!is.function(f)) refuse("f", "a function of a matrix", f)
  type <- check_choice(type, "type", c("partial_cor", "precision", "covariance"))
  level <- check_fraction(level, "level")
  numbers <- spread_draws(fit, ndraws)
  check_interval(fit, level, length(numbers))
  read <- matrix_reader(fit, type)
  draws <- bind_statistics(lapply(numbers, function(number) f(read(number))), "f", "draw")
  limits <- central_limits(draws, level)
  table <- data.frame(
    statistic = colnames(draws), estimate = colMeans(draws), sd = apply(draws, 2, stats::sd),
    lower = limits[, 1], upper = limits[, 2], above_zero = colMeans(draws > 0), row.names = NULL
  )
  structure(
    table, draws = draws, level = level, converged = has_converged(fit),
    class = c("ggm_statistics", "data.frame")
  )
}

# A function from a draw's number to its named matrix.
matrix_reader <- function(fit, type) {
  read <- draw_reader(recent_predictive(fit), new_row = FALSE)
  function(number) {
    if (type == "covariance") {
      draw <- read(number)
      return(in_own_units(chol2inv(chol(draw$omega)) * tail_spread(draw$df), fit))
    }
    omega <- unpack(stored_draw(fit, number), fit$data$names)
    if (type == "precision") return(omega / tcrossprod(report_scale(fit)))
    `diag<-`(-stats::cov2cor(omega), 1)
  }
}

# A matrix with a row for each of the `values` that the user's function `name` gave for a `unit`.
bind_statistics <- function(values, name, unit) {
  first <- values[[1]]
  for (k in seq_along(values)) {
    value <- values[[k]]
    alike <- length(value) == length(first) && identical(names(value), names(first))
    numeric <- (is.numeric(value) || is.logical(value)) && length(value) > 0
    if (numeric && alike && all(is.finite(value))) next
    abort(
      "argument", quoted(name), " must give finite numbers, with the same names each time, ",
      "but gave ", if (numeric && alike) "NA or Inf" else describe(value), " for ", unit, " ", k,
      "."
    )
  }
  labels <- names(first) %||% character(length(first))
  labels[!nzchar(labels)] <- paste0("statistic", which(!nzchar(labels)))
  labels <- make.unique(labels)
  matrix(as.double(unlist(values)), length(values), byrow = TRUE, dimnames = list(NULL, labels))
}

#' @rdname posterior_apply
#' @export
as.matrix.ggm_statistics <- function(x, ...) {
  if (is.null(attr(x, "draws"))) return(NextMethod())
  attr(x, "draws")[, x$statistic, drop = FALSE]
}

#' @export
print.ggm_statistics <- function(x, ...) {
  if (!is.null(attr(x, "draws"))) {
    draws <- counted(nrow(attr(x, "draws")), "draw")
    print_fields(c(
      Posterior = paste0("from ", draws, ", with ", percent(attr(x, "level")), " intervals"),
      Problems = if (!attr(x, "converged")) "the fit's chains have not converged"
    ))
  }
  print(as.data.frame(x), digits = 3, row.names = FALSE)
  invisible(x)
}
