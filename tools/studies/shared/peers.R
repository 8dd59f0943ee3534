# The peers in the timings, each set to the model that shrinkgraph fits there.

timed <- function(code, sweeps) {
  time <- system.time(result <- code)[["elapsed"]]
  list(result = result, seconds = time, ms = 1000 * time / sweeps)
}

run_baygel <- function(x, warmup, iter, seed) {
  set.seed(seed)
  run <- timed(baygel::blockBAGL(x, warmup, iter, verbose = FALSE), warmup + iter)
  c(run, list(draws = run$result$Omega))
}

ssgraph_fit <- function(x, warmup, iter, seed, save) {
  set.seed(seed)
  ssgraph::ssgraph(
    x,
    iter = warmup + iter, burnin = warmup, g.prior = 2 / (ncol(x) - 1), save = save, cores = 1,
    verbose = FALSE
  )
}

# ssgraph's record of its graphs is timed with it, as shrinkgraph's stored draws are.
run_ssgraph <- function(x, warmup, iter, seed) {
  run <- timed(ssgraph_fit(x, warmup, iter, seed, save = TRUE), warmup + iter)
  graphs <- run$result$sample_graphs[run$result$all_graphs]
  c(run, list(draws = 1 * (do.call(rbind, strsplit(graphs, "")) == "1")))
}

# Without that record, which a graph does not need.
run_ssgraph_briefly <- function(x, warmup, iter, seed) {
  run <- timed(ssgraph_fit(x, warmup, iter, seed, save = FALSE), warmup + iter)
  c(run, list(inclusion = run$result$p_links[upper.tri(diag(ncol(x)))]))
}

# Its spike is a point mass, which is the nearest that it offers. It runs its default iterations.
run_model_selection <- function(x, warmup, iter, seed) {
  set.seed(seed)
  run <- timed(sweeps = warmup + iter, modelSelection::modelSelectionGGM(
    x,
    priorModel = modelSelection::modelbinomprior(2 / (ncol(x) - 1)), center = FALSE, scale = FALSE,
    niter = warmup + iter, burnin = warmup, verbose = FALSE
  ))
  pairs <- run$result$indexes["row", ] < run$result$indexes["column", ]
  c(run, list(draws = 1 * as.matrix(run$result$postSample[, pairs] != 0)))
}

# Its spike is a point mass too, and its slab is on half the entry. Of its three samplers Gibbs is
# by far the fastest, but is not for ordinal items. Its "joint" prior is ours, and the cheaper.
run_bgms <- function(x, warmup, iter, seed, method = "gibbs") {
  model <- if (method == "gibbs") {
    list(
      variable_type = "continuous", precision_graph_prior = "joint", delta = 0,
      interaction_prior = bgms::normal_prior(0.5)
    )
  }
  run <- timed(sweeps = warmup + iter, suppressWarnings(do.call(bgms::bgm, c(model, list(
    x = x, iter = iter, warmup = warmup, edge_prior = bgms::bernoulli_prior(2 / (ncol(x) - 1)),
    update_method = method, chains = 1, cores = 1, display_progress = "none", seed = seed,
    verbose = FALSE
  )))))
  samples <- S7::prop(run$result, "raw_samples")
  # Its pairs go by the rows of the upper triangle, and ours by the columns.
  places <- matrix(0, ncol(x), ncol(x))
  places[lower.tri(places)] <- seq_len(choose(ncol(x), 2))
  ours <- t(places)[upper.tri(places)]
  c(run, list(draws = samples$indicator[[1]][, ours], sizes = samples$pairwise[[1]][, ours]))
}

# It keeps no draws. Its reversible-jump sampler is far slower than this birth-death one.
run_bdgraph <- function(x, warmup, iter, seed) {
  set.seed(seed)
  run <- timed(sweeps = warmup + iter, BDgraph::bdgraph(
    x,
    method = "gcgm", iter = warmup + iter, burnin = warmup, g.prior = 2 / (ncol(x) - 1), cores = 1,
    verbose = FALSE
  ))
  c(run, list(inclusion = run$result$p_links[upper.tri(diag(ncol(x)))]))
}

# A fit does not store its indicators, so its chain is run again a sweep at a time to read them.
indicator_draws <- function(fit) {
  core <- asNamespace("shrinkgraph")
  again <- core$start_fit(core$subset_data(fit$data), fit$settings)
  cutoff <- mean(unlist(fit$settings$prior$settings[c("spike_sd", "slab_sd")])^2)
  draws <- core$with_chains(core$core_model(again), again$chains, function(handle) {
    t(sapply(fit$settings$warmup + seq_len(fit$settings$iter), function(sweep) {
      core$core_advance(handle, sweep, 3600, 1)
      1 * (again$chains[[1]]$tau > cutoff)
    }))
  })
  stopifnot(identical(again$chains, fit$chains))
  draws
}
