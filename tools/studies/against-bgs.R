# The default sampler against "bgs", on every design and prior.
#   OPENBLAS_NUM_THREADS=1 Rscript tools/studies/against-bgs.R
source("tools/studies/shared/results.R")
source("tools/studies/shared/timing.R")
install_shrinkgraph()

against_bgs <- function() {
  over_grid(crossing(design = all_designs, prior = all_priors, p = c(30, 100)), function(case) {
    x <- design_data(case$design, case$p)
    rate <- function(sampler) {
      function(seed) {
        iter <- if (case$p == 30) 5000 else 400
        run <- ours(x, named_prior(case$prior), sampler, warmup = 100, iter = iter, seed = seed)
        our_rate(run, sample_entries(case$p, 40))
      }
    }
    rates <- medians(coordinate = rate("coordinate"), bgs = rate("bgs"))
    data.frame(rates, ratio = rates$coordinate / rates$bgs)
  })
}

run_sections(list("against-bgs" = against_bgs))
