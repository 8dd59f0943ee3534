# The three samplers on the paper's stocks.
#   OPENBLAS_NUM_THREADS=1 Rscript tools/studies/stock-samplers.R --monthly=FILE --sectors=FILE
source("tools/studies/shared/results.R")
source("tools/studies/shared/timing.R")
install_shrinkgraph()

# One chain each from a neutral start: the paper's full length for "hrs", and less for the others.
stock_samplers <- function() {
  runs <- data.frame(
    sampler = c("hrs", "bgs", "coordinate"), warmup = c(5000, 100, 500), iter = c(10000, 200, 1000)
  )
  over_grid(runs, function(case) {
    run <- do.call(fit_in_new_process, c(list(paper_stocks(), chains = 1, seed = 1), case))
    data.frame(run[c("seconds", "peak_mb")], describe_graph(run$fit))
  })
}

run_sections(list("stock-samplers" = stock_samplers))
