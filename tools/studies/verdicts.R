# How often a statement is surer than the data: that an edge is absent, or that there are
# communities.
#   Rscript tools/studies/verdicts.R [absent] [chance-splits]
source("tools/studies/shared/results.R")
source("tools/studies/shared/series.R")
install_missing("igraph")
install_shrinkgraph()

# 300 rows of a chain of 12 variables whose partial correlations are 0.2. `true` is the share of its
# edges that are called absent, and `null` that of the other pairs.
absent <- function() {
  linked <- abs(outer(1:12, 1:12, `-`)) == 1
  cuts <- list(gaussian = NULL, skewed = qnorm(c(0.6, 0.9)), rare = qnorm(0.9))
  over_grid(crossing(items = names(cuts), prior = c("auto", "mixture")), function(case) {
    with_errors(t(sapply(1:40, function(seed) {
      x <- scale(simulate_ggm(300, diag(12) - 0.2 * linked, seed = seed))
      ordinal <- case$items != "gaussian"
      if (ordinal) x[] <- findInterval(x, cuts[[case$items]])
      fit <- silently(fit_ggm(x, named_prior(case$prior), chains = 1, ordinal = ordinal, seed = 1))
      edges <- edge_table(fit, rule = "probability")
      true <- structure(linked, dimnames = dimnames(coef(fit)))[as.matrix(edges[c("from", "to")])]
      called <- edges$verdict == "absent"
      c(true = mean(called[true]), null = mean(called[!true]))
    })))
  })
}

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

run_sections(list(absent = absent, "chance-splits" = chance_splits))
