# How often a default run warns that it has not converged.
#   Rscript tools/studies/warning-rates.R
source("tools/studies/shared/results.R")
install_shrinkgraph()

# Default runs that warn. For "hrs", only warnings that the diagnostics alone would raise count.
warning_rates <- function() {
  cases <- crossing(chains = c(1, 4), sampler = c("coordinate", "hrs"), p = c(30, 100))
  over_grid(cases, function(case) {
    runs <- crossing(design = all_designs, seed = if (case$p == 30) 1:5 else 1)
    warned <- mapply(runs$design, runs$seed, FUN = function(design, seed) {
      fit <- quietly(fit_ggm(
        design_data(design, case$p, seed),
        sampler = case$sampler, chains = case$chains, max_draws_mb = 0, seed = seed
      ))
      length(convergence(fit)$problems) > (case$sampler == "hrs")
    })
    data.frame(
      runs = nrow(runs), warned = sum(warned), circle = sum(warned[runs$design == "circle"])
    )
  })
}

run_sections(list("warning-rates" = warning_rates))
