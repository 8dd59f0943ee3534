#' Degree and strength of each node
#'
#' In each draw, a node's degree is the number of its partial correlations that exceed
#' \eqn{1/\sqrt{n}} in size, and its strength is the sum of their sizes. The mean degree counts
#' doubtful edges by their probability, so it is usually above the degree in [select_graph()].
#'
#' @param fit A `ggm_fit`.
#' @param level Number: the intervals' coverage.
#' @return A data frame with a row for each variable, in the data's order: `node`, then the
#'   posterior mean and limits in `degree`, `degree_lower`, `degree_upper`, `strength`,
#'   `strength_lower` and `strength_upper`.
#' @examples
#' x <- simulate_ggm(100, ggm_design("ar1", 5), seed = 1)
#' node_centrality(fit_ggm(x, seed = 1))
#' @export
node_centrality <- function(fit, level = 0.9) {
  fit <- check_fit(fit)
  level <- check_fraction(level, "level")
  check_has_draws(fit)
  p <- dimension(fit)
  degree <- strength <- matrix(0, draw_count(fit), p)
  for (j in 2:p) {
    i <- seq_len(j - 1)
    size <- abs(partial_draws(fit, i, rep(j, j - 1)))
    edge <- size > edge_size(fit)
    degree[, 1:j] <- degree[, 1:j] + cbind(edge, rowSums(edge))
    strength[, 1:j] <- strength[, 1:j] + cbind(size * edge, rowSums(size * edge))
  }
  offered <- offers_interval(fit, level)
  limits <- function(draws) {
    if (offered) core_column_quantiles(draws, tail_probabilities(level)) else matrix(NA_real_, p, 2)
  }
  mean_degree <- unname(rowSums(from_pairs(pooled_rate(fit, "edge_count"), 0, fit$data$names)))
  stats::setNames(
    data.frame(fit$data$names, mean_degree, limits(degree), colMeans(strength), limits(strength)),
    c("node", paste0(rep(c("degree", "strength"), each = 3), c("", "_lower", "_upper")))
  )
}
