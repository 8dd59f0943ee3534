# How often communities are found where there are none, and how often the right ones.
#   Rscript tools/studies/chance-splits.R
source("tools/studies/shared/results.R")
source("tools/studies/shared/series.R")
install_missing("igraph")
install_shrinkgraph()

# Twelve items with loadings of 0.5 to 0.8, on one factor or on three that correlate by 0.3. A
# split is `silent` without a warning, and `right` if it is also that of the factors.
chance_splits <- function() {
  over_grid(crossing(factors = c(1, 3), rows = c(200, 500, 2000)), function(case) {
    with_errors(t(sapply(1:50, function(seed) {
      set.seed(seed)
      owners <- rep(seq_len(case$factors), each = 12 / case$factors)
      correlation <- tcrossprod(runif(12, 0.5, 0.8)) * ifelse(outer(owners, owners, `==`), 1, 0.3)
      diag(correlation) <- 1
      x <- simulate_ggm(case$rows, solve(correlation))
      fit <- silently(fit_ggm(x, prior_auto(), chains = 1))
      found <- tryCatch(
        node_communities(fit, ndraws = 1)$community,
        shrinkgraph_communities_warning = function(w) rep(1L, 12)
      )
      c(silent = max(found) > 1, right = all(match(found, unique(found)) == owners))
    })))
  })
}

run_sections(list("chance-splits" = chance_splits))
