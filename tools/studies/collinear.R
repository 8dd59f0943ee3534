# Fixed and learned rates on nearly collinear columns.
#   Rscript tools/studies/collinear.R
source("tools/studies/shared/results.R")
install_shrinkgraph()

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

run_sections(list(collinear = collinear))
