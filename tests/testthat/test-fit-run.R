test_that("a seed decides the fit on any number of cores, and leaves R's state alone", {
  x <- with_gaps(toy_data(p = 70))
  withr::local_seed(1)
  before <- .Random.seed
  fits <- lapply(1:2, function(cores) quick_fit(x, chains = 3, df = 5, cores = cores))
  expect_identical(.Random.seed, before)
  expect_identical(fits[[2]], fits[[1]])
  expect_false(identical(coef(quick_fit(x, chains = 3, df = 5, seed = 2)), coef(fits[[1]])))
})

test_that("without a seed, set.seed() decides the fit", {
  twice <- function() list(quick_fit(toy_data(), seed = NULL), quick_fit(toy_data(), seed = NULL))
  fits <- withr::with_seed(1, twice())
  expect_identical(withr::with_seed(1, twice()), fits)
  expect_false(identical(coef(fits[[1]]), coef(fits[[2]])))
})

test_that("loading the package and a seeded fit create no random state", {
  skip_if_not_installed("callr")
  skip_unless_installed_copy()
  expect_false(callr::r(function() {
    shrinkgraph::fit_ggm(shrinkgraph::simulate_ggm(20, diag(3), seed = 1), seed = 1)
    exists(".Random.seed", globalenv())
  }))
})

test_that("chains start apart, or together at `init`", {
  starts <- function(init) {
    fit <- started_fit(toy_data(3, 9), scale = FALSE, seed = 1, init = init)
    unique(lapply(fit$chains, `[[`, "parameters"))
  }
  expect_length(starts(NULL), 4)
  expect_identical(starts(diag(9) + 1), list(pack(diag(9) + 1)))
})

test_that("every stored draw is positive definite, with more variables than rows", {
  for (prior in all_priors) {
    for (sampler in c("coordinate", if (!prior$name %in% c("mixture", "informed")) "hrs", "bgs")) {
      draws <- omega_list(quick_fit(toy_data(5, 11), prior, sampler, iter = 20))
      expect_gt(min(vapply(draws, function(omega) min(eigen(omega)$values), 1)), 0)
    }
  }
})

test_that("an extended fit is one longer run, and the original is untouched", {
  file <- withr::local_tempfile()
  for (prior in all_priors) {
    for (sampler in c("coordinate", if (!prior$name %in% c("mixture", "informed")) "hrs", "bgs")) {
      run <- function(iter) {
        x <- with_gaps(toy_data())
        quick_fit(x, prior, sampler, df = "estimate", iter = iter, max_draws_mb = 0.02)
      }
      short <- run(37)
      saveRDS(short, file)
      expect_identical(unchecked(extend_fit(readRDS(file), 263)), run(300))
      expect_identical(unchecked(extend_fit(short, 1)), run(38))
      expect_identical(short, readRDS(file))
    }
  }
})

test_that("ten runs of one sweep are one run of ten", {
  fit <- quick_fit(toy_data(), iter = 1)
  for (step in 1:9) fit <- unchecked(extend_fit(fit, 1))
  expect_identical(fit, quick_fit(toy_data(), iter = 10))
})

test_that("a chain can be saved and reopened between any two steps", {
  x <- with_gaps(toy_data(n = 100, p = 66))
  steps <- c(coordinate = 3, bgs = 66)
  on_both_paths(function(kernels) {
    for (sampler in names(steps)) {
      given <- list(
        prior = prior_auto(), sampler = sampler, chains = 1, warmup = 1, iter = 2, df = 4, seed = 1
      )
      fit <- do.call(started_fit, c(list(x), given))
      pauses <- 0
      while (!is_finished(fit)) {
        with_chains(core_model(fit), fit$chains, function(handle) core_advance(handle, 3, 0, 1))
        pauses <- pauses + 1
      }
      expect_identical(pauses, 3 * steps[[sampler]])
      expect_identical(fit$chains, do.call(quick_fit, c(list(x), given))$chains)
    }
  })
})

test_that("a run that changes its sweep during warm-up can be paused too", {
  x <- toy_data(n = 12, p = 66)
  fit <- started_fit(x, chains = 1, warmup = 51, iter = 1, seed = 1)
  pauses <- 0
  while (!is_finished(fit)) {
    with_chains(core_model(fit), fit$chains, function(handle) core_advance(handle, 52, 0, 1))
    pauses <- pauses + 1
  }
  expect_identical(pauses, 25 * 3 + 27 * 66)
  expect_identical(fit$chains, quick_fit(x, chains = 1, warmup = 51, iter = 1)$chains)
})

test_that("thinning is even, bounds the size and changes no running sum", {
  x <- toy_data()
  full <- quick_fit(x, iter = 1000)
  thin <- quick_fit(x, iter = 1000, max_draws_mb = 0.03)
  expect_identical(posterior_draws(thin), posterior_draws(full)[seq(8, 1000, 8), , ])
  from_sums <- setdiff(names(convergence(full)), c("strict", "strict_table"))
  expect_identical(convergence(thin)[from_sums], convergence(full)[from_sums])
  expect_identical(edge_table(thin)[-(5:6)], edge_table(full)[-(5:6)])
  expect_output(print(thin), "thinned by 8")
  expect_identical(object.size(extend_fit(thin, 63000)), object.size(thin))
})

test_that("the progress bar gives the time remaining", {
  bar <- progress_bar("Sampling", 10, TRUE)
  expect_message(bar$update(5), "50% .* remaining", class = "shrinkgraph_progress_message")
  expect_match(capture_messages(quick_fit(toy_data(), progress = TRUE))[1], "Sampling \\[=+")
})

test_that("the mixture's pilot run shows its progress", {
  messages <- capture_messages(quick_fit(toy_data(), prior_mixture(), progress = TRUE))
  expect_match(messages[1], "Starting \\[=+")
})

test_that("real workers give the fit that threads give", {
  run <- function(...) quick_fit(with_gaps(toy_data()), prior_horseshoe(), chains = 3, df = 5, ...)
  on_threads <- run()
  longer <- run(iter = 150)
  portable <- withr::with_options(list(shrinkgraph.kernels = "portable"), run())
  local_multisession()
  withr::local_seed(1)
  before <- .Random.seed
  forbid <- function() stop("the chains ran on threads")
  home <- asNamespace("shrinkgraph")
  suppressMessages(trace("run_on_threads", as.call(list(forbid)), where = home, print = FALSE))
  withr::defer(suppressMessages(untrace("run_on_threads", where = home)))

  expect_identical(run(), on_threads)
  expect_identical(unchecked(extend_fit(on_threads, 50)), longer)
  expect_identical(run(checkpoint = withr::local_tempfile()), on_threads)
  expect_identical(withr::with_options(list(shrinkgraph.kernels = "portable"), run()), portable)
  expect_match(capture_messages(run(progress = TRUE))[1], "Sampling")
  expect_identical(.Random.seed, before)
  expect_s3_class(future::plan(), "multisession")
})

test_that("too few stored draws are announced before sampling", {
  first <- tryCatch(fit_ggm(toy_data(), warmup = 2e9, max_draws_mb = 0.01), message = identity)
  expect_match(conditionMessage(first), "`max_draws_mb` leaves room for 60 stored draws")
})

# Between the states before and after a column lie the matrices with some of its entries moved. With
# `held` = "gamma" the diagonal follows them, by the package's running inverse; otherwise it stays.
least_eigenvalues <- function(sampler, held) {
  x <- simulate_ggm(50, ggm_design("circle", 64), seed = 1)
  fit <- started_fit(x, sampler = sampler, chains = 1, scale = FALSE, seed = 1)
  read <- function(name) unpack(fit$chains[[1]][[name]], 1:64)
  with_chains(core_model(fit), fit$chains, function(handle) {
    core_advance(handle, 100, 100, 1)
    vapply(1:63, FUN.VALUE = 1, function(i) {
      core_save(handle)
      omega <- read("parameters")
      sigma <- read("sigma_base") + tcrossprod(fit$chains[[1]]$sigma_pending)
      a <- sigma - tcrossprod(sigma[, i]) / sigma[i, i]
      core_advance(handle, 101, 0, 1)
      after <- read("parameters")
      min(vapply(if (held == "gamma") c(16, 32, 48, 64) else 64, FUN.VALUE = 1, function(moved) {
        j <- setdiff(seq_len(moved), i)
        way <- omega
        way[i, j] <- way[j, i] <- after[j, i]
        if (held == "gamma") way[i, i] <- 1 / sigma[i, i] + drop(way[i, ] %*% a %*% way[i, ])
        min(eigen(way, TRUE, TRUE)$values, eigen(after, TRUE, TRUE)$values)
      }))
    })
  })
}

test_that("the coordinate sampler's matrices are positive definite within each column", {
  expect_gt(min(least_eigenvalues("coordinate", "gamma")), 0)
  expect_lt(min(least_eigenvalues("bgs", "diagonal")), 0)
})

test_that("one chain gives the same fit on any number of threads", {
  skip_on_cran()
  x <- toy_data(60, 310)
  run <- function(cores) quick_fit(x, prior_auto(), chains = 1, warmup = 4, iter = 4, cores = cores)
  expect_true(identical(run(2), run(1))) # a list of the differences would take minutes
})

test_that("the option mc.cores may be 0", {
  expect_error(quick_fit(toy_data(), cores = 0), "`cores`", class = "shrinkgraph_argument_error")
  expected <- quick_fit(toy_data())
  withr::local_options(mc.cores = 0)
  expect_identical(quick_fit(toy_data()), expected)
})
