# The copula's speed against BDgraph, in about 25 minutes of an idle core.
#   OPENBLAS_NUM_THREADS=1 Rscript tools/studies/ordinal-speed.R
source("tools/studies/shared/results.R")
install_missing(c("BDgraph", "psych"))
install_shrinkgraph()

# BDgraph keeps no draws of the matrix, so both sides are judged by how much the estimate varies
# between independent runs: effective draws are the posterior variance over that variance. BDgraph
# has no covariates, so age is one of its variables. Both its algorithms are tried.
ordinal_speed <- function(runs = 6) {
  items <- psych::bfi[1:25]
  ours <- function(...) {
    fit_ggm(items, prior_auto(), ordinal = TRUE, covariates = psych::bfi["age"], ...)
  }
  reference <- ours(seed = 100)
  edges <- edge_table(reference)
  edges <- edges[edges$probability >= 0.5, ]
  pairs <- cbind(match(edges$from, names(items)), match(edges$to, names(items)))
  bdgraph <- function(algorithm) {
    function() {
      fit <- BDgraph::bdgraph(
        psych::bfi[c(1:25, 28)],
        method = "gcgm", algorithm = algorithm, iter = 1000, burnin = 333, cores = 1,
        verbose = FALSE
      )
      -cov2cor(fit$K_hat)
    }
  }
  methods <- list(
    shrinkgraph = function() {
      partial_correlations(quietly(ours(chains = 1, warmup = 333, iter = 667)))
    },
    bdmcmc = bdgraph("bdmcmc"), rjmcmc = bdgraph("rjmcmc")
  )
  over_grid(crossing(method = names(methods)), function(case) {
    set.seed(1)
    time <- seconds(estimates <- replicate(runs, methods[[case$method]]()[pairs])) / runs
    ess <- median(edges$sd^2 / apply(estimates, 1, var))
    data.frame(
      seconds = time, ess, rate = ess / time, default_converged = convergence(reference)$converged
    )
  })
}

run_sections(list("ordinal-speed" = ordinal_speed))
