# Times against the peers on CRAN, and how time grows with size.
#   OPENBLAS_NUM_THREADS=1 Rscript tools/studies/speed.R --monthly=FILE [against-baygel] [speed]
source("tools/studies/shared/results.R")
source("tools/studies/shared/peers.R")
source("tools/studies/shared/timing.R")
install_shrinkgraph()

line <- function(measure, first, second, unit) {
  data.frame(measure, first, second, unit, ratio = first / second)
}

sweep_time <- function(x, sweeps, ...) {
  function(seed) ours(x, ..., warmup = sweeps / 3, iter = 2 * sweeps / 3, seed = seed)$ms
}

against_baygel <- function() {
  install_missing("baygel")
  x <- scale(design_data("ar2", 100))
  entries <- sample_entries(100, 500)
  edges <- which(ggm_design("ar2", 100) != 0 & upper.tri(diag(100)), arr.ind = TRUE)
  same <- function(x, ...) {
    ours(x, prior_adaptive_lasso(diagonal_rate = 0.5), center = FALSE, scale = FALSE, ...)
  }
  small <- medians(
    peer = function(seed) {
      run <- run_baygel(x, 200, 800, seed)
      rate <- function(at) effective_draws(t(sapply(run$draws, `[`, at))) / run$seconds
      c(ms = run$ms, rate = rate(entries), edges = rate(edges))
    },
    ours = function(seed) {
      run <- same(x, warmup = 200, iter = 800, seed = seed)
      c(ms = run$ms, rate = our_rate(run, entries), edges = our_rate(run, edges))
    }
  )
  stocks <- scale(paper_stocks())
  large <- medians(
    peer = function(seed) time_baygel_wide(stocks, seed),
    ours = function(seed) same(stocks, warmup = 50, iter = 100, seed = seed)$ms
  )
  rbind(
    line("Sweep, p = 100: baygel / ours", small$peer.ms, small$ours.ms, "ms"),
    line("Sweep, 483 stocks: baygel / ours", large$peer, large$ours, "ms"),
    line("Effective draws, p = 100: ours / baygel", small$ours.rate, small$peer.rate, "a second"),
    line(
      "Effective draws of a true edge, p = 100: ours / baygel", small$ours.edges, small$peer.edges,
      "a second"
    )
  )
}

# Edge indicators are compared where they change in both runs, since a constant has no ESS.
against_indicators <- function(peer, run_peer) {
  x <- scale(design_data("ar2", 100))
  rates <- medians(function(seed) {
    theirs <- run_peer(x, 200, 1300, seed)
    run <- ours(
      x, prior_spike_slab(), center = FALSE, scale = FALSE, warmup = 200, iter = 1300, seed = seed
    )
    draws <- indicator_draws(run$fit)
    varies <- function(z) colMeans(z) > 0 & colMeans(z) < 1
    both <- which(varies(draws) & varies(theirs$draws))
    both <- both[round(seq(1, length(both), length.out = min(500, length(both))))]
    c(
      ours = effective_draws(draws[, both]) / run$seconds,
      peer = effective_draws(theirs$draws[, both]) / theirs$seconds
    )
  })
  line(
    paste("Effective indicator draws, p = 100: ours /", peer), rates$ours, rates$peer, "a second"
  )
}

scaling <- function() {
  data <- lapply(c(500, 2000), ar2_rows)
  square <- matrix(runif(2000^2), 2000)
  times <- medians(
    small = sweep_time(data[[1]], 150, prior_auto(), max_draws_mb = 0),
    large = sweep_time(data[[2]], 15, prior_auto(), max_draws_mb = 0),
    product = function(seed) seconds(square %*% square)
  )
  memory <- fit_in_new_process(
    data[[2]], prior_auto(), chains = 1, warmup = 0, iter = 9, max_draws_mb = 0, keep = FALSE
  )
  # Under this prior, a sweep has 4 / 3 of the operations of a product in its own products.
  rbind(
    line("Sweep: p = 2,000 / p = 500", times$large, times$small, "ms"),
    line("Rate, p = 2,000: sweep / product", 64e3 / 3 / times$large, 16 / times$product, "GFLOPS"),
    line("Peak memory of R with one chain, p = 2,000", memory$peak_mb, NA, "MB")
  )
}

by_rows <- function() {
  do.call(rbind, lapply(c("tails", "gaps", "ordinal"), function(kind) {
    time <- function(n) {
      x <- simulate_ggm(n, ggm_design("ar1", 50), seed = 1)
      set.seed(1)
      if (kind == "gaps") x[runif(length(x)) < 0.05] <- NA
      if (kind == "ordinal") x[] <- findInterval(x, c(-1, 0, 0.5, 1.3))
      df <- if (kind == "tails") "estimate" else Inf
      sweep_time(x, if (kind == "ordinal") 30 else 300, df = df, ordinal = kind == "ordinal")
    }
    ms <- medians(many = time(25000), few = time(2500))
    line(paste0("Sweep with ", kind, ", p = 50: 25,000 rows / 2,500"), ms$many, ms$few, "ms")
  }))
}

variations <- function() {
  x <- design_data("ar2", 100)
  on_path <- function(kernels) {
    function(seed) {
      previous <- options(shrinkgraph.kernels = kernels)
      on.exit(options(previous))
      sweep_time(paper_stocks(), 60, prior_auto())(seed)
    }
  }
  gapped <- paper_stocks(gaps = TRUE)
  set.seed(1)
  filled <- replace(gapped, is.na(gapped), rnorm(sum(is.na(gapped)), sd = 0.06))
  ms <- medians(
    small = sweep_time(x, 1500), two = sweep_time(x, 1500, chains = 2, cores = 2),
    best = on_path("auto"), avx2 = on_path("avx2"), portable = on_path("portable"),
    gapped = sweep_time(gapped, 60, prior_auto()), filled = sweep_time(filled, 60, prior_auto())
  )
  best <- ours(x, warmup = 1, iter = 4, seed = 1)$fit$kernels
  rbind(
    line("Sweep, 483 stocks: portable / best kernels", ms$portable, ms$best, "ms"),
    if (best != "avx2") line("Sweep, 483 stocks: AVX2 / best kernels", ms$avx2, ms$best, "ms"),
    line("Sweep, p = 100: two chains on two cores / one", ms$two, ms$small, "ms"),
    line(paste("Sweep,", ncol(gapped), "stocks: with gaps / complete"), ms$gapped, ms$filled, "ms")
  )
}

speed <- function() {
  install_missing("ssgraph")
  rbind(
    against_indicators("ssgraph", run_ssgraph),
    if (install_missing("modelSelection", required = FALSE)) {
      against_indicators("modelSelection", run_model_selection)
    },
    scaling(), variations(), by_rows()
  )
}

run_sections(list("against-baygel" = against_baygel, speed = speed))
