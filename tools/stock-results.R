# Results on the 483 stocks of Oya and Nakatsuma's study, for vignette("stocks").
#   Rscript tools/stock-results.R --monthly=FILE --sectors=FILE [stock-priors] [stock-model]
# The files hold month-end closes from February 2013 to January 2018 (`date`, `SP500` and the
# tickers), and each `ticker`'s `sector`.
source("tools/results.R")
install_shrinkgraph()

# Default runs on returns in excess of the index.
stock_priors <- function() {
  over_grid(crossing(prior = c("adaptive_lasso", "auto", "spike_slab")), function(case) {
    describe_graph(quietly(fit_ggm(paper_stocks(), named_prior(case$prior), seed = 1)))
  })
}

stock_model <- function() {
  x <- paper_stocks(excess = FALSE)
  over_grid(crossing(market = c(TRUE, FALSE)), function(case) {
    warnings <- 0
    time <- seconds(fit <- withCallingHandlers(
      if (case$market) fit_stocks(x, "SP500", seed = 1) else fit_stocks(x[, -1], seed = 1),
      warning = function(w) warnings <<- warnings + 1
    ))
    print(summary(fit))
    data.frame(describe_graph(fit), iter = fit$settings$iter, seconds = time, warnings)
  })
}

run_sections(list("stock-priors" = stock_priors, "stock-model" = stock_model))
