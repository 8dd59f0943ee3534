#' How central each node is
#'
#' Each measure is worked out in every draw, from the partial correlations that are large enough to
#' count as edges there (see [edge_table()]).
#'
#' \describe{
#'   \item{`degree`}{Their number. Its mean counts doubtful edges by their probability, so it is
#'     usually above the degree in [select_graph()].}
#'   \item{`strength`}{The sum of their sizes.}
#'   \item{`influence`}{Their sum, with signs: the expected influence of network psychometrics.}
#'   \item{`predictability`}{The share of the variable's variance that all the others explain,
#'     \eqn{R^2}. It comes from at most 1,000 draws.}
#'   \item{`bridge`}{With `groups`, the strength of its edges to nodes outside its own group.}
#' }
#'
#' @param fit A `ggm_fit`.
#' @param level Number: the intervals' coverage.
#' @param groups `NULL`; or a group for each variable, matched by name if it has names; or a table
#'   of variables and their groups, such as [node_communities()] gives; or a list of each group's
#'   names or numbers, as for qgraph.
#' @return A data frame with a row for each variable, in the data's order: `node`, and then each
#'   measure's posterior mean and limits, as in `degree`, `degree_lower` and `degree_upper`.
#' @examples
#' x <- simulate_ggm(100, ggm_design("ar1", 5), seed = 1)
#' node_centrality(fit_ggm(x, seed = 1))
#' @export
node_centrality <- function(fit, level = 0.9, groups = NULL) {
  fit <- check_fit(fit)
  level <- check_fraction(level, "level")
  check_has_draws(fit)
  p <- dimension(fit)
  group <- if (is.null(groups)) integer(p) else check_variable_groups(groups, fit$data$names)
  degree <- strength <- influence <- bridge <- matrix(0, draw_count(fit), p)
  for (j in 2:p) {
    partial <- partial_draws(fit, seq_len(j - 1), rep(j, j - 1))
    edge <- abs(partial) > edge_size(fit)
    to_both_ends <- function(terms) cbind(terms, rowSums(terms))
    degree[, 1:j] <- degree[, 1:j] + to_both_ends(edge)
    strength[, 1:j] <- strength[, 1:j] + to_both_ends(abs(partial) * edge)
    influence[, 1:j] <- influence[, 1:j] + to_both_ends(partial * edge)
    outside <- which(group[seq_len(j - 1)] != group[j])
    sizes <- abs(partial[, outside, drop = FALSE]) * edge[, outside, drop = FALSE]
    bridge[, c(outside, j)] <- bridge[, c(outside, j)] + to_both_ends(sizes)
  }
  read <- draw_reader(fitted_law(fit))
  predictability <- t(vapply(spread_draws(fit, 1000), FUN.VALUE = numeric(p), function(number) {
    omega <- read(number)$omega
    pmax(0, 1 - 1 / (diag(omega) * diag(chol2inv(chol(omega)))))
  }))

  offered <- offers_interval(fit, level)
  measures <- list(
    degree = degree, strength = strength, influence = influence, predictability = predictability
  )
  if (!is.null(groups)) measures$bridge <- bridge
  measures <- lapply(measures, function(draws) {
    limits <- if (offered) core_column_quantiles(draws, tail_probabilities(level)) else NA_real_
    cbind(colMeans(draws), matrix(limits, p, 2))
  })
  measures[[1]][, 1] <- rowSums(from_pairs(pooled_rate(fit, "edge_count"), 0, fit$data$names))
  stats::setNames(
    data.frame(fit$data$names, measures),
    c("node", paste0(rep(names(measures), each = 3), c("", "_lower", "_upper")))
  )
}
