# Effective draws a second against an earlier commit, to see that a change has lost nothing. The
# manual shows none of this, so give --out=FOLDER.
#   OPENBLAS_NUM_THREADS=1 Rscript tools/studies/against-release.R --commit=HASH --out=FOLDER \
#     [small] [large --monthly=FILE]
source("tools/studies/shared/results.R")
source("tools/studies/shared/timing.R")
option("out")
install_shrinkgraph()
release <- build_release(option("commit"))

# In a new process, and timed over the whole call. Returns read(fit, entries) and the seconds.
run_version <- function(library, x, prior, arguments, read, entries = NULL) {
  run <- function(x, prior, arguments, read, entries) {
    fit <- function(...) suppressWarnings(shrinkgraph::fit_ggm(x, ...))
    prior <- getExportedValue("shrinkgraph", paste0("prior_", prior))()
    if (ncol(x) <= 100) fit(prior, chains = 1, warmup = 5, iter = 5) # loads the package's code
    time <- system.time(found <- do.call(fit, c(list(prior), arguments)))[["elapsed"]]
    list(found = read(found, entries), seconds = time)
  }
  callr::r(run, list(x, prior, arguments, read, entries), c(library, .libPaths()))
}

# One chain. The median entry and the median true edge, by posterior's ESS.
small <- function() {
  cases <- crossing(
    design = c("ar2", "block", "circle"), p = c(30, 100), prior = c("adaptive_lasso", "horseshoe")
  )
  found <- over_grid(cases, function(case) {
    truth <- ggm_design(case$design, case$p)
    edges <- which(truth != 0 & upper.tri(truth), arr.ind = TRUE)
    entries <- rbind(sample_entries(case$p, 60), edges[sample(nrow(edges), 30), ])
    iter <- if (case$p == 30) 2500 else 1000
    rates <- function(library) {
      function(seed) {
        run <- run_version(
          library, design_data(case$design, case$p), case$prior,
          list(chains = 1, warmup = iter / 5, iter = iter, seed = seed),
          function(fit, entries) shrinkgraph::posterior_draws(fit, entries)[, 1, ], entries
        )
        c(entry = effective_draws(run$found[, 1:60]), edge = effective_draws(run$found[, 61:90])) /
          run$seconds
      }
    }
    both <- medians(old = rates(release), new = rates(NULL))
    data.frame(entry = both$new.entry / both$old.entry, edge = both$new.edge / both$old.edge)
  })
  message("Geometric means: ", toString(signif(exp(colMeans(log(found[c("entry", "edge")]))), 3)))
  found
}

# Two chains, by the package's own ESS. Edges are the pairs that either side selects.
large <- function() {
  cases <- data.frame(
    p = c(483, 483, 2000), prior = c("horseshoe", "adaptive_lasso", "horseshoe"),
    warmup = c(500, 300, 60), iter = c(2000, 1000, 40)
  )
  over_grid(cases, function(case) {
    x <- if (case$p == 483) paper_stocks() else ar2_rows(case$p)
    arguments <- c(case[c("warmup", "iter")], chains = 2, max_draws_mb = 0, seed = 1)
    runs <- lapply(list(release, NULL), run_version, x, case$prior, arguments, function(fit, ...) {
      graph <- shrinkgraph::select_graph(fit)
      pairs <- upper.tri(graph)
      list(ess = shrinkgraph::convergence(fit)$ess[pairs], edge = graph[pairs])
    })
    edge <- runs[[1]]$found$edge | runs[[2]]$found$edge
    ratio <- function(at, share) {
      rates <- sapply(runs, function(run) quantile(run$found$ess[at], share)[[1]] / run$seconds)
      rates[2] / rates[1]
    }
    data.frame(
      old_seconds = runs[[1]]$seconds, seconds = runs[[2]]$seconds, slow_edges = ratio(edge, 0.05),
      median_edge = ratio(edge, 0.5), median_entry = ratio(TRUE, 0.5)
    )
  })
}

run_sections(list(small = small, large = large))
