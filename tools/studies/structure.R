# Ordinal data, known zeros and comparisons of networks.
#   Rscript tools/studies/structure.R
source("tools/studies/shared/results.R")
install_missing(c("glasso", "psych"))
install_shrinkgraph()

# The mean of a measure over some seeds, with its standard error.
over_seeds <- function(measure, seeds, value) {
  values <- vapply(seeds, value, 1)
  data.frame(
    measure, mean = mean(values), se = sd(values) / sqrt(length(values)), worst = max(values),
    runs = length(values)
  )
}

# The share of the intervals of compare_networks() between two samples.
excluding_zero <- function(samples, seed) {
  fits <- Map(fit_ggm, samples, list(prior_auto()), seed = 2 * seed + 0:1)
  found <- compare_networks(fits[[1]], fits[[2]])
  mean(found$lower > 0 | found$upper < 0)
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
      excluding_zero(lapply(2 * seed + 0:1, function(k) simulate_ggm(300, truth, seed = k)), seed)
    }),
    over_seeds("same_survey", 1:20, function(seed) {
      set.seed(seed)
      items <- na.omit(psych::bfi[1:25])
      excluding_zero(split(items, sample(rep_len(1:2, nrow(items)))), seed)
    })
  )
}

run_sections(list(structure = structure_checks))
