# With B = [0, b; 0, 0] and Sigma = [1, r; r, 1], A_1 Sigma has the rows (0, 0) and (b, b r).
test_that("the decomposition matches a case worked by hand", {
  b <- 0.5
  r <- 0.3
  omega <- pack(solve(matrix(c(1, r, r, 1), 2)))
  decompose <- function(horizon) {
    core_decompose_variance(matrix(c(0, 0, b, 0), 2), omega, horizon, kernel_choice())
  }
  on_both_paths(function(kernels) {
    expect_equal(decompose(1), proportions(rbind(c(1, r^2), c(r^2, 1)), 1))
    expect_equal(decompose(5), proportions(rbind(c(1, r^2), c(r^2 + b^2, 1 + (b * r)^2)), 1))
  })
})

test_that("with several lags it follows the powers of the companion matrix", {
  effects <- withr::with_seed(1, matrix(rnorm(27 * 9, sd = 0.15), 27))
  sigma <- solve(ggm_design("ar2", 9))
  companion <- rbind(t(effects), diag(27)[1:18, ])
  power <- diag(27)
  theta <- 0
  for (h in 1:6) {
    theta <- theta + t(t((power[1:9, 1:9] %*% sigma)^2) / diag(sigma))
    power <- companion %*% power
  }
  found <- core_decompose_variance(effects, pack(solve(sigma)), 6, kernel_choice())
  expect_equal(found, unname(proportions(theta, 1)))
  radius <- max(Mod(eigen(companion)$values))
  # Multiplying the effects of lag l by a^l multiplies the radius by a.
  lags <- (row(effects) - 1) %/% ncol(effects) + 1
  at_radius <- function(wanted) effects * (wanted / radius)^lags
  explosive <- vapply(lapply(c(0.5, 0.999, 1.001, 2), at_radius), core_is_explosive, TRUE)
  expect_identical(explosive, c(FALSE, FALSE, TRUE, TRUE))
})

test_that("connectedness adds up, finds the sender, and has no units", {
  x <- toy_series(600)
  found <- connectedness(lagged_fit(x))
  expect_equal(unname(rowSums(found$table)), rep(100, 4))
  expect_equal(found$total$estimate, 100 - mean(diag(found$table)))
  expect_equal(found$nodes$to, unname(colSums(found$table) - diag(found$table)))
  expect_gt(found$table["b", "a"], found$table["a", "b"] + 5)
  truth <- 100 * core_decompose_variance(true_effects, pack(true_precision), 10, kernel_choice())
  expect_lt(max(abs(found$table - truth)), 8)
  expect_gt(found$nodes$net_lower[1], 0)
  expect_equal(connectedness(lagged_fit(t(t(x) * 2^(1:4))))$table, found$table)
  expect_identical(as.data.frame(found), found$nodes)
  expect_output(print(found), "Total connectedness")
})

roll <- function(x, ...) unchecked(rolling_connectedness(x, 100, 50, ..., seed = 1))
shifting <- data.frame(
  date = as.Date("2020-01-01") + 1:300,
  rbind(withr::with_seed(1, matrix(rnorm(600), 150)), unname(toy_series(150)))
)

test_that("rolling windows follow a change, and match a fit to their rows", {
  found <- roll(shifting)
  expect_identical(found$end, shifting$date[seq(100, 300, 50)])
  expect_gt(found$lower[5], found$upper[1])
  last <- connectedness(lagged_fit(shifting[201:300, ], iter = 400))$total
  expect_lt(max(abs(unlist(found[5, -1]) - unlist(last))), 2)
  expect_error(
    rolling_connectedness(shifting, 301), "`window`", class = "shrinkgraph_argument_error"
  )
  expect_error(roll(shifting, lags = 0), "`lags`", class = "shrinkgraph_argument_error")
})

test_that("they are the same on one core, two, or a plan", {
  found <- roll(shifting, cores = 1)
  expect_identical(roll(shifting, cores = 2), found)
  local_multisession()
  expect_identical(roll(shifting), found)
})

test_that("rolling windows bear a total that never moves, and keep the step of the whole series", {
  roll <- function(x, ...) rolling_connectedness(x, 40, 40, ..., seed = 1)
  x <- toy_series(80)
  expect_equal(expect_silent(roll(x, horizon = 1, zeros = !diag(4)))$total, c(0, 0))
  # In the first window, every other step is skipped.
  data <- read_only(x, time = c(2 * 1:40, 81:120), lags = 1)
  expect_identical(subset_data(data, 1:40)$series$slot, 2L * 1:40 - 1L)
})

test_that("rolling totals stay on their dates under a plan with endless workers", {
  skip_if_not_installed("future")
  roll <- function() rolling_connectedness(toy_series(100), 60, 20, seed = 1)
  expected <- roll()
  # Current versions of future count the workers of the backend, and older ones those of the plan.
  endless <- `class<-`(future::sequential, c("endless", "future", "function"))
  make_backend <- attr(endless, "factory")
  if (!is.null(make_backend)) {
    attr(endless, "factory") <- function(...) {
      backend <- make_backend(...)
      `class<-`(backend, c("endless", class(backend)))
    }
  }
  registerS3method("nbrOfWorkers", "endless", function(evaluator) Inf, asNamespace("future"))
  previous <- future::plan(endless)
  withr::defer(future::plan(previous))
  expect_identical(future::nbrOfWorkers(), Inf)
  expect_identical(roll(), expected)
})

test_that("a long horizon can be interrupted", {
  skip_on_os("windows")
  skip_if_not_installed("callr")
  skip_unless_installed_copy()
  session <- callr::r_session$new()
  withr::defer(session$close())
  session$run(function() loadNamespace("shrinkgraph") |> is.environment())
  session$call(function() {
    omega <- shrinkgraph:::pack(diag(50))
    tryCatch(
      shrinkgraph:::core_decompose_variance(diag(50), omega, 2e9, "auto"),
      interrupt = function(e) "stopped"
    )
  })
  Sys.sleep(1)
  session$interrupt()
  expect_identical(session$poll_process(30000), "ready")
  expect_identical(session$read()$result, "stopped")
})
