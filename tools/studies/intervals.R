# How often 90% intervals hold the truth, and how often an edge is called absent.
#   Rscript tools/studies/intervals.R [coverage] [coverage-kinds] [absent] [--first-seed=1]
source("tools/studies/shared/results.R")
source("tools/studies/shared/series.R")
source("tools/studies/shared/networks.R")
install_shrinkgraph()
truths <- true_networks()

seeds <- function(count) as.integer(option("first-seed", 1)) + seq_len(count) - 1

short_fit <- function(x, prior = prior_auto(), ...) {
  silently(fit_ggm(x, prior, chains = 1, warmup = 300, iter = 700, ...))
}

# The entry of `truth` for each row of an edge table, whose variables are V1, V2 and so on.
true_values <- function(edges, truth) {
  number <- function(names) as.integer(sub("V", "", names))
  truth[cbind(number(edges$from), number(edges$to))]
}

coverage_of <- function(fit, truth, network = "contemporaneous") {
  shares <- function(debiased) {
    edges <- edge_table(fit, network = network, debiased = debiased)
    true <- true_values(edges, truth)
    within <- edges$lower <= true & true <= edges$upper
    c(edges = mean(within[true != 0]), zeros = mean(within[true == 0]))
  }
  c(credible = shares(FALSE), debiased = shares(TRUE))
}

coverage <- function() {
  cases <- crossing(n = c(20, 50, 300), design = names(truths), prior = c("auto", "adaptive_lasso"))
  over_grid(cases, function(case) {
    truth <- truths[[case$design]]
    with_errors(over_seeds(seeds(30), function(seed) {
      fit <- short_fit(simulate_ggm(case$n, truth), named_prior(case$prior))
      coverage_of(fit, -cov2cor(truth))
    }))
  })
}

# Each kind of data is a function from a number of rows and a precision matrix to a fit.
cut_at <- function(shares) {
  function(n, truth) {
    x <- simulate_ggm(n, solve(cov2cor(solve(truth))))
    x[] <- findInterval(x, qnorm(shares))
    short_fit(x, ordinal = TRUE)
  }
}

kinds <- list(
  gaps = function(n, truth) {
    x <- simulate_ggm(n, truth)
    short_fit(replace(x, runif(length(x)) < 0.25, NA))
  },
  categories = cut_at(c(0.1, 0.3, 0.6, 0.85)), binary = cut_at(0.5),
  student = function(n, truth) short_fit(simulate_ggm(n, truth, df = 4), df = "estimate"),
  subjects = function(n, truth) {
    id <- rep(seq_len(n / 4), each = 4)
    short_fit(diary(id, simulate_ggm(n, truth)), subject = id)
  },
  lag = function(n, truth) short_fit(autoregression(n, diag(0.3, ncol(truth)), truth), lags = 1),
  effects = function(n, truth) short_fit(autoregression(n, diag(0.3, ncol(truth)), truth), lags = 1)
)

coverage_kinds <- function() {
  cases <- crossing(n = c(24, 200), design = names(truths), kind = names(kinds))
  over_grid(cases, function(case) {
    truth <- truths[[case$design]]
    with_errors(over_seeds(seeds(10), function(seed) {
      fit <- kinds[[case$kind]](case$n, truth)
      if (case$kind == "effects") return(coverage_of(fit, diag(0.3, ncol(truth)), "temporal"))
      coverage_of(fit, -cov2cor(truth))
    }))
  })
}

# `true` is the share of the edges of 0.12 to 0.3 that are called absent, and `null` that of zeros.
absent <- function() {
  designs <- c(list(weak = chain(0.12)), truths[c("ar2", "chain", "bfi", "stocks")])
  over_grid(crossing(n = c(300, 1000, 3000), design = names(designs)), function(case) {
    truth <- designs[[case$design]]
    with_errors(over_seeds(seeds(30), function(seed) {
      edges <- edge_table(short_fit(simulate_ggm(case$n, truth)), rule = "probability")
      size <- abs(true_values(edges, cov2cor(truth)))
      called <- edges$verdict == "absent"
      c(true = mean(called[size >= 0.12 & size <= 0.3]), null = mean(called[size == 0]))
    }))
  })
}

run_sections(list(coverage = coverage, "coverage-kinds" = coverage_kinds, absent = absent))
