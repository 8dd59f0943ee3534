# prior_mixture() against prior_auto(), for vignette("evidence").
#   Rscript tools/studies/mixture.R [mixture-hubs] [mixture-stocks] [mixture-speed --monthly=FILE]
source("tools/studies/shared/results.R")
source("tools/studies/shared/series.R")
source("tools/studies/shared/windows.R")
install_shrinkgraph()

priors <- list(mixture = prior_mixture(), auto = prior_auto())
two_chains <- function(x, prior, ...) silently(fit_ggm(x, prior, chains = 2, seed = 1, ...))

# Five hubs that each link to half of the variables, by entries of 0.25 to 0.75 with random signs.
# The diagonal leaves a least eigenvalue of 0.1.
hub_precision <- function(p) {
  omega <- matrix(0, p, p)
  for (hub in 1:5) {
    omega[sample(6:p, p / 2), hub] <- runif(p / 2, 0.25, 0.75) * random_signs(p / 2)
  }
  omega <- omega + t(omega)
  omega + diag(0.1 - min(eigen(omega, TRUE, TRUE)$values), p)
}

mixture_hubs <- function() {
  with_errors(t(sapply(1:10, function(seed) {
    set.seed(seed)
    truth <- hub_precision(100)
    x <- simulate_ggm(100, truth)
    pairs <- upper.tri(truth)
    sapply(priors, function(prior) {
      matthews(select_graph(two_chains(x, prior))[pairs], truth[pairs] != 0)
    })
  })))
}

# The squared error of the partial correlations from 120 days of 50 random stocks, against the
# sample's of all other days from 2000 to 2015.
mixture_stocks <- function() {
  returns <- sp500_returns("day", 2000, 2015)
  returns <- returns[rowMeans(!is.na(returns)) > 0.1, ]
  returns <- returns[, colSums(is.na(returns)) == 0]
  errors <- t(sapply(round(seq(0, nrow(returns) - 120, length.out = 24)), function(before) {
    set.seed(before)
    x <- returns[, sample(ncol(returns), 50)]
    truth <- -cov2cor(solve(cov(x[-(before + 1:120), ])))
    sapply(priors, function(prior) {
      found <- partial_correlations(two_chains(x[before + 1:120, ], prior))
      mean((found - truth)[upper.tri(truth)]^2)
    })
  }))
  data.frame(windows = nrow(errors), with_errors(cbind(ratio = errors[, 1] / errors[, 2])))
}

# Effective draws a second on one core, over those of prior_auto(): for the median of the pairs that
# either selects.
mixture_speed <- function() {
  tables <- c(
    sapply(all_designs, design_data, p = 100, simplify = FALSE), stocks = list(paper_stocks())
  )
  over_grid(crossing(data = names(tables)), function(case) {
    runs <- lapply(priors, function(prior) {
      time <- seconds(fit <- two_chains(tables[[case$data]], prior, cores = 1, max_draws_mb = 0))
      c(convergence(fit), list(seconds = time, graph = select_graph(fit)))
    })
    edges <- runs$mixture$graph | runs$auto$graph
    rates <- sapply(runs, function(run) median(run$ess[edges]) / run$seconds)
    data.frame(
      ratio = rates[[1]] / rates[[2]], converged = runs$mixture$converged,
      auto_converged = runs$auto$converged
    )
  })
}

run_sections(list(
  "mixture-hubs" = mixture_hubs, "mixture-stocks" = mixture_stocks, "mixture-speed" = mixture_speed
))
