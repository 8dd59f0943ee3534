# Times shrinkgraph against its peers on CRAN, for vignette("samplers"). Install OpenBLAS first, so
# that the peers run at their best. It takes about an hour on an idle machine, and the
# sections against the release need the git history.
#   OPENBLAS_NUM_THREADS=1 Rscript tools/benchmark.R --monthly=FILE --sectors=FILE [section]
# tools/stock-results.R describes the files.
source("tools/results.R")
source("tools/peers.R")
if (Sys.getenv("OPENBLAS_NUM_THREADS") != "1") stop("Set OPENBLAS_NUM_THREADS=1.")
install_missing(c("baygel", "callr", "ssgraph", "posterior"))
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

ar2_rows <- function(p) simulate_ggm(500, ggm_design("ar2", p), seed = 1)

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
  rbind(
    line("Sweep, 483 stocks: portable / best kernels", ms$portable, ms$best, "ms"),
    line("Sweep, 483 stocks: AVX2 / best kernels", ms$avx2, ms$best, "ms"),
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
    scaling(), variations(), by_rows()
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

build_release <- function(commit = "1795171") {
  folder <- file.path(tempdir(), commit)
  library <- file.path(folder, "library")
  if (dir.exists(library)) return(library)
  dir.create(library, recursive = TRUE)
  archive <- file.path(folder, "source.tar")
  stopifnot(system2("git", c("archive", "--prefix=source/", "-o", archive, commit)) == 0)
  untar(archive, exdir = folder)
  install.packages(file.path(folder, "source"), library, NULL, type = "source", quiet = TRUE)
  library
}

# Two chains on two cores in a new process, timed over the whole call. Effective draws are the
# package's own, from every kept sweep.
run_version <- function(library, x, case) {
  callr::r(args = list(x, case), libpath = c(library, .libPaths()), function(x, case) {
    prior <- getExportedValue("shrinkgraph", paste0("prior_", case$prior))()
    time <- system.time(fit <- suppressWarnings(shrinkgraph::fit_ggm(
      x, prior, chains = 2, warmup = case$warmup, iter = case$iter, max_draws_mb = 0, seed = 1
    )))[["elapsed"]]
    pairs <- upper.tri(diag(ncol(x)))
    list(
      rate = shrinkgraph::convergence(fit)$ess[pairs] / time,
      edge = shrinkgraph::select_graph(fit)[pairs], seconds = time
    )
  })
}

# Effective draws a second over those of version 0.1.0. Edges are the pairs that either selects.
against_release <- function() {
  release <- build_release()
  cases <- data.frame(
    data = c("483 stocks", "483 stocks", "AR(2), p = 1,000", "AR(2), p = 2,000"),
    p = c(NA, NA, 1000, 2000), prior = c("horseshoe", "adaptive_lasso", "horseshoe", "horseshoe"),
    warmup = c(500, 500, 200, 60), iter = c(2000, 1500, 400, 100)
  )
  over_grid(cases, function(case) {
    x <- if (is.na(case$p)) paper_stocks() else ar2_rows(case$p)
    old <- run_version(release, x, case)
    new <- run_version(NULL, x, case)
    edge <- old$edge | new$edge
    ratio <- function(at, share) {
      quantile(new$rate[at], share)[[1]] / quantile(old$rate[at], share)[[1]]
    }
    data.frame(
      old_seconds = old$seconds, seconds = new$seconds, edges = sum(edge),
      slow_edges = ratio(edge, 0.05),
      median_edge = ratio(edge, 0.5), median_entry = ratio(TRUE, 0.5)
    )
  })
}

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

large_fit <- function() {
  time <- seconds(fit <- quietly(fit_ggm(ar2_rows(2000), prior_auto(), iter = "auto", seed = 1)))
  data.frame(
    minutes = time / 60, iter = fit$settings$iter,
    convergence(fit)[c("rhat_max", "ess_median", "converged")]
  )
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
  "stock-samplers" = stock_samplers, "against-release" = against_release,
  "stocks-against-release" = stocks_against_release, "large-fit" = large_fit
))
