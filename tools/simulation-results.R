# Simulations behind the advice in the help pages, reported in vignette("priors").
#   Rscript tools/simulation-results.R [--workers=N] [priors] [heavy-tails] [warning-rates]
source("tools/results.R")
install_shrinkgraph()
use_workers()

priors <- function() {
  tables <- summary(simulation_study(
    samplers = "coordinate", priors = sapply(c("auto", all_priors), named_prior, simplify = FALSE),
    replications = 10,
    rules = "probability", warmup = 300, iter = 700, center = TRUE, scale = TRUE, seed = 1
  ))
  columns <- c("prior", all_designs)
  rbind(
    data.frame(measure = "stein", tables$stein[columns]),
    data.frame(measure = "mcc", tables$mcc[columns])
  )
}

# The root mean squared error of the partial correlations, on AR(1) rows with t(3) tails.
heavy_tails <- function() {
  truth <- ggm_design("ar1", 30)
  over_grid(crossing(seed = 1:10), function(case) {
    x <- simulate_ggm(150, truth, df = 3, seed = case$seed)
    fits <- lapply(list(gaussian = Inf, student = "estimate"), function(df) {
      quietly(fit_ggm(x, df = df, seed = case$seed))
    })
    errors <- lapply(fits, function(fit) {
      sqrt(mean((partial_correlations(fit) + cov2cor(truth))[upper.tri(truth)]^2))
    })
    data.frame(errors, df = convergence(fits$student)$hyperparameters$mean)
  })
}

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

run_sections(list(priors = priors, "heavy-tails" = heavy_tails, "warning-rates" = warning_rates))
