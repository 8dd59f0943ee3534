decisions <- function(x, prior = prior_auto(), warmup = 200) {
  fit <- suppressWarnings(fit_ggm(x, prior, chains = 1, warmup = warmup, iter = 4, seed = 1))
  fit$chains[[1]]$position[c("by_columns", "idle_swaps", "idle_cliques", "idle_relinks")] == 1
}

test_that("warm-up idles the moves that gain nothing, and then takes columns for a few tiles", {
  x <- simulate_ggm(200, ggm_design("ar2", 70), seed = 1)
  expect_true(all(decisions(x)))
  expect_false(any(decisions(x, warmup = 24)))
})

test_that("cliques stay for a sum of other columns, and among many tiles", {
  x <- toy_data(n = 200, p = 70)
  x[, 1] <- x[, 2] + x[, 3] - x[, 4] + 0.01 * x[, 1]
  expect_false(any(decisions(x)[c("by_columns", "idle_cliques")]))
  expect_false(any(decisions(toy_data(n = 200, p = 130), warmup = 50)[-2]))
})

test_that("rivals stay where near-twins share a link, and where variables outnumber the rows", {
  expect_false(decisions(USJudgeRatings)[["idle_swaps"]])
  blocks <- function(n) simulate_ggm(n, ggm_design("block", 60), seed = 1)
  expect_false(decisions(blocks(40))[["idle_swaps"]])
  expect_true(decisions(blocks(400))[["idle_swaps"]])
})

test_that("a chain that pauses within warm-up learns and sums the same", {
  x <- simulate_ggm(200, ggm_design("circle", 67), seed = 1)
  given <- list(prior = prior_auto(), chains = 1, warmup = 55, iter = 5, seed = 1)
  whole <- suppressWarnings(do.call(fit_ggm, c(list(x), given)))
  fit <- do.call(started_fit, c(list(x), given))
  while (!is_finished(fit)) {
    with_chains(core_model(fit), fit$chains, function(handle) core_advance(handle, 60, 0, 1))
  }
  expect_true(identical(fit$chains, whole$chains))
  expect_equal(unname(coef(whole)), Reduce(`+`, omega_list(whole)) / 5)
})
