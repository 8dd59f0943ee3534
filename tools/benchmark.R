# Times shrinkgraph against its peers on CRAN, for vignette("samplers"). Install OpenBLAS first, so
# that the peers run at their best. It takes about 25 minutes on an idle machine.
#   OPENBLAS_NUM_THREADS=1 Rscript tools/benchmark.R --monthly=FILE --sectors=FILE [section]
# tools/stock-results.R describes the files.
source("tools/results.R")
source("tools/peers.R")
if (Sys.getenv("OPENBLAS_NUM_THREADS") != "1") stop("Set OPENBLAS_NUM_THREADS=1.")
install_missing(c("baygel", "ssgraph", "posterior"))
install_shrinkgraph()

repeats <- as.integer(option("repeats", 3))

# Each function returns named numbers. They take turns, so that a busy spell hits all alike.
medians <- function(...) {
  contenders <- list(...)
  rounds <- lapply(seq_len(repeats), function(seed) unlist(lapply(contenders, function(f) f(seed))))
  as.list(apply(do.call(rbind, rounds), 2, median))
}

line <- function(measure, first, second, unit) {
  data.frame(measure, first, second, unit, ratio = first / second)
}

# One chain, timed over the whole call.
ours <- function(x, ..., chains = 1, warmup, iter, seed) {
  time <- seconds(fit <- quietly(
    fit_ggm(x, ..., chains = chains, warmup = warmup, iter = iter, seed = seed)
  ))
  list(fit = fit, seconds = time, ms = 1000 * time / (warmup + iter))
}

sweep_time <- function(x, sweeps, ...) {
  function(seed) ours(x, ..., warmup = sweeps / 3, iter = 2 * sweeps / 3, seed = seed)$ms
}

# The median over entries, of which a seeded sample is taken because posterior is slow.
effective_draws <- function(draws) {
  smaller <- function(x) min(posterior::ess_bulk(x), posterior::ess_tail(x), na.rm = TRUE)
  median(suppressWarnings(apply(draws, 2, smaller)))
}

sample_entries <- function(p, count) {
  set.seed(1)
  cells <- which(upper.tri(diag(p), diag = TRUE), arr.ind = TRUE)
  cells[sample(nrow(cells), count), ]
}

our_rate <- function(run, entries) {
  effective_draws(posterior_draws(run$fit, entries)[, 1, ]) / run$seconds
}

against_baygel <- function() {
  x <- scale(design_data("ar2", 100))
  entries <- sample_entries(100, 500)
  same <- function(x, ...) {
    ours(x, prior_adaptive_lasso(diagonal_rate = 0.5), center = FALSE, scale = FALSE, ...)
  }
  small <- medians(
    peer = function(seed) {
      run <- run_baygel(x, 200, 800, seed)
      c(ms = run$ms, rate = effective_draws(t(sapply(run$draws, `[`, entries))) / run$seconds)
    },
    ours = function(seed) {
      run <- same(x, warmup = 200, iter = 800, seed = seed)
      c(ms = run$ms, rate = our_rate(run, entries))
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
    line("Effective draws, p = 100: ours / baygel", small$ours.rate, small$peer.rate, "a second")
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
  data <- lapply(c(500, 2000), design_data, design = "ar2")
  square <- matrix(runif(2000^2), 2000)
  times <- medians(
    small = sweep_time(data[[1]], 150, max_draws_mb = 0),
    large = sweep_time(data[[2]], 15, max_draws_mb = 0),
    product = function(seed) seconds(square %*% square)
  )
  memory <- fit_in_new_process(
    data[[2]], chains = 1, warmup = 0, iter = 9, max_draws_mb = 0, keep = FALSE
  )
  # A sweep takes 4 p^3 floating-point operations on the covariance matrix, and a product 2 p^3.
  rbind(
    line("Sweep: p = 2,000 / p = 500", times$large, times$small, "ms"),
    line("Rate, p = 2,000: sweep / product", 32e3 / times$large, 16 / times$product, "GFLOPS"),
    line("Peak memory of R with one chain, p = 2,000", memory$peak_mb, NA, "MB")
  )
}

variations <- function() {
  x <- design_data("ar2", 100)
  portable <- function(f) {
    function(seed) {
      previous <- options(shrinkgraph.kernels = "portable")
      on.exit(options(previous))
      f(seed)
    }
  }
  gapped <- paper_stocks(gaps = TRUE)
  set.seed(1)
  filled <- replace(gapped, is.na(gapped), rnorm(sum(is.na(gapped)), sd = 0.06))
  ms <- medians(
    small = sweep_time(x, 1500), small_portable = portable(sweep_time(x, 1500)),
    two = sweep_time(x, 1500, chains = 2, cores = 2),
    large = sweep_time(paper_stocks(), 60),
    large_portable = portable(sweep_time(paper_stocks(), 60)),
    gapped = sweep_time(gapped, 60), filled = sweep_time(filled, 60)
  )
  rbind(
    line("Sweep, p = 100: portable / vector", ms$small_portable, ms$small, "ms"),
    line("Sweep, 483 stocks: portable / vector", ms$large_portable, ms$large, "ms"),
    line("Sweep, p = 100: two chains on two cores / one", ms$two, ms$small, "ms"),
    line(paste("Sweep,", ncol(gapped), "stocks: with gaps / complete"), ms$gapped, ms$filled, "ms")
  )
}

speed <- function() {
  rbind(
    against_baygel(), against_indicators("ssgraph", run_ssgraph),
    if (install_missing("modelSelection", required = FALSE)) {
      against_indicators("modelSelection", run_model_selection)
    },
    scaling(), variations()
  )
}

against_bgs <- function() {
  over_grid(crossing(design = all_designs, prior = all_priors, p = c(30, 100)), function(case) {
    x <- design_data(case$design, case$p)
    rate <- function(sampler) {
      function(seed) {
        iter <- if (case$p == 30) 2500 else 400
        run <- ours(x, named_prior(case$prior), sampler, warmup = 100, iter = iter, seed = seed)
        our_rate(run, sample_entries(case$p, 40))
      }
    }
    rates <- medians(coordinate = rate("coordinate"), bgs = rate("bgs"))
    data.frame(rates, ratio = rates$coordinate / rates$bgs)
  })
}

# The largest differences from ssgraph, beside those between two runs of ssgraph.
agreement <- function() {
  x <- scale(simulate_ggm(60, ggm_design("ar2", 12), seed = 1))
  fit <- fit_ggm(x, prior_spike_slab(), iter = 50000, center = FALSE, scale = FALSE, seed = 1)
  runs <- lapply(1:2, function(seed) ssgraph_fit(x, 1000, 2e5, seed, save = FALSE))
  gap <- function(a, b) max(abs(a - b)[upper.tri(a, diag = TRUE)])
  data.frame(
    quantity = c("inclusion probability", "mean precision"),
    ours_to_ssgraph = c(
      gap(inclusion_probabilities(fit), runs[[1]]$p_links), gap(coef(fit), runs[[1]]$K_hat)
    ),
    ssgraph_to_itself = c(
      gap(runs[[2]]$p_links, runs[[1]]$p_links), gap(runs[[2]]$K_hat, runs[[1]]$K_hat)
    )
  )
}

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

machine <- function() {
  info <- if (file.exists("/proc/cpuinfo")) readLines("/proc/cpuinfo")
  peers <- Filter(is_installed, c("baygel", "ssgraph", "modelSelection"))
  data.frame(
    processor = sub(".*: ", "", grep("model name", info, value = TRUE)[1]), cores,
    r = format(getRversion()), openblas = grepl("openblas", extSoftVersion()[["BLAS"]]),
    peers = toString(paste(peers, vapply(peers, function(x) format(packageVersion(x)), "")))
  )
}

run_sections(list(
  machine = machine, speed = speed, "against-bgs" = against_bgs, agreement = agreement,
  "stock-samplers" = stock_samplers
))
