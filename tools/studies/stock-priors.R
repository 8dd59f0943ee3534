# Three priors on the 483 stocks of Oya and Nakatsuma's study.
#   Rscript tools/studies/stock-priors.R --monthly=FILE --sectors=FILE
source("tools/studies/shared/results.R")
install_shrinkgraph()

# Default runs on returns in excess of the index.
stock_priors <- function() {
  over_grid(crossing(prior = c("adaptive_lasso", "auto", "spike_slab")), function(case) {
    describe_graph(quietly(fit_ggm(paper_stocks(), named_prior(case$prior), seed = 1)))
  })
}

run_sections(list("stock-priors" = stock_priors))
