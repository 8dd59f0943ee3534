# The priors on the paper's designs.
#   Rscript tools/studies/priors.R [--workers=N]
source("tools/studies/shared/results.R")
install_shrinkgraph()
use_workers()

priors <- function() {
  tables <- summary(simulation_study(
    samplers = "coordinate", replications = 10,
    priors = sapply(c("mixture", "auto", all_priors), named_prior, simplify = FALSE),
    rules = "probability", warmup = 300, iter = 700, center = TRUE, scale = TRUE, seed = 1
  ))
  columns <- c("prior", all_designs)
  rbind(
    data.frame(measure = "stein", tables$stein[columns]),
    data.frame(measure = "mcc", tables$mcc[columns])
  )
}

run_sections(list(priors = priors))
