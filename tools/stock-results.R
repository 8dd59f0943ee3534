# The slow results on real stocks, for vignette("stocks") and vignette("samplers").
#   Rscript tools/stock-results.R --monthly=FILE --weekly=FILE --sectors=FILE [section]
# The files hold month-end and week-end closes from February 2013 to January 2018 (`date`, `SP500`
# and the tickers), and each `ticker`'s `sector`. The section "backtest-monthly" needs none of them.
source("tools/results.R")
install_shrinkgraph()
use_workers()

# Ledoit and Wolf (2004): shrinkage towards a multiple of the identity.
ledoit_wolf <- function(x) {
  x <- scale(x, scale = FALSE)
  sample <- crossprod(x) / nrow(x)
  target <- diag(mean(diag(sample)), ncol(x))
  noise <- (mean(rowSums(x^2)^2) - sum(sample^2)) / nrow(x)
  share <- min(1, noise / sum((sample - target)^2))
  share * target + (1 - share) * sample
}

glasso_at <- function(rho) {
  function(x) glasso::glasso(cor(x), rho, thr = 1e-3)$w * tcrossprod(apply(x, 2, sd))
}

backtests <- function(prices, window, step) {
  install_missing("glasso")
  returns <- quietly(as_returns(prices[names(prices) != "SP500"]))
  rivals <- list(
    ledoit_wolf = ledoit_wolf, glasso_0.1 = glasso_at(0.1), glasso_0.3 = glasso_at(0.3)
  )
  over_grid(crossing(prior = c("adaptive_lasso", "horseshoe", "ridge")), function(case) {
    first <- case$prior == "adaptive_lasso"
    result <- quietly(backtest_portfolio(
      returns, window, step,
      prior = named_prior(case$prior), chains = 1, warmup = 200, iter = 400, max_draws_mb = 0,
      estimate = c("covariance", "precision"), estimators = if (first) rivals else list(), seed = 1
    ))
    rows <- data.frame(result$performance, window, step, periods = nrow(result$returns))
    if (first) rows else rows[1:2, ]
  })
}

# Default runs on the paper's 483 stocks.
stock_priors <- function() {
  over_grid(crossing(prior = c("adaptive_lasso", "horseshoe", "spike_slab")), function(case) {
    run <- fit_in_new_process(paper_stocks(), named_prior(case$prior), seed = 1)
    print(summary(run$fit))
    data.frame(run[c("seconds", "peak_mb")], describe_graph(run$fit))
  })
}

# Default runs of the horseshoe on 200 of them.
global_scale <- function() {
  over_grid(crossing(seed = 1:3), function(case) {
    set.seed(case$seed)
    fit <- quietly(fit_ggm(paper_stocks()[, sample(483, 200)], prior_horseshoe()))
    data.frame(convergence(fit)$hyperparameters[-1], converged = convergence(fit)$converged)
  })
}

run_sections(list(
  "backtest-monthly" = function() backtests(sp500_prices, 36, 6),
  "backtest-weekly" = function() {
    backtests(read.csv(option("weekly"), check.names = FALSE), 104, 26)
  },
  "stock-priors" = stock_priors, "global-scale" = global_scale
))
