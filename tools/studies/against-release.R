# Speed against version 0.1.0 on the designs.
#   OPENBLAS_NUM_THREADS=1 Rscript tools/studies/against-release.R --monthly=FILE
source("tools/studies/shared/results.R")
source("tools/studies/shared/timing.R")
install_shrinkgraph()

# Two chains on two cores in a new process, timed over the whole call. Effective draws are the
# package's own, from every kept sweep.
run_version <- function(library, x, case) {
  callr::r(args = list(x, case), libpath = c(library, .libPaths()), function(x, case) {
    prior <- getExportedValue("shrinkgraph", paste0("prior_", case$prior))()
    time <- system.time(fit <- suppressWarnings(shrinkgraph::fit_ggm(
      x, prior, chains = 2, warmup = case$warmup, iter = case$iter, max_draws_mb = 0, seed = 1
    )))[["elapsed"]]
    pairs <- upper.tri(diag(ncol(x)))
    list(
      rate = shrinkgraph::convergence(fit)$ess[pairs] / time,
      edge = shrinkgraph::select_graph(fit)[pairs], seconds = time
    )
  })
}

# Effective draws a second over those of version 0.1.0. Edges are the pairs that either selects.
against_release <- function() {
  release <- build_release()
  cases <- data.frame(
    data = c("483 stocks", "483 stocks", "AR(2), p = 1,000", "AR(2), p = 2,000"),
    p = c(NA, NA, 1000, 2000), prior = c("horseshoe", "adaptive_lasso", "horseshoe", "horseshoe"),
    warmup = c(500, 500, 200, 60), iter = c(2000, 1500, 400, 100)
  )
  over_grid(cases, function(case) {
    x <- if (is.na(case$p)) paper_stocks() else ar2_rows(case$p)
    old <- run_version(release, x, case)
    new <- run_version(NULL, x, case)
    edge <- old$edge | new$edge
    ratio <- function(at, share) {
      quantile(new$rate[at], share)[[1]] / quantile(old$rate[at], share)[[1]]
    }
    data.frame(
      old_seconds = old$seconds, seconds = new$seconds, edges = sum(edge),
      slow_edges = ratio(edge, 0.05),
      median_edge = ratio(edge, 0.5), median_entry = ratio(TRUE, 0.5)
    )
  })
}

run_sections(list("against-release" = against_release))
