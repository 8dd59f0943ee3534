# Four priors on the 483 stocks of Oya and Nakatsuma's study.
#   Rscript tools/studies/stock-priors.R --monthly=FILE --sectors=FILE
source("tools/studies/shared/results.R")
install_shrinkgraph()

# Default runs on returns in excess of the index.
stock_priors <- function() {
  priors <- c("adaptive_lasso", "auto", "spike_slab", "mixture")
  over_grid(crossing(prior = priors), function(case) {
    describe_graph(quietly(fit_ggm(paper_stocks(), named_prior(case$prior), seed = 1)))
  })
}

run_sections(list("stock-priors" = stock_priors))
