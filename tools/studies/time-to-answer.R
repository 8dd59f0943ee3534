# How much sooner users have an answer than under an earlier commit, on two idle cores. The manual
# shows none of this, so give --out=FOLDER.
#   OPENBLAS_NUM_THREADS=1 Rscript tools/studies/time-to-answer.R --commit=HASH --out=FOLDER \
#     [survey] [threads] [stocks --monthly=FILE] [largest]
source("tools/studies/shared/results.R")
source("tools/studies/shared/timing.R")
source("tools/studies/shared/windows.R")
option("out")
install_shrinkgraph()

# The seconds of run(x) in a new process, with the graph and each entry's effective draws.
time_version <- function(library, x, run) {
  callr::r(args = list(x, run), libpath = c(library, .libPaths()), function(x, run) {
    library("shrinkgraph")
    time <- system.time(fit <- suppressMessages(suppressWarnings(run(x))))[["elapsed"]]
    run <- fit$settings[c("warmup", "iter")]
    found <- list(seconds = time, graph = select_graph(fit), run = run)
    c(convergence(fit)[c("ess", "converged", "rhat_max", "ess_median")], found)
  })
}

# `ess` is the new version's effective draws on the median edge, over the old one's.
both_versions <- function(x, run) {
  new <- time_version(NULL, x, run)
  message("The new version took ", round(new$seconds, 1), " s for ", toString(new$run), " sweeps.")
  old <- time_version(build_release(option("commit")), x, run)
  edges <- old$graph | new$graph
  data.frame(
    old_seconds = old$seconds, seconds = new$seconds, sooner = old$seconds / new$seconds,
    ess = median(new$ess[edges] / old$ess[edges]),
    same_edges = mean((old$graph & new$graph)[edges]), new$run,
    new[c("converged", "rhat_max", "ess_median")]
  )
}

survey <- function() {
  over_grid(crossing(run = seq_len(repeats)), function(case) {
    both_versions(psych::bfi[1:25], function(x) {
      fit_ggm(x, prior_auto(), ordinal = TRUE, chains = 1, iter = 2000)
    })
  })
}

threads <- function() {
  x <- ar2_rows(1000)
  time <- function(cores) {
    function(seed) {
      ours(x, prior_auto(), warmup = 60, iter = 60, seed = seed, cores = cores, max_draws_mb = 0)$ms
    }
  }
  found <- medians(one = time(1), two = time(2))
  data.frame(found, ratio = found$one / found$two)
}

stocks <- function() {
  daily <- tail(sp500_returns("day", 2010, 2015), 1260)
  tables <- list(daily = daily[, colSums(is.na(daily)) == 0][, 1:60], monthly = paper_stocks())
  over_grid(crossing(returns = names(tables)), function(case) {
    both_versions(tables[[case$returns]], function(x) fit_stocks(x, seed = 1))
  })
}

largest <- function() {
  both_versions(ar2_rows(2000), function(x) {
    fit_ggm(x, prior_auto(), warmup = "auto", iter = "auto", seed = 1)
  })
}

run_sections(list(survey = survey, threads = threads, stocks = stocks, largest = largest))
