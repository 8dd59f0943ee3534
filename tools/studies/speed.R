# How time grows with size, and what the kernels and the gaps do to it.
#   OPENBLAS_NUM_THREADS=1 Rscript tools/studies/speed.R --monthly=FILE
source("tools/studies/shared/results.R")
source("tools/studies/shared/timing.R")
install_shrinkgraph()

line <- function(measure, first, second, unit) {
  data.frame(measure, first, second, unit, ratio = first / second)
}

sweep_time <- function(x, sweeps, ...) {
  function(seed) ours(x, ..., warmup = sweeps / 3, iter = 2 * sweeps / 3, seed = seed)$ms
}

scaling <- function() {
  data <- lapply(c(500, 2000), ar2_rows)
  fixed <- prior_horseshoe(1e-3, NULL)
  square <- matrix(runif(2000^2), 2000)
  times <- medians(
    small = sweep_time(data[[1]], 150, fixed, max_draws_mb = 0),
    large = sweep_time(data[[2]], 9, fixed, max_draws_mb = 0),
    product = function(seed) seconds(square %*% square)
  )
  memory <- fit_in_new_process(
    data[[2]], prior_auto(), chains = 1, cores = 1, warmup = 0, iter = 9, max_draws_mb = 0,
    keep = FALSE
  )
  # Under this prior, a sweep has 7 p^3 / 3 operations in its own products.
  rbind(
    line("Sweep: p = 2,000 / p = 500", times$large, times$small, "ms"),
    line("Rate, p = 2,000: sweep / product", 56e3 / 3 / times$large, 16 / times$product, "GFLOPS"),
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

run_sections(list(speed = function() rbind(scaling(), variations(), by_rows())))
