# How well prior_auto() and prior_mixture() predict rows that they have not seen.
#   Rscript tools/studies/held-out.R
source("tools/studies/shared/results.R")
source("tools/studies/shared/rivals.R")
source("tools/studies/shared/tables.R")
install_missing(c("glasso", "glassoFast"))
install_shrinkgraph()

# The Gaussian log density of a cell at each estimate, over five random splits. Two thirds of the
# rows, and at most 100, are for fitting.
held_out <- function() {
  tables <- real_data()
  priors <- list(auto = prior_auto(), default = prior_adaptive_lasso(), mixture = prior_mixture())
  over_grid(crossing(data = names(tables)), function(case) {
    x <- tables[[case$data]]
    n <- min(100, round(2 / 3 * nrow(x)))
    splits <- t(sapply(1:5, function(seed) {
      set.seed(seed)
      seen <- sample(nrow(x), n)
      past <- x[seen, ]
      fits <- lapply(priors, function(prior) suppressWarnings(fit_ggm(past, prior, seed = seed)))
      estimates <- c(lapply(fits, covariance_matrix), list(
        sample = if (n > ncol(x)) cov(past), qis = qis(past), glasso = glasso_cv(past)
      ))
      score <- function(s) {
        if (is.null(s)) NA else mean(gaussian_scores(x[-seen, ], colMeans(past), s))
      }
      c(
        sapply(estimates, score) / ncol(x), converged = convergence(fits$auto)$converged,
        mixture_converged = convergence(fits$mixture)$converged
      )
    }))
    means <- colMeans(splits)
    lead <- splits[, "auto"] - splits[, names(which.max(means[c("sample", "qis", "glasso")]))]
    data.frame(
      n, p = ncol(x), t(means), lead = mean(lead), se = sd(lead) / sqrt(5),
      mixture_se = sd(splits[, "mixture"] - splits[, "auto"]) / sqrt(5)
    )
  })
}

run_sections(list("held-out" = held_out))
