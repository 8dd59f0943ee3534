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
#' @param network String. For a fit with `lags`, `"temporal"` gives each measure but predictability
#'   for the standardised effects on a variable and from it, as in `in_strength` and `out_strength`.
#'   They are summed over the lags, without its effects on itself.
#' @return A data frame with a row for each variable, in the data's order: `node`, and then each
#'   measure's posterior mean and limits, as in `degree`, `degree_lower` and `degree_upper`.
#' @seealso [node_communities()]
#' @concept strength centrality
#' @concept expected influence
#' @concept bridge centrality
#' @examples
#' x <- simulate_ggm(100, ggm_design("ar1", 5), seed = 1)
#' node_centrality(fit_ggm(x, seed = 1))
#' @export
node_centrality <- function(fit, level = 0.9, groups = NULL,
                            network = c("contemporaneous", "temporal", "between")) {
  fit <- check_fit(fit)
  level <- check_fraction(level, "level")
  check_has_draws(fit)
  p <- dimension(fit)
  group <- if (is.null(groups)) integer(p) else check_variable_groups(groups, fit$data$names)
  network <- check_network(fit, network)
  measure <- if (network$directed) temporal_centrality else pair_centrality
  measures <- measure(network, group)
  if (is.null(groups)) measures <- measures[!endsWith(names(measures), "bridge")]
  table <- summarise_nodes(measures, fit$data$names, if (offers_interval(fit, level)) level)
  if (!network$directed) {
    table$degree <- unname(rowSums(from_pairs(network$probability(), 0, fit$data$names)))
  }
  table
}

# `measures` is a named list of draws x nodes. Without a `level` the limits are NA.
summarise_nodes <- function(measures, names, level) {
  columns <- lapply(measures, function(draws) {
    limits <- if (is.null(level)) NA_real_ else central_limits(draws, level)
    cbind(colMeans(draws), matrix(limits, length(names), 2))
  })
  stats::setNames(
    data.frame(names, columns),
    c("node", paste0(rep(names(measures), each = 3), c("", "_lower", "_upper")))
  )
}

pair_centrality <- function(network, group) {
  fit <- network$fit
  p <- dimension(fit)
  degree <- strength <- influence <- bridge <- matrix(0, draw_count(fit), p)
  for (j in 2:p) {
    partial <- network$draws(pair_count(j - 1) + seq_len(j - 1))
    edge <- abs(partial) > network$size
    to_both_ends <- function(terms) cbind(terms, rowSums(terms))
    degree[, 1:j] <- degree[, 1:j] + to_both_ends(edge)
    strength[, 1:j] <- strength[, 1:j] + to_both_ends(abs(partial) * edge)
    influence[, 1:j] <- influence[, 1:j] + to_both_ends(partial * edge)
    outside <- which(group[seq_len(j - 1)] != group[j])
    sizes <- abs(partial[, outside, drop = FALSE]) * edge[, outside, drop = FALSE]
    bridge[, c(outside, j)] <- bridge[, c(outside, j)] + to_both_ends(sizes)
  }
  cells <- c(outer(seq_len(p), seq_len(p), packed_index, p = p))
  predictability <- t(vapply(spread_draws(fit, 1000), FUN.VALUE = numeric(p), function(number) {
    omega <- matrix(network$packed(stored_draw(fit, number))[cells], p)
    pmax(0, 1 - 1 / (diag(omega) * diag(chol2inv(chol(omega)))))
  }))
  list(
    degree = degree, strength = strength, influence = influence, predictability = predictability,
    bridge = bridge
  )
}

# Over all lags, and without a variable's effects on itself.
temporal_centrality <- function(network, group) {
  fit <- network$fit
  p <- dimension(fit)
  ends <- effect_members(fit)
  sizes <- rep_len(network$size, length(network$free))
  kinds <- c("degree", "strength", "influence", "bridge")
  inward <- outward <- stats::setNames(rep(list(matrix(0, draw_count(fit), p)), 4), kinds)
  for (j in seq_len(p)) {
    at <- which(ends$j == j & ends$i != j)
    effects <- network$draws(at)
    effects <- effects * t(abs(t(effects)) > sizes[at])
    terms <- list(
      degree = (effects != 0) + 0, strength = abs(effects), influence = effects,
      bridge = t(t(abs(effects)) * (group[ends$i[at]] != group[j]))
    )
    for (kind in kinds) {
      inward[[kind]][, j] <- rowSums(terms[[kind]])
      outward[[kind]][, -j] <- outward[[kind]][, -j] + t(rowsum(t(terms[[kind]]), ends$i[at]))
    }
  }
  measures <- stats::setNames(c(inward, outward), paste0(rep(c("in_", "out_"), each = 4), kinds))
  measures[c(rbind(1:4, 5:8))]
}
