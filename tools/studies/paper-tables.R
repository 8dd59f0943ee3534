# Reproduces the paper's Tables 1 to 3 for vignette("samplers"). It takes about an hour of CPU.
#   Rscript tools/studies/paper-tables.R [--workers=N] [tables-30] [tables-100]
source("tools/studies/shared/results.R")
install_shrinkgraph()
use_workers()

# One seed, so that every method sees the same data.
tables <- function(p, n, replications) {
  study <- function(...) {
    simulation_study(p = p, n = n, replications = replications, ..., seed = 2022, cores = 1)
  }
  summaries <- summary(rbind(
    study(samplers = "bgs", rules = "threshold"),
    study(samplers = "hrs", rules = "threshold", start = c("truth", "neutral")),
    study(
      samplers = "coordinate", rules = "probability",
      chains = 4, warmup = 500, iter = 1000, center = TRUE, scale = TRUE
    )
  ))
  do.call(rbind, lapply(names(summaries), function(measure) {
    data.frame(measure, replications, summaries[[measure]][c("p", "sampler", "start", all_designs)])
  }))
}

run_sections(list(
  "tables-30" = function() tables(30, 50, 50), "tables-100" = function() tables(100, 200, 10)
))
