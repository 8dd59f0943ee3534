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

# With p > n baygel starts at a singular matrix, and a factorisation can fail. It then tries again.
time_baygel_wide <- function(x, seed) {
  for (attempt in 1:10) {
    run <- try(run_baygel(x, 0, 2, 100 * seed + attempt))
    if (is.list(run)) return(run$ms)
  }
  stop("baygel did not complete two sweeps.")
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

# A fit does not store its indicators, so its chain is run again a sweep at a time to read them.
indicator_draws <- function(fit) {
  core <- asNamespace("shrinkgraph")
  again <- core$new_fit(fit$data, fit$settings, NULL)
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
