# Whether `warmup = "auto"` stops too early on hard cases.
#   Rscript tools/studies/warm-up.R
source("tools/studies/shared/results.R")
source("tools/studies/shared/series.R")
install_shrinkgraph()

set.seed(1)
common <- rnorm(100)
cases <- list(
  "near-twins" = list(common + matrix(rnorm(2000), 100) %*% diag(rep(c(0.003, 1), c(3, 17)))),
  "Circle" = list(design_data("circle", 30)),
  "adaptive lasso, 100 variables and 15 rows" = list(
    simulate_ggm(15, ggm_design("block", 100), seed = 1), prior_adaptive_lasso()
  ),
  "a start 1,000 times too large" = list(design_data("ar2", 30), init = 10 * diag(30) + 1000)
)

# How far the logs of the diagonal are, in the first 25 kept sweeps of four chains, from their means
# in a long run: the root mean square, in posterior sds. A long warm-up shows what is only noise.
warm_ups <- function() {
  over_grid(crossing(case = names(cases)), function(row) {
    given <- cases[[row$case]]
    if (!inherits(given[2][[1]], "ggm_prior")) given$prior <- prior_auto()
    run <- function(...) silently(do.call(fit_ggm, c(given, list(...))))
    diagonal <- seq_len(ncol(given[[1]]))
    logs <- function(fit) {
      log(matrix(posterior_draws(fit, cbind(diagonal, diagonal)), ncol = length(diagonal)))
    }
    long <- logs(run(chains = 2, warmup = 1000, iter = if (length(diagonal) < 100) 2e4 else 1000))
    distance <- function(fit) {
      sqrt(mean((colMeans(logs(fit)) - colMeans(long))^2 / apply(long, 2, var)))
    }
    with_errors(t(sapply(1:8, function(seed) {
      judged <- run(warmup = "auto", iter = 25, seed = seed)
      c(
        sweeps = judged$settings$warmup, auto = distance(judged),
        long = distance(run(warmup = 500, iter = 25, seed = seed)),
        short = distance(run(warmup = 5, iter = 25, seed = seed))
      )
    })))
  })
}

run_sections(list("warm-up" = warm_ups))
