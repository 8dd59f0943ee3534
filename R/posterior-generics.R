#' The usual generics for a fit
#'
#' \describe{
#'   \item{`update()`}{Fits again, with some arguments of [fit_ggm()] changed. A fit with a
#'     market finds it again among the columns of `x`, or takes it as `market`.}
#'   \item{`confint()`}{Central credible intervals for the entries of [posterior_draws()], or the
#'     debiased ones of [edge_table()] for partial correlations, also between people, and lagged
#'     effects.}
#'   \item{`as.data.frame()`}{The [edge_table()].}
#'   \item{`fitted()`, `residuals()`}{Each cell's mean given the other observed cells of its row
#'     and the covariates, and the observed value minus that. A `half_life` plays no part, and a
#'     missing cell has no residual. An ordinal cell enters as the mean latent value of its
#'     category; its fitted value is the expected category, counted from 1 unless the categories are
#'     numbers. With `lags` the mean is given the earlier rows too, and is `NA` where a run starts.}
#'   \item{`tidy()`, `glance()`}{For the broom and generics packages: the edges under broom's column
#'     names, with each pair as a `term` such as `a--b`, and one row about the fit.}
#' }
#'
#' @param object A `ggm_fit`.
#' @param x For `as.data.frame()`, `tidy()` and `glance()`, a `ggm_fit`. For `update()`, new rows or
#'   `NULL`. Otherwise the fitted rows, for a fit that lacks them (see [cross_validate()]).
#' @param ... For `update()`, named arguments of [fit_ggm()]. For `as.data.frame()` and
#'   `tidy()`, arguments of [edge_table()]. Otherwise unused.
#' @param parm Entries, as for [posterior_draws()], or their row numbers in `confint(object)`. All
#'   of them by default.
#' @param level,conf.level Number: the intervals' coverage.
#' @param conf.int Flag: give intervals? As in broom, it may also come second, before `conf.level`.
#' @param type String: whether entries are of the precision matrix or partial correlations.
#' @param debiased Flag: give debiased intervals?
#' @param row.names,optional Unused.
#' @return `update()` gives a `ggm_fit`, `confint()` a matrix with two columns, `fitted()` and
#'   `residuals()` a matrix like the data, and the others a data frame.
#' @seealso [precision_matrix()], [predict.ggm_fit()]
#' @concept credible interval
#' @examples
#' fit <- fit_ggm(swiss, seed = 1)
#' fit <- update(fit, prior = prior_auto())
#' confint(fit, edge_table(fit, top = 2), type = "partial_cor")
#' head(residuals(fit), 3)
#' @name generics
#' @order 1
NULL

#' @rdname generics
#' @importFrom stats confint
#' @export
confint.ggm_fit <- function(object, parm = NULL, level = 0.95,
                            type = if (isTRUE(debiased)) "partial_cor" else "precision", ...,
                            debiased = FALSE) {
  check_no_dots(...)
  fit <- check_fit(object)
  tails <- tail_probabilities(check_fraction(level, "level"))
  type <- check_choice(type, "type", c("precision", "partial_cor"))
  entries <- numbered_entries(fit, parm, type, check_flag(debiased, "debiased"))
  if (debiased) {
    limits <- debiased_limits(fit, entries, level)
  } else {
    check_interval(fit, level)
    limits <- central_limits(entry_draws(fit, entries), level)
  }
  labels <- paste(format(100 * tails, trim = TRUE, scientific = FALSE, digits = 3), "%")
  structure(limits, dimnames = list(entry_names(fit, entries), labels))
}

# The entries (see select_entries()) that `parm` names, or numbers among all that have an interval.
# Negative numbers leave some out.
numbered_entries <- function(fit, parm, type, debiased) {
  numbered <- is.numeric(parm) && is.null(dim(parm))
  if (!is.null(parm) && !numbered) return(select_entries(fit, parm, type))
  entries <- select_entries(fit, NULL, type)
  if (debiased) {
    edges <- which(extra_table(fit)$kind %in% c("lag", "between_cor"))
    entries <- entries[entries$kind != "extra" | entries$i %in% edges, ]
  }
  count <- nrow(entries)
  if (!all(parm %in% seq_len(count)) && !all(-parm %in% seq_len(count))) {
    refuse("parm", paste("names of entries, or their numbers from 1 to", count), parm)
  }
  entries[parm %||% TRUE, ]
}

# Lagged effects are in the data's units, as their draws are.
debiased_limits <- function(fit, entries, level) {
  p <- dimension(fit)
  places <- packed_index(p, entries$i, entries$j)
  places[entries$kind == "omega"] <- NA
  is_extra <- entries$kind == "extra"
  places[is_extra] <- packed_size(p) + entries$i[is_extra]
  networks <- fit_networks(fit)
  edges <- lapply(networks, function(network) {
    match(places, network$places(seq_along(network$free)))
  })
  is_edge <- Reduce(`|`, lapply(edges, Negate(is.na)))
  if (!all(is_edge)) {
    abort(
      "argument", "Only partial correlations and lagged effects have debiased intervals, and ",
      quoted(entry_names(fit, entries)[!is_edge][1]), " is neither."
    )
  }
  limits <- matrix(0, nrow(entries), 2)
  for (k in seq_along(networks)) {
    rows <- which(!is.na(edges[[k]]))
    if (length(rows) == 0) next
    at <- edges[[k]][rows]
    limits[rows, ] <- as.matrix(debias_edges(networks[[k]], at, level)[c("lower", "upper")])
    if (!networks[[k]]$directed) next
    ends <- effect_members(fit, at)
    limits[rows, ] <- limits[rows, ] * fit$data$scale[ends$j] / fit$data$scale[ends$i] / ends$unit
  }
  limits
}

# lintr knows neither the generics of packages in Suggests nor the argument names that they fix.
# nolint start: object_name_linter.

#' @rdname generics
#' @export
as.data.frame.ggm_fit <- function(x, row.names = NULL, optional = FALSE, ...) {
  given <- list(...)
  given$stringsAsFactors <- NULL # data.frame() passes it
  do.call(function(...) edge_table(x, ...), given)
}

#' @rdname generics
#' @exportS3Method generics::tidy
tidy.ggm_fit <- function(x, conf.level = 0.9, ..., conf.int = TRUE) {
  # broom's own order is tidy(x, conf.int, conf.level).
  placed <- c(list(conf.level), list(...)[!nzchar(dot_names(...))])
  conf.int <- check_flag(Find(is.logical, placed) %||% conf.int, "conf.int")
  level <- check_fraction(Find(Negate(is.logical), placed) %||% 0.9, "conf.level")
  # Other callers of tidy() pass arguments of their own.
  given <- list(...)[dot_names(...) %in% setdiff(names(formals(edge_table)), c("fit", "level"))]
  table <- function(...) edge_table(x, level, ...)
  edges <- if (conf.int) do.call(table, given) else suppressMessages(do.call(table, given))
  broom <- c(
    partial_cor = "estimate", effect = "estimate", sd = "std.error", lower = "conf.low",
    upper = "conf.high", p_value = "p.value"
  )
  renamed <- names(edges) %in% names(broom)
  names(edges)[renamed] <- broom[names(edges)[renamed]]
  edges$term <- paste(edges$from, edges$to, sep = if (is.null(edges$lag)) "--" else "->")
  if (any(edges$lag > 1)) edges$term <- paste0(edges$term, " (lag ", edges$lag, ")")
  if (conf.int) edges else edges[setdiff(names(edges), c("conf.low", "conf.high"))]
}

#' @rdname generics
#' @exportS3Method generics::glance
glance.ggm_fit <- function(x, ...) {
  fit <- check_fit(x)
  data.frame(
    nobs = nobs(fit), variables = dimension(fit), edges = sum(select_pairs(fit)),
    prior = fit$settings$prior$label, fit$settings[c("sampler", "chains", "iter")],
    convergence_overview(fit)[c("rhat_max", "ess_min", "ess_median", "converged")]
  )
}

# nolint end
