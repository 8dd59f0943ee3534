#' @rdname edge_table
#' @exportS3Method igraph::as.igraph
as.igraph.ggm_fit <- function(x, # nolint: object_name.
                              rule = c("probability", "fdr", "interval", "threshold", "inclusion"),
                              level = NULL, ...,
                              absolute = FALSE, network = c("contemporaneous", "temporal")) {
  check_no_dots(...)
  fit <- check_fit(x)
  absolute <- check_flag(absolute, "absolute")
  temporal <- is_temporal(fit, network)
  at <- which(if (temporal) select_effects(fit, rule, level) else select_pairs(fit, rule, level))
  nodes <- list(name = fit$data$names)
  if (draw_count(fit) > 0) nodes <- c(nodes, node_centrality(fit, network = network)[-1])
  graph <- igraph::add_vertices(
    igraph::make_empty_graph(directed = temporal), dimension(fit), attr = nodes
  )
  if (length(at) == 0) return(graph)
  coverage <- if (is.null(interval_obstacle(fit, 0.9))) 0.9
  edges <- (if (temporal) describe_effects else describe_pairs)(fit, at, coverage)[-(1:2)]
  ends <- if (temporal) effect_members(fit, at) else pair_members(at)
  weight <- c(edges$partial_cor, edges$effect)
  if (absolute) weight <- abs(weight)
  igraph::add_edges(graph, c(rbind(ends$i, ends$j)), attr = c(list(weight = weight), edges))
}
