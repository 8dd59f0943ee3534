fit <- quick_fit(t(t(toy_data(60, 6)) * 1:6), iter = 500)
omegas <- omega_list(fit)
partials <- lapply(omegas, function(omega) 2 * diag(6) - cov2cor(omega))
over_draws <- function(matrices, f, ...) apply(simplify2array(matrices), 1:2, f, ...)

test_that("the matrices are the means of the draws", {
  expect_equal(unname(precision_matrix(fit)), over_draws(omegas, mean))
  expect_equal(unname(covariance_matrix(fit)), over_draws(lapply(omegas, solve), mean))
  expect_equal(unname(partial_correlations(fit)), over_draws(partials, mean))
  expect_identical(nobs(fit), 60L)
})

test_that("the accessors refuse what is no fit, or lacks what they read", {
  expect_error(precision_matrix(diag(2)), "`fit` must be", class = "shrinkgraph_argument_error")
  expect_error(inclusion_probabilities(fit), "prior_spike_slab", class = "shrinkgraph_fit_error")
})

test_that("a Student-t fit's covariance is df / (df - 2) times its scale matrix", {
  heavy <- quick_fit(toy_data(), df = 5)
  scale <- over_draws(lapply(omega_list(heavy), solve), mean)
  expect_equal(unname(covariance_matrix(heavy)), 5 / 3 * scale)
})

test_that("the edge table describes each pair's draws, strongest first", {
  edges <- edge_table(fit)
  expect_named(
    edges, c("from", "to", "partial_cor", "sd", "lower", "upper", "probability", "rhat", "ess")
  )
  expect_identical(nrow(unique(edges[1:2])), 15L)
  expect_false(is.unsorted(-abs(edges$partial_cor)))
  at <- cbind(match(edges$from, paste0("x", 1:6)), match(edges$to, paste0("x", 1:6)))
  expect_equal(edges$sd, over_draws(partials, sd)[at])
  expect_equal(edges$lower, over_draws(partials, quantile, 0.05)[at])
  expect_equal(edges$upper, over_draws(partials, quantile, 0.95)[at])
  expect_equal(edges$probability, over_draws(partials, function(r) mean(abs(r) > 60^-0.5))[at])
  expect_identical(edges$ess, convergence(fit)$ess[at])
  expect_identical(edge_table(fit, top = 3), edges[1:3, ])
  touching <- edges[edges$from == "x3" | edges$to == "x3", ]
  expect_identical(edge_table(fit, nodes = "x3"), `rownames<-`(touching, NULL))
  expect_error(edge_table(fit, nodes = "y"), "no variable `y`", class = "shrinkgraph_name_error")
})

test_that("each rule selects what it says", {
  edges <- edge_table(fit)
  chosen <- function(...) select_graph(fit, ...)[as.matrix(edges[1:2])]
  expect_identical(chosen(), edges$probability >= 0.5)
  expect_identical(chosen(level = 0.1), edges$probability >= 0.1)
  expect_identical(chosen("interval"), edges$lower > 0 | edges$upper < 0)
  expect_identical(chosen("threshold"), abs(coef(fit)[as.matrix(edges[1:2])]) >= 0.001)
  false <- 1 - edges$probability
  fdr <- chosen("fdr")
  expect_lte(mean(false[fdr]), 0.1)
  expect_gt(mean(c(false[fdr], min(false[!fdr]))), 0.1)

  graph <- select_graph(fit)
  expect_identical(graph, t(graph))
  expect_identical(unname(diag(graph)), logical(6))
  expect_error(select_graph(fit, "fdr", 10), "`level`", class = "shrinkgraph_argument_error")
  expect_error(
    select_graph(fit, "treshold"), "Did you mean `threshold`", class = "shrinkgraph_argument_error"
  )
})

test_that("centrality summarises each draw's degree and strength", {
  nodes <- node_centrality(fit)
  sizes <- lapply(partials, function(r) abs(r - diag(6)) * (abs(r) > 60^-0.5))
  expect_equal(nodes$degree, rowMeans(sapply(sizes, function(s) rowSums(s > 1e-9))))
  expect_equal(nodes$strength, rowMeans(sapply(sizes, rowSums)))
  expect_equal(
    nodes$influence, rowMeans(mapply(function(s, r) rowSums(s * sign(r)), sizes, partials))
  )
  explained <- sapply(omegas, function(omega) {
    sigma <- solve(omega)
    sum(sigma[2, -2] * solve(sigma[-2, -2], sigma[-2, 2])) / sigma[2, 2]
  })
  expect_equal(nodes$predictability[2], mean(explained))
  expect_equal(
    nodes$strength_upper, apply(sapply(sizes, rowSums), 1, quantile, 0.95, names = FALSE)
  )
})

test_that("too few draws give no interval, and say so", {
  for (megabytes in c(0, 0.005)) {
    sparse <- quick_fit(toy_data(), iter = 500, max_draws_mb = megabytes)
    expect_message(edges <- edge_table(sparse), class = "shrinkgraph_interval_message")
    expect_true(all(is.na(edges$lower)) && !anyNA(edges$sd))
    expect_error(select_graph(sparse, "interval"), class = "shrinkgraph_draws_error")
    expect_output(print(summary(sparse)), "Too few draws")
  }
})

test_that("the summary fits one screen and counts imputed cells", {
  x <- with_gaps(toy_data(p = 60))
  colnames(x) <- paste(strrep("long ", 20), 1:60)
  lines <- capture.output(summary(quick_fit(x, prior_horseshoe(), df = "estimate")))
  expect_lte(length(lines), 28)
  expect_lte(max(nchar(lines)), 80)
  expect_match(paste(lines, collapse = " "), "8 missing +cells.*horseshoe.*coordinate.*Convergence")
})

test_that("draws convert to posterior and coda, whole or in part", {
  for (package in c("posterior", "coda")) skip_if_not_installed(package)
  small <- quick_fit(toy_data(p = 2), prior_lasso(), df = "estimate", max_draws_mb = 0.006)
  names <- c("omega[1,1]", "omega[1,2]", "omega[2,2]", "lambda", "df", "mu[1]", "mu[2]")
  for (format in c("", "_array", "_df", "_matrix", "_list")) {
    convert <- getExportedValue("posterior", paste0("as_draws", format))
    expect_identical(posterior::variables(convert(small)), names)
    expect_identical(posterior::variables(convert(small, entries = "df")), "df")
  }
  chains <- coda::as.mcmc.list(small)
  expect_identical(coda::mcpar(chains[[2]]), c(52, 150, 2))
  expect_identical(c(chains[[2]][, "df"]), posterior_draws(small)[, 2, "df"])

  asked <- posterior_draws(fit, data.frame("x4", "x2"), "partial_cor")
  expect_equal(c(asked), sapply(partials, `[`, 2, 4))
  expect_identical(posterior_draws(fit, "partial_cor[4,2]"), asked)
  expect_identical(dim(posterior_draws(fit, type = "partial_cor")), c(500L, 2L, 15L))
  expect_error(
    posterior_draws(fit, "omega[1,7]"), "no entry `omega\\[1,7\\]`",
    class = "shrinkgraph_name_error"
  )
  expect_error(
    posterior_draws(fit, cbind("x1", "y")), "no variable `y`", class = "shrinkgraph_name_error"
  )
})

test_that("bayesplot draws them", {
  skip_if_not_installed("bayesplot")
  plot <- bayesplot::mcmc_intervals(posterior::as_draws(fit), "omega[1,2]")
  expect_equal(unname(plot$data$m), median(sapply(omegas, `[`, 1, 2)))
})

test_that("the igraph holds the selected edges and their signs", {
  skip_if_not_installed("igraph")
  graph <- igraph::as.igraph(fit, rule = "fdr")
  ends <- igraph::as_edgelist(graph)
  expect_identical(nrow(ends), sum(select_graph(fit, "fdr")) %/% 2L)
  expect_identical(igraph::E(graph)$weight, partial_correlations(fit)[ends])
  signed <- quick_fit(simulate_ggm(100, ggm_design("ar2", 6), seed = 1))
  expect_lt(min(igraph::E(igraph::as.igraph(signed))$weight), 0)
  expect_length(igraph::betweenness(igraph::as.igraph(signed, absolute = TRUE)), 6)
  expect_equal(igraph::ecount(igraph::as.igraph(fit, "threshold", 1e9)), 0)
})

test_that("only enough rows make a pair absent", {
  x <- toy_data(3000, 5)
  verdicts <- function(x, ..., zeros = NULL, coverage = 0.99) {
    fit <- quick_fit(x, prior_auto(), zeros = zeros, iter = 1000)
    c(table(edge_table(fit, ..., rule = "interval", rule_level = coverage)$verdict))
  }
  expect_identical(verdicts(x), c(present = 4L, undecided = 0L, absent = 6L))
  expect_identical(verdicts(x[1:100, ]), c(present = 4L, undecided = 6L, absent = 0L))
  expect_identical(verdicts(x[1:100, ], negligible = 0.4)[["absent"]], 6L)
  expect_identical(verdicts(x[1:100, ], zeros = cbind(1, 5))[["absent"]], 1L)
  seldom_seen <- suppressWarnings(verdicts(replace(x, 101:3000, NA), nodes = "x1"))
  expect_identical(seldom_seen, c(present = 1L, undecided = 3L, absent = 0L))
})

test_that("a rule adds its selection to the table of edges", {
  fit <- quick_fit(toy_data(3000, 5)[1:40, ])
  edges <- edge_table(fit, rule = "probability", rule_level = 0.2)
  expect_identical(edges$selected, select_graph(fit, level = 0.2)[as.matrix(edges[1:2])])
  expect_identical(edges[1:9], edge_table(fit))
  expect_error(
    edge_table(fit, rule_level = 0.2), "need a `rule`", class = "shrinkgraph_argument_error"
  )
})

test_that("rare items tell too little to call a pair absent", {
  x <- simulate_ggm(1000, diag(6), seed = 1)
  verdicts <- function(x, ...) {
    edge_table(quick_fit(x, prior_auto(), ..., iter = 500), rule = "probability")$verdict
  }
  expect_gt(sum(verdicts(x) == "absent"), 10)
  expect_false("absent" %in% verdicts((x > 1.28) + 0, ordinal = TRUE))
})

test_that("select_graph() takes the rule's level by either name", {
  fit <- quick_fit(toy_data())
  strict <- select_graph(fit, rule_level = 0.999)
  expect_identical(strict, select_graph(fit, level = 0.999))
  expect_lt(sum(strict), sum(select_graph(fit)))
  expect_error(select_graph(fit, level = 0.1, rule_level = 1), class = "shrinkgraph_argument_error")
})
