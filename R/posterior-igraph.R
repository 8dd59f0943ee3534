#' @rdname edge_table
#' @exportS3Method igraph::as.igraph
as.igraph.ggm_fit <- function(x, # nolint: object_name.
                              rule = c("probability", "fdr", "interval", "threshold", "inclusion"),
                              level = NULL, ...,
                              absolute = FALSE) {
  check_no_dots(...)
  fit <- check_fit(x)
  absolute <- check_flag(absolute, "absolute")
  pairs <- which(select_pairs(fit, rule, level))
  nodes <- list(name = fit$data$names)
  if (draw_count(fit) > 0) nodes <- c(nodes, node_centrality(fit)[-1])
  graph <- igraph::add_vertices(
    igraph::make_empty_graph(directed = FALSE), dimension(fit), attr = nodes
  )
  if (length(pairs) == 0) return(graph)
  edges <- describe_pairs(fit, pairs, if (is.null(interval_obstacle(fit, 0.9))) 0.9)[-(1:2)]
  weight <- if (absolute) abs(edges$partial_cor) else edges$partial_cor
  igraph::add_edges(
    graph, c(do.call(rbind, pair_members(pairs))), attr = c(list(weight = weight), edges)
  )
}
