# The real share of false edges under each prior.
#   Rscript tools/studies/false-share.R
source("tools/studies/shared/results.R")
install_shrinkgraph()

# Under the rule "fdr" at 0.1, pooled over 10 data sets of 100 rows and 30 variables.
false_share <- function() {
  truths <- c(
    lapply(c(ar1 = "ar1", ar2 = "ar2", circle = "circle"), ggm_design, 30), list(noise = diag(30))
  )
  priors <- c("mixture", "auto", all_priors)
  over_grid(crossing(design = names(truths), prior = priors), function(case) {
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

run_sections(list("false-share" = false_share))
