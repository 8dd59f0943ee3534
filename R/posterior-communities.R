#' Communities of nodes
#'
#' Divides the variables into sets that are more strongly linked within than between, by one of
#' igraph's algorithms. That runs on the graph of [select_graph()], with the sizes of the partial
#' correlations as weights, since a reversed item belongs with its scale.
#'
#' It then runs again on the edges of each of up to `ndraws` posterior draws. The communities of a
#' draw are paired off with the reported ones by their overlap, and a node's `certainty` is the
#' share of draws in which it stays in its own. A node without an edge is a community by itself.
#'
#' These algorithms split almost any graph, also that of a single factor. So a warning says when the
#' split is no better than chance: when more than 5% of random graphs, with the same edges permuted
#' among the same nodes, split with as high a modularity. A chain or a tree draws it too.
#'
#' @param fit A `ggm_fit`.
#' @param seed Whole number, or `NULL` to let [set.seed()] decide. `"louvain"` visits the nodes in a
#'   random order, so the best of 20 tries is reported.
#' @param method String: igraph's `cluster_louvain()`, `cluster_walktrap()` or
#'   `cluster_fast_greedy()`.
#' @param ndraws Whole number: the most draws to use.
#' @return A data frame with a row for each variable, in the data's order: `node`, `community`,
#'   which is numbered from the largest, and `certainty`. It can be the `groups` of
#'   [plot.ggm_fit()] and of [node_centrality()].
#' @seealso [node_centrality()]
#' @concept community detection
#' @concept modularity
#' @concept clustering
#' @examplesIf requireNamespace("igraph", quietly = TRUE)
#' x <- cbind(
#'   simulate_ggm(200, ggm_design("ar2", 4), seed = 1),
#'   simulate_ggm(200, ggm_design("ar2", 4), seed = 2)
#' )
#' fit <- fit_ggm(unname(x), prior_auto(), seed = 1)
#' communities <- node_communities(fit, seed = 1)
#' communities
#' plot(fit, groups = communities)
#' @export
node_communities <- function(fit, seed = NULL, method = c("louvain", "walktrap", "fast_greedy"),
                             ndraws = 200) {
  fit <- check_fit(fit)
  method <- check_choice(method, "method", c("louvain", "walktrap", "fast_greedy"))
  check_installed("igraph", "node_communities()")
  numbers <- spread_draws(fit, ndraws)
  ends <- do.call(rbind, pair_members(seq_len(pair_count(dimension(fit)))))
  divide <- function(sizes, tries = 1) divide_graph(ends, sizes, dimension(fit), method, tries)
  with_seed(seed, {
    sizes <- abs(pooled_mean(fit, "partial_mean")) * select_pairs(fit)
    community <- divide(sizes, tries = 20)
    warn_of_chance_split(community, ends, sizes, divide)
    community <- match(community, unique(community[order(-tabulate(community)[community])]))
    stays <- vapply(numbers, FUN.VALUE = logical(dimension(fit)), function(number) {
      omega <- stored_draw(fit, number)
      sizes <- abs(omega[dimension(fit) + seq_len(ncol(ends))]) /
        sqrt(omega[ends[1, ]] * omega[ends[2, ]])
      stays_together(community, divide(sizes * (sizes > edge_size(fit))))
    })
  })
  data.frame(node = fit$data$names, community = community, certainty = rowMeans(stays))
}

# The community of each of `p` nodes, with the `modularity` as an attribute: the best of some
# `tries`, on the pairs of `ends` whose `sizes` are not zero.
divide_graph <- function(ends, sizes, p, method, tries) {
  if (!any(sizes > 0)) return(seq_len(p))
  cluster <- getExportedValue("igraph", paste0("cluster_", method))
  graph <- igraph::add_edges(igraph::make_empty_graph(p, directed = FALSE), c(ends[, sizes > 0]))
  found <- lapply(seq_len(tries), function(try) cluster(graph, weights = sizes[sizes > 0]))
  modularities <- vapply(found, function(one) max(one$modularity), 1)
  best <- max(1, which.max(modularities))
  structure(as.integer(factor(igraph::membership(found[[best]]))), modularity = modularities[best])
}

chance_rule <- list(permutations = 99, tries = 3, level = 0.05)

# Every algorithm splits even a random graph. So the split's modularity is set against those that
# are found once the edges have been permuted among the nodes that have any.
warn_of_chance_split <- function(community, ends, sizes, divide) {
  linked <- unique(c(ends[, sizes > 0]))
  if (length(unique(community[linked])) < 2) return(invisible())
  pairs <- which(ends[1, ] %in% linked & ends[2, ] %in% linked)
  by_chance <- replicate(chance_rule$permutations, {
    attr(divide(replace(sizes, pairs, sample(sizes[pairs])), chance_rule$tries), "modularity")
  })
  modularity <- attr(community, "modularity")
  p_value <- mean(c(TRUE, by_chance >= modularity - 1e-9))
  if (p_value <= chance_rule$level) return(invisible())
  warn(
    "communities", "The split into communities is no better than chance: its modularity is ",
    signif(modularity, 2), ", and the same edges placed at random give ",
    signif(mean(by_chance), 2), " (p = ", p_value, "). The variables may be one group."
  )
}

# Whether each node's communities in two divisions are partners. Those that share the largest part
# of their union are paired first.
stays_together <- function(ours, theirs) {
  cell <- paste(ours, theirs)
  shared <- c(table(cell)[cell])
  overlap <- shared / (tabulate(ours)[ours] + tabulate(theirs)[theirs] - shared)
  partner <- integer(max(ours))
  ranked <- order(-overlap)
  for (node in ranked[!duplicated(cell[ranked])]) {
    if (partner[ours[node]] == 0 && !theirs[node] %in% partner) partner[ours[node]] <- theirs[node]
  }
  partner[ours] == theirs
}
