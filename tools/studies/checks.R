# How often the default predictive check fails, how far Bayes factors can be trusted, and what the
# check and the debiased intervals cost.
#   Rscript tools/studies/checks.R [check-rates] [bayes-factors] [check-speed]
source("tools/studies/shared/results.R")
source("tools/studies/shared/series.R")
source("tools/studies/shared/networks.R")
install_shrinkgraph()
truths <- true_networks()

# Counts have a mean of 1, and 64% of them are 0.
faults <- list(
  none = simulate_ggm, tails = function(n, truth) simulate_ggm(n, truth, df = 3),
  counts = function(n, truth) {
    x <- simulate_ggm(n, solve(cov2cor(solve(truth))))
    replace(x, TRUE, qnbinom(pnorm(x), size = 0.3, mu = 1))
  },
  dependence = function(n, truth) autoregression(n, diag(0.5, ncol(truth)), truth)
)

check_rates <- function() {
  over_grid(crossing(n = c(20, 200), fault = names(faults)), function(case) {
    with_errors(over_seeds(seq_len(if (case$fault == "none") 540 else 90), function(seed) {
      x <- faults[[case$fault]](case$n, truths[[seed %% length(truths) + 1]])
      x <- x[, apply(x, 2, sd) > 0]
      found <- predictive_check(silently(fit_ggm(x, prior_auto(), chains = 1, iter = 500)))
      c(flagged = length(attr(found, "advice")) > 0)
    }))
  })
}

# Default fits to two variables whose correlation gives the `exact` factor, by the tests'
# quadrature.
bayes_factors <- function() {
  source("tests/testthat/helper-exact.R", local = TRUE)
  over_grid(crossing(exact = 10^c(-1:4, 6, 9), n = c(200, 1000)), function(case) {
    white <- qr.Q(qr(simulate_ggm(case$n, diag(2), seed = 1))) * sqrt(case$n)
    rows <- function(r) white %*% chol(matrix(c(1, r, r, 1), 2))
    gap <- function(r) log(quadrature_factor(rows(r), 0.02, 1, 0.5) / case$exact)
    x <- rows(if (gap(0) > 0) 0 else uniroot(gap, c(0, 0.6), tol = 1e-6)$root)
    exact <- quadrature_factor(x, 0.02, 1, 0.5)
    ratios <- sapply(1:20, function(seed) {
      prior <- prior_spike_slab(0.02, 1, 0.5, 0.5)
      fit <- silently(fit_ggm(x, prior, center = FALSE, scale = FALSE, seed = seed))
      edge_table(fit)$bf_for / exact
    })
    data.frame(with_errors(cbind(ratio = ratios)), least = min(ratios), most = max(ratios))
  })
}

# Each time over that of the default fit, at p = 100 on two cores.
check_speed <- function() {
  over_grid(crossing(gaps = c(0, 0.25), n = c(200, 1000)), function(case) {
    with_errors(over_seeds(1:5, function(seed) {
      x <- simulate_ggm(case$n, ggm_design("ar2", 100))
      x[runif(length(x)) < case$gaps] <- NA
      whole <- seconds(fit <- silently(fit_ggm(x, prior_auto(), cores = 2)))
      c(table = seconds(edge_table(fit, debiased = TRUE)), check = seconds(predictive_check(fit))) /
        whole
    }))
  })
}

run_sections(list(
  "check-rates" = check_rates, "bayes-factors" = bayes_factors, "check-speed" = check_speed
))
