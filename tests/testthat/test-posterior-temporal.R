x <- toy_series(600)
fit <- lagged_fit(x, iter = 300)

test_that("the effects are from rows to columns, in the data's units", {
  units <- c(1, 100, 0.01, 5)
  effects <- lag_effects(lagged_fit(t(t(x) * units + 7), lags = 2))
  expect_identical(dimnames(effects), list(from = colnames(x), to = colnames(x), lag = paste(1:2)))
  expect_lt(max(abs(effects[, , 1] * outer(units, 1 / units) - true_effects)), 0.12)
  expect_lt(max(abs(effects[, , 2] * outer(units, 1 / units))), 0.12)
  expect_lt(max(abs(precision_matrix(fit) - true_precision)), 0.2)
})

test_that("the table, the graph, the centralities and igraph agree", {
  edges <- edge_table(fit, network = "temporal")
  expect_named(edges[1:8], c("from", "to", "lag", "effect", "sd", "lower", "upper", "probability"))
  sds <- apply(x, 2, sd)
  standardised <- lag_effects(fit)[, , 1] * outer(sds, 1 / sds)
  expect_equal(edges$effect, standardised[cbind(edges$from, edges$to)])
  expect_true(all(edges$lower < edges$effect & edges$effect < edges$upper))
  expect_identical(unname(select_graph(fit, "interval", 0.98, "temporal")), true_effects != 0)

  nodes <- node_centrality(fit, network = "temporal")
  between <- abs(standardised) * (1 - diag(4))
  expect_lt(max(abs(nodes$out_strength - rowSums(between))), 0.06)
  expect_lt(max(abs(nodes$in_strength - colSums(between))), 0.06)

  skip_if_not_installed("igraph")
  graph <- igraph::as.igraph(fit, network = "temporal")
  expect_identical(
    unname(igraph::as_adjacency_matrix(graph, sparse = FALSE) > 0),
    unname(select_graph(fit, network = "temporal"))
  )
})

test_that("the effects are among the draws and the diagnostics", {
  expect_equal(mean(posterior_draws(fit, "lag[1,2,1]")), lag_effects(fit)[1, 2, 1])
  expect_true("lag[4,3,1]" %in% rownames(confint(fit)))
  expect_true(all(edge_table(fit, network = "temporal")$ess > 20))
  expect_output(print(summary(fit)), "lag")
  skip_if_not_installed("posterior")
  expect_true("lag[1,2,1]" %in% posterior::variables(posterior::as_draws_df(fit)))
})

test_that("every prior and sampler takes lags, also with more effects than rows", {
  for (prior in all_priors) {
    expect_lt(max(abs(lag_effects(quick_fit(x, prior, lags = 1)) - lag_effects(fit))), 0.05)
  }
  expect_lt(max(abs(lag_effects(lagged_fit(x, sampler = "bgs")) - lag_effects(fit))), 0.05)
  wide <- suppressWarnings(lagged_fit(toy_data(30, 70), lags = 2))
  expect_sound(wide)
  expect_lt(mean(select_graph(wide, network = "temporal")), 0.02)
})

test_that("an extended or resumed run equals a longer one", {
  gappy <- toy_diary()[-c(5, 66), ]
  path <- withr::local_tempfile()
  run <- function(...) diary_fit(gappy, df = 6, multilevel = FALSE, ...)
  short <- run(iter = 60, checkpoint = path)
  expect_identical(unchecked(extend_fit(short, 40)), run(cores = 1))
  expect_identical(unchecked(resume_fit(path)), short)
  expect_identical(unchecked(update(short)), short)
})

test_that("short series and random walks draw their warnings", {
  expect_warning(
    diary_fit(toy_diary(30, 1), multilevel = FALSE), "9 rows", class = "shrinkgraph_bias_warning"
  )
  growing <- toy_series(150, diag(1.01, 4))
  expect_warning(
    suppressWarnings(lagged_fit(growing), classes = "shrinkgraph_shape_warning"),
    class = "shrinkgraph_stationarity_warning"
  )
})

test_that("a fit without lags has no temporal network", {
  plain <- quick_fit(toy_data())
  for (reader in list(edge_table, select_graph, node_centrality, plot)) {
    expect_error(reader(plain, network = "temporal"), "`lags`", class = "shrinkgraph_fit_error")
  }
  for (reader in list(lag_effects, connectedness, function(fit) predict(fit, horizon = 2))) {
    expect_error(reader(plain), "`lags`", class = "shrinkgraph_fit_error")
  }
})

test_that("the warning of bias counts the rows that were seen, and states the bias", {
  for (case in list(c(own = 0.3, days = 30, seen = 0.5), c(own = 0.6, days = 4, seen = 1))) {
    x <- toy_series(100 * case[["days"]], diag(case[["own"]], 4))
    diary <- data.frame(id = rep(1:100, each = case[["days"]]), day = seq_len(case[["days"]]), x)
    diary <- diary[withr::with_seed(1, runif(nrow(x))) < case[["seen"]], ]
    said <- evaluate_promise(lagged_fit(diary, subject = "id", time = "day", multilevel = FALSE))
    stated <- as.numeric(sub(".*down by about ([0-9.]*[0-9]).*", "\\1", said$warnings))
    real <- case[["own"]] - mean(diag(lag_effects(said$result)[, , 1]))
    expect_between(stated / real, 0.7, 1.45)
  }
})

test_that("a shared trend draws a warning, until time is a covariate", {
  diary <- toy_diary(effects = diag(0.3, 4))
  prompt <- rep(1:40, 10)
  expect_silent(diary_fit(diary))
  diary[4:7] <- diary[4:7] + prompt / 10
  expect_warning(diary_fit(diary), "`covariates`", class = "shrinkgraph_trend_warning")
  expect_silent(diary_fit(diary, covariates = prompt))
  rising <- toy_series() + 1:200 / 40
  expect_true("shrinkgraph_trend_warning" %in% outcome_of(lagged_fit(rising))$said)
})
