# How fast the slowest parts of real posteriors mix, against an earlier commit, on two cores. The
# manual shows none of this, so give --out=FOLDER.
#   OPENBLAS_NUM_THREADS=1 Rscript tools/studies/mixing.R --commit=HASH --out=FOLDER \
#     [uncertain --monthly=FILE] [strict]
source("tools/studies/shared/results.R")
source("tools/studies/shared/timing.R")
source("tools/studies/shared/tables.R")
option("out")
install_shrinkgraph()
libraries <- list(old = build_release(option("commit")), new = NULL)

# Calls run(...) with each version, in a new process, and gives a column for each.
with_both <- function(run, ...) {
  sapply(libraries, function(library) callr::r(run, list(...), c(library, .libPaths())))
}

# The name of a function of the package, and its first arguments.
real_fit <- function(name) {
  if (name == "genes") return(list("fit_ggm", dataset("geneExpression", "BDgraph"), prior_auto()))
  if (name == "483 stocks") return(list("fit_ggm", paper_stocks(), prior_auto()))
  sectors <- c("Consumer Staples", "Energy", "Utilities")
  chosen <- sp500_sectors$ticker[sp500_sectors$sector %in% sectors]
  list("fit_stocks", quietly(as_returns(sp500_prices[c("date", "SP500", chosen)])), "SP500")
}

# The geometric mean over the seeds of new over old, with the standard error of its log.
compare_versions <- function(measure) {
  found <- sapply(seq_len(repeats), measure)
  logs <- log(found[2, ] / found[1, ])
  data.frame(
    old = mean(found[1, ]), new = mean(found[2, ]), ratio = exp(mean(logs)),
    se = sd(logs) / sqrt(repeats)
  )
}

# Effective draws a second, at the lower quartile of the pairs with a probability of 0.2 to 0.9.
uncertain <- function() {
  rate <- function(call, ...) {
    fitter <- getExportedValue("shrinkgraph", call[[1]])
    time <- system.time(fit <- do.call(fitter, c(call[-1], ...)))
    edges <- shrinkgraph::edge_table(fit)
    quantile(edges$ess[edges$probability > 0.2 & edges$probability < 0.9], 0.25) / time[["elapsed"]]
  }
  cases <- data.frame(data = c("stocks", "genes", "483 stocks"), iter = c(4000, 4000, 800))
  over_grid(cases, function(case) {
    run <- list(chains = 2, warmup = 200, iter = case$iter, max_draws_mb = 0)
    compare_versions(function(seed) with_both(rate, real_fit(case$data), run, seed = seed))
  })
}

# Seconds of sampling until the strict standard is met. The old version's fit is extended in the
# same steps, and judged by this version outside the time.
strict <- function() {
  run_on <- function(call, seed, iter, fit) {
    fitter <- getExportedValue("shrinkgraph", call[[1]])
    first <- function() do.call(fitter, c(call[-1], warmup = "auto", iter = iter, seed = seed))
    time <- system.time(suppressMessages(suppressWarnings(
      fit <- if (is.null(fit)) first() else shrinkgraph::extend_fit(fit, iter - fit$settings$iter)
    )))
    list(fit = fit, seconds = time[["elapsed"]])
  }
  old_seconds <- function(call, seed) {
    found <- list(fit = NULL)
    iter <- 500
    total <- 0
    while (!is.null(iter)) {
      found <- callr::r(run_on, list(call, seed, iter, found$fit), c(libraries$old, .libPaths()))
      total <- total + found$seconds
      judged <- shrinkgraph:::check_fit(found$fit)
      judged$settings[c("auto", "strict")] <- TRUE
      iter <- shrinkgraph:::next_length(judged)
    }
    total
  }
  over_grid(data.frame(data = c("stocks", "genes")), function(case) {
    call <- real_fit(case$data)
    compare_versions(function(seed) {
      c(old_seconds(call, seed), run_on(call, seed, "strict", NULL)$seconds)
    })
  })
}

run_sections(list(uncertain = uncertain, strict = strict))
