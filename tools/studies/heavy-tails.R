# Student-t against Gaussian rows on heavy-tailed data.
#   Rscript tools/studies/heavy-tails.R
source("tools/studies/shared/results.R")
install_shrinkgraph()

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

run_sections(list("heavy-tails" = heavy_tails))
