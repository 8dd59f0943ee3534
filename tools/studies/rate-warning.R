# How often the warning about a fixed rate is raised.
#   Rscript tools/studies/rate-warning.R
source("tools/studies/shared/results.R")
install_shrinkgraph()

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

run_sections(list("rate-warning" = rate_warning))
