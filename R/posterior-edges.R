#' The edges of a fit
#'
#' `edge_table()` describes every pair of variables, with a credible interval for its partial
#' correlation, and `select_graph()` decides which are edges.
#'
#' @section What counts as an edge:
#' An edge's `probability` is the posterior probability that its partial correlation is larger in
#' size than the fit's `edge_size`. By default that is \eqn{1/\sqrt{n}}, about one standard error.
#' In a multilevel fit of \eqn{G} people who differ by the sd \eqn{s} it is
#' \eqn{1.5 \sqrt{1/n + s^2/G}}, and \eqn{1/\sqrt{G}} in the between-person network.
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
#' under the lasso, the ridge and the elastic net; `vignette("evidence")` has the real false share
#' for each prior. `"threshold"` is Oya and Nakatsuma's rule. It depends on the data's units, and
#' with a sampler that mixes it selects most pairs. No rule selects one of the fit's `zeros`.
#'
#' An interval needs five stored draws in each tail: 100 draws for 90%. With fewer, `edge_table()`
#' says so and gives `NA` limits, and the rule `"interval"` is an error.
#'
#' @section Which interval:
#' A *credible* interval says where an edge lies if the prior is right. Under a sparse prior that
#' holds on average over all pairs, most of which are zero, but true edges are shrunk, and their
#' intervals miss far more often than the level says. Use it to estimate and to predict.
#'
#' A *debiased* interval takes the shrinkage out of each edge by one Newton step, and is a
#' confidence interval for that edge whatever its size. Use it, and its `p_value`, to report an
#' edge. It is wider and its estimate is noisier, so the largest of many overstate theirs: adjust
#' the p-values with [p.adjust()]. It needs no stored draws. With five subjects or more, it allows
#' for subjects whose networks differ. Where the rows show a dense pattern that the prior has
#' missed, it is the sample's own interval. `vignette("evidence")` gives the coverage of both.
#'
#' @section Evidence for and against an edge:
#' A pair that is not selected may have no edge, or too few rows to show one. Given a `rule`,
#' `edge_table()` tells the two apart. It calls such a pair `"absent"` if both its intervals lie
#' within `negligible` of zero, and otherwise `"undecided"`. That takes at least 272 rows at the
#' defaults, and more with gaps or coarse items. Known `zeros` are absent.
#'
#' Under [prior_spike_slab()], `bf_for` is the Bayes factor for the slab: its posterior odds over
#' its prior odds. `bf_against` is the reciprocal. Above 10, either is strong evidence; when both
#' are near 1, the data cannot tell. The prior odds are measured by a short run without data,
#' because the restriction to positive definite matrices lowers them.
#'
#' **Their null is the spike**: an entry with the sd `spike_sd`, and not one of exactly zero. From
#' as few as 1,400 rows the default spike holds edges that the rows can show, and the table warns.
#' The posterior odds come from each sweep's conditional probability of the slab, so the draws do
#' not cap them (but see [shrinkgraph-saved]). Beyond about 10,000, read only their order of
#' magnitude; see `vignette("evidence")`.
#'
#' @param fit,x A `ggm_fit`.
#' @param level Number: for `edge_table()` the intervals' coverage, and otherwise the rule's level
#'   or `NULL` for its default.
#' @param top Whole number of pairs to keep, or `NULL` for all.
#' @param nodes Names or numbers of variables: keep only the pairs that touch them. `NULL` keeps
#'   all.
#' @param rule String; see the table. For `edge_table()` it may be `NULL`, for no verdicts.
#' @param rule_level Number: the rule's level, or `NULL` for its default. `select_graph()` takes it
#'   by either name.
#' @param negligible Number: the size of partial correlation below which an edge does not matter.
#' @param debiased Flag: give the debiased estimates and intervals? See "Which interval".
#' @param absolute Flag: make the weights the sizes of the partial correlations? igraph's
#'   `betweenness()`, `cluster_louvain()` and layouts refuse negative weights.
#' @param network String. For a fit with `lags`, `"temporal"` gives the lagged effects in the place
#'   of the residuals' partial correlations. For a multilevel fit, `"between"` gives the partial
#'   correlations of people's means.
#' @param ... Unused.
#' @return `edge_table()`: a data frame with a row for each pair, strongest partial correlation
#'   first, of `from`, `to`, `partial_cor`, `sd`, `lower`, `upper`, `probability`, and the entry's
#'   `rhat` and `ess` (see [convergence()]). Under [prior_spike_slab()] it also has `inclusion`,
#'   `bf_for` and `bf_against`. With a `rule` it ends in the flag `selected` and the factor
#'   `verdict`: `"present"`, `"undecided"` or `"absent"`. With `debiased = TRUE` the rows keep their
#'   order; `partial_cor`, `sd`, `lower` and `upper` are the debiased estimate's; and `p_value` is
#'   added, which is `NA` for a known zero.
#'
#'   `select_graph()`: a symmetric, named, logical matrix with a `FALSE` diagonal.
#'
#'   `igraph::as.igraph()`: the selected graph, whose edges have a `weight` and the columns of
#'   `edge_table()`, and whose nodes have those of [node_centrality()] if the fit stores draws.
#'   Intervals are 90%. igraph's paths read a weight as a length, so give them `1 / weight`.
#'
#'   The temporal table has a row for each source, outcome and `lag`. In the place of `partial_cor`
#'   it has the `effect`, in standard deviations of both variables (within subjects), to which the
#'   rules then apply. The temporal graph is directed, from rows to columns, at any lag, and its
#'   diagonal has the variables' effects on themselves. The between-person table ends in the column
#'   `network`, by which [posterior_draws()] and `confint()` know it.
#' @references
#' Oya, S. and Nakatsuma, T. (2022). A positive-definiteness-assured block Gibbs sampler for
#' Bayesian graphical models with shrinkage priors. \doi{10.1007/s42081-022-00147-1}
#' @seealso [partial_correlations()], [plot.ggm_fit()], and `vignette("methods")` for the formulas.
#' @concept credible interval
#' @concept confidence interval
#' @concept desparsified lasso
#' @concept Bayes factor
#' @concept false discovery rate
#' @concept posterior inclusion probability
#' @concept structure learning
#' @concept conditional independence
#' @examples
#' x <- simulate_ggm(100, ggm_design("ar1", 5), seed = 1)
#' fit <- fit_ggm(x, seed = 1)
#' edge_table(fit)
#' edge_table(fit, rule = "interval", negligible = 0.2)
#' edge_table(fit, debiased = TRUE)
#' select_graph(fit)
#' select_graph(fit, "fdr", level = 0.05)
#' @export
edge_table <- function(fit, level = 0.9, top = NULL, nodes = NULL, rule = NULL, rule_level = NULL,
                       negligible = 0.1, network = c("contemporaneous", "temporal", "between"),
                       debiased = FALSE) {
  fit <- check_fit(fit)
  level <- check_fraction(level, "level")
  top <- if (is.null(top)) Inf else check_count(top, "top")
  debiased <- check_flag(debiased, "debiased")
  if (is.null(rule) && (!is.null(rule_level) || !missing(negligible))) {
    abort("argument", "`rule_level` and `negligible` need a `rule`, such as \"probability\".")
  }
  network <- check_network(fit, network)
  at <- strongest_edges(network, top, nodes)
  needs_credible <- !debiased || !is.null(rule)
  edges <- describe_edges(network, at, if (needs_credible && offers_interval(fit, level)) level)
  edges[c("rhat", "ess")] <- lapply(fit$diagnostics, `[`, network$places(at))
  if (!is.null(edges$inclusion)) {
    warn_of_wide_spike(fit)
    edges$bf_for <- bayes_factors(fit, at)
    edges$bf_against <- 1 / edges$bf_for
  }
  stepped <- if (debiased || !is.null(rule)) debias_edges(network, at, level)
  if (!is.null(rule)) {
    edges$selected <- select_edges(network, rule, rule_level)[at]
    reach <- pmax(credible_reach(edges, network$measure, level), -stepped$lower, stepped$upper)
    absent <- reach < check_fraction(negligible, "negligible")
    verdict <- ifelse(edges$selected, "present", ifelse(absent, "absent", "undecided"))
    edges$verdict <- factor(verdict, c("present", "undecided", "absent"))
  }
  if (debiased) edges[c(network$measure, "sd", "lower", "upper", "p_value")] <- stepped
  if (network$name == "between") edges$network <- rep("between", length(at))
  edges
}

# How far from zero each credible interval reaches. Without limits, the estimate plus so many
# posterior sds stands in for them.
credible_reach <- function(edges, measure, level) {
  normal <- abs(edges[[measure]]) + stats::qnorm((1 + level) / 2) * edges$sd
  ifelse(is.na(edges$lower), normal, pmax(-edges$lower, edges$upper))
}

#' @rdname edge_table
#' @export
select_graph <- function(fit, rule = c("probability", "fdr", "interval", "threshold", "inclusion"),
                         level = NULL, network = c("contemporaneous", "temporal", "between"),
                         rule_level = NULL) {
  fit <- check_fit(fit)
  if (identical(rule, names(default_levels)[1:4])) rule <- "probability"
  if (!is.null(level) && !is.null(rule_level)) {
    abort("argument", "`level` and `rule_level` are the same here. Give one of them.")
  }
  network <- check_network(fit, network)
  selected <- select_edges(network, rule, level %||% rule_level)
  if (!network$directed) return(from_pairs(selected, FALSE, fit$data$names))
  rowSums(as_effect_array(fit, selected), dims = 2) > 0
}
