# How well prior_auto() predicts rows that it has not seen, and how often the warnings are right.
# For vignette("priors").
#   Rscript tools/held-out.R [held-out] [collinear] [rate-warning] [false-share]
source("tools/results.R")
source("tools/rivals.R")
install_missing(
  c("BDgraph", "glassoFast", "MASS", "PerformanceAnalytics", "psych", "qrmdata", "xts")
)
install_shrinkgraph()

dataset <- function(name, package) {
  found <- new.env()
  data(list = name, package = package, envir = found)
  found[[name]]
}

weekly_changes <- function(series) {
  loadNamespace("xts")
  series <- na.omit(series)
  diff(as.matrix(series[xts::endpoints(series, "weeks")]))
}

# The sampler's moves were developed on the first two. Nothing was chosen on the others.
real_data <- function() {
  rates <- lapply(paste0(c("CAD", "CHF", "CNY", "EUR", "GBP", "JPY"), "_USD"), dataset, "qrmdata")
  lapply(FUN = function(x) as.matrix(na.omit(x)), list(
    "USJudgeRatings" = USJudgeRatings,
    "qrmdata::ZCB_USD" = weekly_changes(dataset("ZCB_USD", "qrmdata")),
    "mtcars" = mtcars, "swiss" = swiss, "state.x77" = state.x77,
    "MASS::UScrime" = MASS::UScrime[-2], "MASS::crabs" = MASS::crabs[4:8],
    "psych::bfi" = psych::bfi[1:25],
    "BDgraph::geneExpression" = dataset("geneExpression", "BDgraph"),
    "PerformanceAnalytics::edhec" = dataset("edhec", "PerformanceAnalytics"),
    "qrmdata::DJ_const" = weekly_changes(log(dataset("DJ_const", "qrmdata"))),
    "qrmdata exchange rates" = weekly_changes(log(do.call(merge, rates)))
  ))
}

# The Gaussian log density of a cell at each estimate, over five random splits. Two thirds of the
# rows, and at most 100, are for fitting.
held_out <- function() {
  tables <- real_data()
  over_grid(crossing(data = names(tables)), function(case) {
    x <- tables[[case$data]]
    n <- min(100, round(2 / 3 * nrow(x)))
    splits <- t(sapply(1:5, function(seed) {
      set.seed(seed)
      seen <- sample(nrow(x), n)
      past <- x[seen, ]
      fits <- lapply(list(auto = prior_auto(), default = prior_adaptive_lasso()), function(prior) {
        suppressWarnings(fit_ggm(past, prior, seed = seed))
      })
      estimates <- c(lapply(fits, covariance_matrix), list(
        sample = if (n > ncol(x)) cov(past), qis = qis(past), glasso = glasso_cv(past)
      ))
      score <- function(s) {
        if (is.null(s)) NA else mean(gaussian_scores(x[-seen, ], colMeans(past), s))
      }
      c(sapply(estimates, score) / ncol(x), converged = convergence(fits$auto)$converged)
    }))
    means <- colMeans(splits)
    lead <- splits[, "auto"] - splits[, names(which.max(means[c("sample", "qis", "glasso")]))]
    data.frame(n, p = ncol(x), t(means), lead = mean(lead), se = sd(lead) / sqrt(5))
  })
}

collinear <- function() {
  funds <- sapply(1:10, function(seed) {
    set.seed(seed)
    x <- rnorm(60, sd = 0.02) + cbind(0, rnorm(60, sd = 0.001))
    fits <- lapply(list(prior_auto(), prior_adaptive_lasso()), function(prior) {
      suppressWarnings(fit_ggm(x, prior, seed = seed))
    })
    risk <- sapply(fits, function(fit) mean(portfolio_risk(fit, c(1, -1))))
    c(risk / sd(x[, 1] - x[, 2]), convergence(fits[[1]])$ess_min)
  })
  circle <- sapply(1:20, function(seed) {
    sapply(list(prior_auto(), prior_adaptive_lasso()), function(prior) {
      fit <- suppressWarnings(fit_ggm(design_data("circle", 30, seed), prior, seed = seed))
      stein_loss(fit, ggm_design("circle", 30))
    })
  })
  judges <- sapply(
    1:10, function(seed) convergence(fit_ggm(USJudgeRatings, prior_auto(), seed = seed))$rhat_max
  )
  data.frame(
    funds_auto = median(funds[1, ]), funds_auto_worst = max(funds[1, ]),
    funds_default = median(funds[2, ]), funds_least_ess = min(funds[3, ]),
    circle_auto = median(circle[1, ]), circle_default = median(circle[2, ]),
    judges_rhat = max(judges)
  )
}

rate_warning <- function() {
  over_grid(crossing(design = all_designs, p = c(30, 100)), function(case) {
    runs <- crossing(seed = 1:5, prior = c("adaptive_lasso", "horseshoe"))
    warned <- mapply(runs$seed, runs$prior, FUN = function(seed, prior) {
      x <- design_data(case$design, case$p, seed)
      found <- FALSE
      suppressWarnings(withCallingHandlers(
        fit_ggm(x, named_prior(prior), chains = 1, warmup = 200, iter = 400, seed = seed),
        shrinkgraph_rate_warning = function(w) found <<- TRUE
      ))
      found
    })
    data.frame(runs = nrow(runs), warned = sum(warned))
  })
}

# Under the rule "fdr" at 0.1, pooled over 10 data sets of 100 rows and 30 variables.
false_share <- function() {
  truths <- c(
    lapply(c(ar1 = "ar1", ar2 = "ar2", circle = "circle"), ggm_design, 30), list(noise = diag(30))
  )
  over_grid(crossing(design = names(truths), prior = c("auto", all_priors)), function(case) {
    counts <- sapply(1:10, function(seed) {
      x <- simulate_ggm(100, truths[[case$design]], seed = seed)
      suppressWarnings({
        fit <- fit_ggm(
          x, named_prior(case$prior), chains = 2, warmup = 250, iter = 500, seed = seed
        )
        graph_metrics(select_graph(fit, "fdr"), truths[[case$design]])[c("tp", "fp")]
      })
    })
    shares <- counts["fp", ] / pmax(1, colSums(counts))
    data.frame(
      edges = mean(colSums(counts)), false_share = mean(shares), se = sd(shares) / sqrt(10)
    )
  })
}

run_sections(list(
  "held-out" = held_out, collinear = collinear, "rate-warning" = rate_warning,
  "false-share" = false_share
))
