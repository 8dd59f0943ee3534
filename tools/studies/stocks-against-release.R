# Speed against version 0.1.0 on the paper's stocks.
#   OPENBLAS_NUM_THREADS=1 Rscript tools/studies/stocks-against-release.R --monthly=FILE
source("tools/studies/shared/results.R")
source("tools/studies/shared/timing.R")
install_shrinkgraph()

# The recommended call beside the default call of version 0.1.0, each on two cores.
stocks_against_release <- function() {
  x <- paper_stocks(excess = FALSE)
  old <- callr::r(
    function(x) system.time(suppressWarnings(shrinkgraph::fit_ggm(x, seed = 1)))[["elapsed"]],
    list(x[, -1]), c(build_release(), .libPaths())
  )
  over_grid(crossing(market = c(FALSE, TRUE)), function(case) {
    time <- seconds(fit <- quietly(
      if (case$market) fit_stocks(x, "SP500", seed = 1) else fit_stocks(x[, -1], seed = 1)
    ))
    data.frame(
      old_seconds = old, seconds = time, iter = fit$settings$iter,
      converged = convergence(fit)$converged
    )
  })
}

run_sections(list("stocks-against-release" = stocks_against_release))
