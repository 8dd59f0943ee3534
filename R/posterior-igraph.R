#' @rdname edge_table
#' @exportS3Method igraph::as.igraph
as.igraph.ggm_fit <- function(x, # nolint: object_name.
                              rule = c("probability", "fdr", "interval", "threshold", "inclusion"),
                              level = NULL, ...,
                              absolute = FALSE,
                              network = c("contemporaneous", "temporal", "between")) {
  check_no_dots(...)
  fit <- check_fit(x)
  absolute <- check_flag(absolute, "absolute")
  graph <- check_network(fit, network)
  at <- which(select_edges(graph, rule, level))
  nodes <- list(name = fit$data$names)
  if (draw_count(fit) > 0) nodes <- c(nodes, node_centrality(fit, network = network)[-1])
  empty <- igraph::make_empty_graph(directed = graph$directed)
  empty <- igraph::add_vertices(empty, dimension(fit), attr = nodes)
  if (length(at) == 0) return(empty)
  edges <- describe_edges(graph, at, if (is.null(interval_obstacle(fit, 0.9))) 0.9)[-(1:2)]
  ends <- graph$ends(at)
  weight <- edges[[graph$measure]]
  if (absolute) weight <- abs(weight)
  igraph::add_edges(empty, c(rbind(ends$i, ends$j)), attr = c(list(weight = weight), edges))
}
