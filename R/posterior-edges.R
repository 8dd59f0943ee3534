#' The edges of a fit
#'
#' `edge_table()` describes every pair of variables, and `select_graph()` decides which are edges.
#'
#' @section What counts as an edge:
#' An edge's `probability` is the posterior probability that its partial correlation is larger in
#' size than the fit's `edge_size`. By default that is \eqn{1/\sqrt{n}}, about one standard error.
#' The probability depends on the prior: one that shrinks little gives even a true zero a fair
#' chance of passing that size.
#'
#' | `rule` | selects a pair when | default `level` |
#' |---|---|---|
#' | `"probability"` | its probability is at least `level` | 0.5 |
#' | `"fdr"` | it is in the largest set whose expected false share is at most `level` | 0.1 |
#' | `"interval"` | its central `level` interval excludes zero | 0.9 |
#' | `"threshold"` | its entry of [precision_matrix()] is at least `level` in size | 0.001 |
#' | `"inclusion"` | it is in the slab of [prior_spike_slab()] with probability `level` | 0.5 |
#'
#' `"fdr"` keeps its promise only under a prior that expects most entries to be near zero. It warns
#' under the lasso, the ridge and the elastic net; `vignette("priors")` has the real false share
#' for each prior. `"threshold"` is Oya and Nakatsuma's rule. It depends on the data's units, and
#' with a sampler that mixes it selects most pairs. No rule selects one of the fit's `zeros`.
#'
#' An interval needs five stored draws in each tail: 100 draws for 90%. With fewer, `edge_table()`
#' says so and gives `NA` limits, and the rule `"interval"` is an error.
#'
#' @section Evidence for and against an edge:
#' A pair that is not selected may have no edge, or too few rows to show one. Given a `rule`,
#' `edge_table()` tells the two apart. It calls such a pair `"absent"` if its interval lies within
#' `negligible` of zero, and otherwise `"undecided"`. A sparse prior gives narrow intervals without
#' any data, so the rows in which both are observed must also be enough for that width on their own:
#' 271 at the defaults. Known `zeros` are absent.
#'
#' Under [prior_spike_slab()], `bf_for` is the Bayes factor for the slab: its posterior odds over
#' its prior odds. `bf_against` is the reciprocal. Above 10, either is strong evidence; when both
#' are near 1, the data cannot tell. The prior odds are measured by a short run without data,
#' because the restriction to positive definite matrices lowers them. The number of draws caps both
#' factors.
#'
#' @param fit,x A `ggm_fit`.
#' @param level Number: for `edge_table()` the intervals' coverage, and otherwise the rule's level
#'   or `NULL` for its default.
#' @param top Whole number of pairs to keep, or `NULL` for all.
#' @param nodes Names or numbers of variables: keep only the pairs that touch them. `NULL` keeps
#'   all.
#' @param rule String; see the table. For `edge_table()` it may be `NULL`, for no verdicts.
#' @param rule_level Number: the level of `edge_table()`'s rule, or `NULL` for its default.
#' @param negligible Number: the size of partial correlation below which an edge does not matter.
#' @param absolute Flag: make the weights the sizes of the partial correlations? igraph's
#'   `betweenness()`, `cluster_louvain()` and layouts refuse negative weights.
#' @param ... Unused.
#' @return `edge_table()`: a data frame with a row for each pair, strongest partial correlation
#'   first, of `from`, `to`, `partial_cor`, `sd`, `lower`, `upper`, `probability`, and the entry's
#'   `rhat` and `ess` (see [convergence()]). Under [prior_spike_slab()] it also has `inclusion`,
#'   `bf_for` and `bf_against`. With a `rule` it ends in the flag `selected` and the factor
#'   `verdict`: `"present"`, `"undecided"` or `"absent"`.
#'
#'   `select_graph()`: a symmetric, named, logical matrix with a `FALSE` diagonal.
#'
#'   `igraph::as.igraph()`: the selected graph, whose edges have a `weight` and the columns of
#'   `edge_table()`, and whose nodes have those of [node_centrality()] if the fit stores draws.
#'   Intervals are 90%. igraph's paths read a weight as a length, so give them `1 / weight`.
#' @examples
#' x <- simulate_ggm(100, ggm_design("ar1", 5), seed = 1)
#' fit <- fit_ggm(x, seed = 1)
#' edge_table(fit)
#' edge_table(fit, rule = "interval", negligible = 0.2)
#' select_graph(fit)
#' select_graph(fit, "fdr", level = 0.05)
#' @export
edge_table <- function(fit, level = 0.9, top = NULL, nodes = NULL, rule = NULL, rule_level = NULL,
                       negligible = 0.1) {
  fit <- check_fit(fit)
  level <- check_fraction(level, "level")
  pairs <- strongest_pairs(fit, if (is.null(top)) Inf else check_count(top, "top"), nodes)
  edges <- describe_pairs(fit, pairs, if (offers_interval(fit, level)) level)
  edges[c("rhat", "ess")] <- lapply(fit$diagnostics, `[`, dimension(fit) + pairs)
  if (isTRUE(fit$settings$prior$has_inclusion)) {
    edges$bf_for <- bayes_factors(fit, pairs)
    edges$bf_against <- 1 / edges$bf_for
  }
  if (is.null(rule)) {
    if (!is.null(rule_level) || !missing(negligible)) {
      abort("argument", "`rule_level` and `negligible` need a `rule`, such as \"probability\".")
    }
    return(edges)
  }
  edges$selected <- select_pairs(fit, rule, rule_level)[pairs]
  absent <- are_absent(fit, pairs, edges, level, check_fraction(negligible, "negligible"))
  edges$verdict <- factor(
    ifelse(edges$selected, 1, 2 + absent), 1:3, c("present", "undecided", "absent")
  )
  edges
}

# Without limits, the posterior's sd stands in for them.
are_absent <- function(fit, pairs, edges, level, negligible) {
  z <- stats::qnorm(tail_probabilities(level)[2])
  reach <- pmax(-edges$lower, edges$upper)
  reach <- ifelse(is.na(reach), abs(edges$partial_cor) + z * edges$sd, reach)
  rows <- fit$data$rows
  if (missing_count(fit) > 0) {
    rows <- crossprod(!is.na(fit$data$values))[pair_cells(dimension(fit))[pairs]]
  }
  pmax(reach, z / sqrt(rows)) < negligible | !free_pairs(fit)[pairs]
}

strongest_pairs <- function(fit, most, nodes = NULL) {
  ranked <- order(abs(pooled_mean(fit, "partial_mean")), decreasing = TRUE)
  if (!is.null(nodes)) {
    nodes <- check_nodes(nodes, fit$data$names)
    ends <- pair_members(ranked)
    ranked <- ranked[ends$i %in% nodes | ends$j %in% nodes]
  }
  ranked[seq_len(min(most, length(ranked)))]
}

# Without a `level` the limits are NA.
describe_pairs <- function(fit, pairs, level) {
  ends <- pair_members(pairs)
  limits <- if (is.null(level)) matrix(NA_real_, 1, 2) else pair_intervals(fit, pairs, level)
  edges <- data.frame(
    from = fit$data$names[ends$i], to = fit$data$names[ends$j],
    partial_cor = pooled_mean(fit, "partial_mean", pairs),
    sd = pooled_sd(fit, "partial_mean", "partial_squares", pairs),
    lower = limits[, 1], upper = limits[, 2], probability = pooled_rate(fit, "edge_count", pairs)
  )
  if (isTRUE(fit$settings$prior$has_inclusion)) {
    edges$inclusion <- pooled_rate(fit, "inclusion_count", pairs)
  }
  edges
}

pair_intervals <- function(fit, pairs, level) {
  limits <- matrix(0, length(pairs), 2)
  in_memory_order <- order(pairs)
  for (block in column_blocks(fit, length(pairs))) {
    at <- in_memory_order[block]
    ends <- pair_members(pairs[at])
    draws <- partial_draws(fit, ends$i, ends$j)
    limits[at, ] <- core_column_quantiles(draws, tail_probabilities(level))
  }
  limits
}

#' @rdname edge_table
#' @export
select_graph <- function(fit, rule = c("probability", "fdr", "interval", "threshold", "inclusion"),
                         level = NULL) {
  fit <- check_fit(fit)
  if (identical(rule, names(default_levels)[1:4])) rule <- "probability"
  from_pairs(select_pairs(fit, rule, level), FALSE, fit$data$names)
}

default_levels <- c(
  probability = 0.5, fdr = 0.1, interval = 0.9, threshold = 0.001, inclusion = 0.5
)

select_pairs <- function(fit, rule = "probability", level = NULL) {
  rule <- check_choice(rule, "rule", names(default_levels))
  if (is.null(level)) level <- default_levels[[rule]]
  check_level <- if (rule == "threshold") check_positive else check_fraction
  level <- check_level(level, "level")
  probability <- pooled_rate(fit, "edge_count")
  switch(rule,
    probability = probability >= level,
    fdr = {
      warn_unless_sparse(fit$settings$prior)
      ranked <- order(-probability, -abs(pooled_mean(fit, "partial_mean")))
      ranked <- ranked[free_pairs(fit)[ranked]]
      false_share <- cumsum(1 - probability[ranked]) / seq_along(ranked)
      replace(logical(length(probability)), ranked[false_share <= level], TRUE)
    },
    interval = {
      check_interval(fit, level)
      limits <- pair_intervals(fit, seq_along(probability), level)
      limits[, 1] > 0 | limits[, 2] < 0
    },
    threshold = abs(precision_matrix(fit)[pair_cells(dimension(fit))]) >= level,
    inclusion = {
      check_has_inclusion(fit)
      pooled_rate(fit, "inclusion_count") >= level
    }
  )
}

warn_unless_sparse <- function(prior) {
  if (!prior$name %in% c("lasso", "ridge", "elastic_net")) return(invisible())
  warn(
    "fdr", "The ", prior$label, " is not a sparse prior, so the rule \"fdr\" selects far more ",
    "false edges than its `level`. Use prior_auto() or prior_spike_slab()."
  )
}

# The selected pairs, as column numbers `i` and `j`, `partial_cor` and `probability`.
selected_edges <- function(fit, rule, level) {
  pairs <- which(select_pairs(fit, rule, level))
  data.frame(
    pair_members(pairs),
    partial_cor = pooled_mean(fit, "partial_mean", pairs),
    probability = pooled_rate(fit, "edge_count", pairs)
  )
}
