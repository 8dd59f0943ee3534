# Agreement with ssgraph.
#   OPENBLAS_NUM_THREADS=1 Rscript tools/studies/agreement.R
source("tools/studies/shared/results.R")
source("tools/studies/shared/peers.R")
source("tools/studies/shared/timing.R")
install_missing("ssgraph")
install_shrinkgraph()

# The largest differences from ssgraph, beside those between two runs of ssgraph.
agreement <- function() {
  x <- scale(simulate_ggm(60, ggm_design("ar2", 12), seed = 1))
  fit <- fit_ggm(x, prior_spike_slab(), iter = 50000, center = FALSE, scale = FALSE, seed = 1)
  runs <- lapply(1:2, function(seed) ssgraph_fit(x, 1000, 2e5, seed, save = FALSE))
  gap <- function(a, b) max(abs(a - b)[upper.tri(a, diag = TRUE)])
  data.frame(
    quantity = c("inclusion probability", "mean precision"),
    ours_to_ssgraph = c(
      gap(inclusion_probabilities(fit), runs[[1]]$p_links), gap(coef(fit), runs[[1]]$K_hat)
    ),
    ssgraph_to_itself = c(
      gap(runs[[2]]$p_links, runs[[1]]$p_links), gap(runs[[2]]$K_hat, runs[[1]]$K_hat)
    )
  )
}

run_sections(list(agreement = agreement))
