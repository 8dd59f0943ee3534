paths <- c("auto", "avx2", "portable")

test_that("each matrix kernel equals a plain Eigen expression, at every remainder", {
  withr::local_seed(1)
  kernels <- c(
    "dot", "fold", "multiply", "scan", "solve_lower", "solve_upper", "invert", "product", "tiles"
  )
  for (kernel in kernels) {
    for (p in c(2:17, 32, 61, 97)) {
      m <- crossprod(matrix(rnorm(3 * p * p), 3 * p)) / p
      for (path in paths) {
        both <- probe_kernel(kernel, m, runif(p), path)
        expect_equal(both$kernel, both$eigen, tolerance = 1e-12, label = paste(kernel, p, path))
      }
    }
  }
})

test_that("log and exp are right to the last bits over their whole range", {
  withr::local_seed(1)
  inputs <- list(
    log = c(exp(runif(5001, -700, 700)), runif(5000, 0.5, 2), 1 + 1e-12, 1 - 2^-53),
    exp = c(runif(5001, -699, 699), runif(5000, -1, 1), 0)
  )
  for (kernel in names(inputs)) {
    for (path in paths) {
      both <- probe_kernel(kernel, diag(1), inputs[[kernel]], path)
      expect_lt(max(abs(both$kernel / both$eigen - 1)), 1e-15)
      expect_lt(max(abs(both$kernel / match.fun(kernel)(inputs[[kernel]]) - 1)), 1e-15)
    }
  }
})

test_that("the factorisation refuses a matrix that is not positive definite", {
  for (path in paths) {
    expect_error(
      probe_kernel("invert", diag(c(1, 1, 1, 1, -1)), rep(1, 5), path),
      class = "shrinkgraph::PrecisionLost"
    )
  }
})

test_that("the option picks the kernels, and both follow the same random stream", {
  automatic <- quick_fit(toy_data(), warmup = 0, iter = 3)
  withr::local_options(shrinkgraph.kernels = "portable")
  portable <- quick_fit(toy_data(), warmup = 0, iter = 3)
  expect_identical(portable$kernels, "portable")
  expect_equal(coef(portable), coef(automatic), tolerance = 1e-9)

  withr::local_options(shrinkgraph.kernels = "quick")
  expect_error(quick_fit(toy_data()), "shrinkgraph.kernels", class = "shrinkgraph_argument_error")
})

test_that("the running inverse barely drifts on Circle or on near-duplicate stocks", {
  returns <- as_returns(sp500_prices[c("date", "FOX", "FOXA", "DISCA", "DISCK", "AAPL", "XOM")])
  twins <- cbind(returns, twin = returns[, "AAPL"] * (1 + 1e-7 * seq_len(60)))
  circle <- simulate_ggm(50, ggm_design("circle", 30), seed = 1)
  on_both_paths(function(kernels) {
    for (fit in list(quick_fit(twins, iter = 500), quick_fit(circle, scale = FALSE, iter = 500))) {
      expect_gt(convergence(fit)$drift, 0)
      expect_lt(convergence(fit)$drift, 1e-8)
      inverses <- lapply(omega_list(fit), solve)
      expect_equal(unname(covariance_matrix(fit)), Reduce(`+`, inverses) / 1000, tolerance = 1e-8)
    }
  })
})

test_that("the vector kernels are chosen where the processor has them", {
  skip_if_not(R.version$arch == "x86_64" && file.exists("/proc/cpuinfo"))
  flags <- strsplit(grep("^flags", readLines("/proc/cpuinfo"), value = TRUE)[1], " ")[[1]]
  expected <- if (all(c("avx2", "fma") %in% flags)) "avx2" else "portable"
  chosen <- function() quick_fit(toy_data())$kernels
  expect_identical(chosen(), if ("avx512f" %in% flags) "avx512" else expected)
  expect_identical(withr::with_options(list(shrinkgraph.kernels = "avx2"), chosen()), expected)
})
