#' The edges of a fit
#'
#' `edge_table()` describes every pair of variables, and `select_graph()` decides which are edges.
#' An edge's `probability` is the posterior probability that its partial correlation exceeds
#' \eqn{1/\sqrt{n}} in size, which is about one standard error. It means the same under every prior.
#'
#' | `rule` | selects a pair when | default `level` |
#' |---|---|---|
#' | `"probability"` | its probability is at least `level` | 0.5 |
#' | `"fdr"` | it is in the largest set whose expected false share is at most `level` | 0.1 |
#' | `"interval"` | its central `level` interval excludes zero | 0.9 |
#' | `"threshold"` | its entry of [precision_matrix()] is at least `level` in size | 0.001 |
#'
#' `"threshold"` is Oya and Nakatsuma's rule. It depends on the data's units, and with a sampler
#' that mixes it selects most pairs.
#'
#' An interval needs five stored draws in each tail: 100 draws for 90%. With fewer, `edge_table()`
#' says so and gives `NA` limits, and the rule `"interval"` is an error.
#'
#' @param fit,x A `ggm_fit`.
#' @param level Number: for `edge_table()` the intervals' coverage, and otherwise the rule's level
#'   or `NULL` for its default.
#' @param top Whole number of pairs to keep, or `NULL` for all.
#' @param rule String; see the table.
#' @param ... Unused.
#' @return `edge_table()`: a data frame with a row for each pair, strongest partial correlation
#'   first, of `from`, `to`, `partial_cor`, `sd`, `lower`, `upper`, `probability` and, under
#'   [prior_spike_slab()], `inclusion`.
#'
#'   `select_graph()`: a symmetric, named, logical matrix with a `FALSE` diagonal.
#'
#'   `igraph::as.igraph()`: the selected graph, with the edge attributes `weight` (the signed
#'   partial correlation) and `probability`. Take `abs()` of the weights for igraph's layouts.
#' @examples
#' x <- simulate_ggm(100, ggm_design("ar1", 5), seed = 1)
#' fit <- fit_ggm(x, seed = 1)
#' edge_table(fit)
#' select_graph(fit)
#' select_graph(fit, "fdr", level = 0.05)
#' @export
edge_table <- function(fit, level = 0.9, top = NULL) {
  fit <- check_fit(fit)
  level <- check_fraction(level, "level")
  pairs <- strongest_pairs(fit, if (is.null(top)) Inf else check_count(top, "top"))
  describe_pairs(fit, pairs, if (offers_interval(fit, level)) level)
}

strongest_pairs <- function(fit, most) {
  ranked <- order(abs(pooled_mean(fit, "partial_mean")), decreasing = TRUE)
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
select_graph <- function(fit, rule = c("probability", "fdr", "interval", "threshold"),
                         level = NULL) {
  fit <- check_fit(fit)
  from_pairs(select_pairs(fit, rule, level), FALSE, fit$data$names)
}

default_levels <- c(probability = 0.5, fdr = 0.1, interval = 0.9, threshold = 0.001)

select_pairs <- function(fit, rule = "probability", level = NULL) {
  rule <- check_choice(rule, "rule", names(default_levels))
  if (is.null(level)) level <- default_levels[[rule]]
  check_level <- if (rule == "threshold") check_positive else check_fraction
  level <- check_level(level, "level")
  probability <- pooled_rate(fit, "edge_count")
  switch(rule,
    probability = probability >= level,
    fdr = {
      ranked <- order(-probability, -abs(pooled_mean(fit, "partial_mean")))
      false_share <- cumsum(1 - probability[ranked]) / seq_along(ranked)
      replace(logical(length(ranked)), ranked[false_share <= level], TRUE)
    },
    interval = {
      check_interval(fit, level)
      limits <- pair_intervals(fit, seq_along(probability), level)
      limits[, 1] > 0 | limits[, 2] < 0
    },
    threshold = abs(precision_matrix(fit)[pair_cells(dimension(fit))]) >= level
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

#' @rdname edge_table
#' @exportS3Method igraph::as.igraph
as.igraph.ggm_fit <- function(x, rule = "probability", level = NULL, ...) { # nolint: object_name.
  check_no_dots(...)
  edges <- selected_edges(check_fit(x), rule, level)
  graph <- igraph::make_empty_graph(dimension(x), directed = FALSE)
  graph <- igraph::set_vertex_attr(graph, "name", value = x$data$names)
  igraph::add_edges(
    graph, c(rbind(edges$i, edges$j)),
    attr = list(weight = edges$partial_cor, probability = edges$probability)
  )
}
