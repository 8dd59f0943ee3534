# Ordinal data, known zeros and comparisons of networks, for vignette("priors"). The speed section
# takes about 25 minutes of an idle core.
#   OPENBLAS_NUM_THREADS=1 Rscript tools/ordinal-results.R [structure] [ordinal-speed]
source("tools/results.R")
install_missing(c("BDgraph", "glasso", "psych"))
install_shrinkgraph()

# The mean of a measure over some seeds, with its standard error.
over_seeds <- function(measure, seeds, value) {
  values <- vapply(seeds, value, 1)
  data.frame(
    measure, mean = mean(values), se = sd(values) / sqrt(length(values)), worst = max(values),
    runs = length(values)
  )
}

structure_checks <- function() {
  truth <- ggm_design("ar1", 10)
  edges <- truth != 0 & upper.tri(truth)
  error <- function(fit) sqrt(mean((partial_correlations(fit) + cov2cor(truth))[edges]^2))
  copula <- function(prior) {
    function(seed) {
      x <- simulate_ggm(1000, truth, seed = seed)
      x[] <- findInterval(x, qnorm(c(0.6, 0.9)))
      ordinal <- quietly(fit_ggm(x, prior, ordinal = TRUE, seed = seed))
      error(ordinal) / error(fit_ggm(x, prior, seed = seed))
    }
  }
  rbind(
    over_seeds("copula_default", 1:10, copula(prior_adaptive_lasso())),
    over_seeds("copula_auto", 1:10, copula(prior_auto())),
    over_seeds("zeros", 1:10, function(seed) {
      x <- simulate_ggm(1000, truth, seed = seed)
      plain <- suppressWarnings(
        glasso::glasso(cov(x), 0, zero = which(truth == 0, TRUE), thr = 1e-8)
      )
      fit <- fit_ggm(x, zeros = truth == 0, seed = seed)
      max(abs(partial_correlations(fit) + cov2cor(plain$wi))[edges])
    }),
    over_seeds("same_graph", 1:40, function(seed) {
      fits <- lapply(
        2 * seed + 0:1,
        function(k) fit_ggm(simulate_ggm(300, truth, seed = k), prior_auto(), seed = k)
      )
      found <- do.call(compare_networks, fits)
      mean(found$lower > 0 | found$upper < 0)
    })
  )
}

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

run_sections(list(structure = structure_checks, "ordinal-speed" = ordinal_speed))
