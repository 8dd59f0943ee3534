# What the timings share. Install OpenBLAS first, so that the peers run at their best, and use an
# idle machine. Those against an earlier version need the git history.
if (Sys.getenv("OPENBLAS_NUM_THREADS") != "1") stop("Set OPENBLAS_NUM_THREADS=1.")
install_missing(c("callr", "posterior"))

repeats <- as.integer(option("repeats", 3))

# Each function returns named numbers. They take turns, so that a busy spell hits all alike.
medians <- function(...) {
  contenders <- list(...)
  rounds <- lapply(seq_len(repeats), function(seed) unlist(lapply(contenders, function(f) f(seed))))
  as.list(apply(do.call(rbind, rounds), 2, median))
}

# One chain on one core, timed over the whole call.
ours <- function(x, ..., chains = 1, cores = 1, warmup, iter, seed) {
  time <- seconds(fit <- quietly(
    fit_ggm(x, ..., chains = chains, cores = cores, warmup = warmup, iter = iter, seed = seed)
  ))
  list(fit = fit, seconds = time, ms = 1000 * time / (warmup + iter))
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

ar2_rows <- function(p) simulate_ggm(500, ggm_design("ar2", p), seed = 1)
