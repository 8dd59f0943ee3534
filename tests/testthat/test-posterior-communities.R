skip_if_not_installed("igraph")

# Two cliques, a node that is linked as much to each, and a lone one.
omega <- diag(10)
omega[1:4, 1:4] <- omega[5:8, 5:8] <- 1.25 * diag(4) - 0.25
omega[9, c(1, 5)] <- omega[c(1, 5), 9] <- -0.2
x <- `colnames<-`(simulate_ggm(1500, omega, seed = 1), letters[1:10])
fit <- quick_fit(x, prior_auto(), iter = 300, edge_size = 0.1)

test_that("cliques are found for sure, and a node between two is in doubt", {
  for (method in c("louvain", "walktrap", "fast_greedy")) {
    found <- node_communities(fit, seed = 1, method)
    expect_named(found, c("node", "community", "certainty"))
    expect_identical(lengths(split(1:8, found$community[1:8]), FALSE), c(4L, 4L))
    expect_length(unique(found$community[1:4]), 1)
    expect_identical(found$community[10], 3L)
    expect_gt(min(found$certainty[-9]), 0.95)
    expect_between(found$certainty[9], 0.4, 0.95)
  }
  expect_identical(node_communities(fit, 2), node_communities(fit, 2))
})

test_that("communities are paired off one to one, whatever their numbers", {
  expect_identical(stays_together(c(1, 1, 1, 2, 2), c(2, 2, 1, 1, 1)), 1:5 != 3)
  expect_identical(stays_together(c(1, 1, 1, 2, 2), rep(1, 5)), rep(c(TRUE, FALSE), 3:2))
})

test_that("a graph without edges has a community for each node", {
  empty <- quick_fit(simulate_ggm(500, diag(4), seed = 1), prior_auto(), edge_size = 0.3)
  expect_identical(node_communities(empty, 1)[-1], data.frame(community = 1:4, certainty = 1))
  expect_error(node_communities(quick_fit(x, max_draws_mb = 0)), class = "shrinkgraph_draws_error")
})

test_that("the five traits of a personality survey are found", {
  skip_if_not_installed("psych")
  found <- node_communities(quick_fit(psych::bfi[1:25], prior_auto(), iter = 500), seed = 1)
  counts <- table(found$community, substr(found$node, 1, 1))
  expect_identical(nrow(counts), 5L)
  expect_gte(sum(apply(counts, 1, max)), 23)
})

test_that("bridge strength is the strength outside a node's own group", {
  communities <- node_communities(fit, seed = 1)
  found <- node_centrality(fit, groups = communities[10:1, ])
  expect_identical(found[1:13], node_centrality(fit))
  others <- which(communities$community != communities$community[9])
  sizes <- abs(posterior_draws(fit, cbind(9, others), "partial_cor"))
  draws <- rowSums(sizes * (sizes > 0.1), dims = 2)
  expect_equal(
    unlist(found[9, 14:16], use.names = FALSE),
    c(mean(draws), quantile(draws, c(0.05, 0.95), names = FALSE))
  )
  expect_equal(node_centrality(fit, groups = 1:10)$bridge, found$strength)
  expect_identical(node_centrality(fit, groups = rep("all", 10))$bridge, numeric(10))
  expect_error(
    node_centrality(fit, groups = c(1:9, NA)), "no group for `j`", class = "shrinkgraph_group_error"
  )
})

test_that("a single factor draws a warning, and three factors do not", {
  noise <- simulate_ggm(500, diag(12), seed = 1)
  factors <- simulate_ggm(500, diag(3), seed = 2)
  divide <- function(loaded) node_communities(quick_fit(noise + factors[, loaded], prior_auto()), 1)
  expect_warning(divide(rep(1, 12)), class = "shrinkgraph_communities_warning")
  expect_identical(expect_silent(divide(rep(1:3, each = 4)))$community, rep(1:3, each = 4))
})
