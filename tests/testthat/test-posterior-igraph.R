test_that("an igraph object has the nodes' centralities and the edges' intervals", {
  skip_if_not_installed("igraph")
  fit <- quick_fit(toy_data(100))
  tables <- igraph::as_data_frame(igraph::as.igraph(fit), "both")
  expect_equal(tables$vertices[-1], node_centrality(fit)[-1], ignore_attr = TRUE)
  columns <- c("from", "to", "partial_cor", "lower", "upper", "probability")
  expect_identical(
    nrow(merge(tables$edges[columns], edge_table(fit)[columns])), sum(select_graph(fit)) %/% 2L
  )

  bare <- expect_silent(fit_ggm(toy_data(100), max_draws_mb = 0, seed = 1))
  expect_true(all(igraph::E(expect_silent(igraph::as.igraph(bare)))$probability >= 0.5))
})
