# Reproduces the paper's Tables 1 to 3 for vignette("samplers"). It takes about an hour of CPU.
#   Rscript tools/studies/paper-tables.R [--workers=N] [tables-30] [tables-100] [tables-<prior>]
source("tools/studies/shared/results.R")
install_shrinkgraph()
use_workers()

# One seed, so that every method sees the same data.
study <- function(p, ...) {
  simulation_study(
    p = p, n = if (p == 30) 50 else 200, replications = if (p == 30) 50 else 10, ..., seed = 2022,
    cores = 1
  )
}

default_study <- function(p, ...) {
  study(
    p, samplers = "coordinate", rules = "probability", chains = 4, warmup = 500, iter = 1000,
    center = TRUE, scale = TRUE, ...
  )
}

as_rows <- function(results) {
  summaries <- summary(results)[1:8] # those that the paper has
  replications <- max(results$replication)
  do.call(rbind, lapply(names(summaries), function(measure) {
    data.frame(measure, replications, summaries[[measure]][c("p", "sampler", "start", all_designs)])
  }))
}

tables <- function(p) {
  as_rows(rbind(
    study(p, samplers = "bgs", rules = "threshold"),
    study(p, samplers = "hrs", rules = "threshold", start = c("truth", "neutral")),
    default_study(p)
  ))
}

prior_tables <- function(prior) {
  rbind(as_rows(default_study(30, priors = prior)), as_rows(default_study(100, priors = prior)))
}

run_sections(list(
  "tables-30" = function() tables(30), "tables-100" = function() tables(100),
  "tables-mixture" = function() prior_tables(prior_mixture()),
  "tables-informed" = function() prior_tables(prior_informed())
))
