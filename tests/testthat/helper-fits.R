# Short runs do not converge, and most tests are about something else.
unchecked <- function(code) {
  suppressMessages(
    suppressWarnings(
      code, classes = c("shrinkgraph_convergence_warning", "shrinkgraph_rate_warning")
    ),
    classes = "shrinkgraph_draws_message"
  )
}

quick_fit <- function(x, ..., chains = 2, warmup = 50, iter = 100, seed = 1) {
  unchecked(fit_ggm(x, ..., chains = chains, warmup = warmup, iter = iter, seed = seed))
}

# What fit_ggm() reads, and the fit that it starts.
read_only <- function(x, ...) {
  given <- fit_arguments(list(...), list(seed = 1))
  read_data(x, given, check_settings(given))
}

started_fit <- function(x, ...) {
  given <- fit_arguments(list(...))
  start_fit(read_only(x, ...), check_settings(given), given$init)
}

toy_data <- function(n = 40, p = 5, seed = 1, ...) {
  x <- simulate_ggm(n, ggm_design("ar1", p), seed = seed, ...)
  colnames(x) <- paste0("x", seq_len(p))
  x
}

with_gaps <- function(x) replace(x, cbind(c(1:6, 9, 9), c(rep(2, 6), 1, 4)), NA)

all_priors <- list(
  prior_adaptive_lasso(), prior_lasso(), prior_horseshoe(), prior_spike_slab(), prior_ridge(),
  prior_adaptive_ridge(), prior_elastic_net(), prior_adaptive_elastic_net(), prior_auto(),
  prior_mixture(), prior_informed()
)

expect_sound <- function(fit) {
  for (m in list(precision_matrix(fit), covariance_matrix(fit))) {
    testthat::expect_gt(min(eigen(cov2cor(m), symmetric = TRUE, only.values = TRUE)$values), 0)
  }
  testthat::expect_false(anyNA(edge_table(fit)))
}

# The stored draws as a list of matrices.
omega_list <- function(fit) {
  p <- ncol(coef(fit))
  draws <- posterior_draws(fit)
  apply(matrix(draws, ncol = dim(draws)[3]), 1, simplify = FALSE, function(values) {
    omega <- matrix(0, p, p)
    omega[upper.tri(omega, diag = TRUE)] <- values[seq_len(p * (p + 1) / 2)]
    omega + t(omega) - diag(diag(omega))
  })
}

# Workers load the package from a library, which a development session's copy is not in.
skip_unless_installed_copy <- function() {
  testthat::skip_if_not(dir.exists(file.path(find.package("shrinkgraph"), "Meta")))
}

local_multisession <- function(frame = parent.frame()) {
  testthat::skip_if_not_installed("future")
  skip_unless_installed_copy()
  # A machine with one core would warn of two workers.
  withr::local_options(parallelly.maxWorkers.localhost = c(Inf, Inf), .local_envir = frame)
  previous <- future::plan(future::multisession, workers = 2)
  withr::defer(future::plan(previous), frame)
}

# The `value` of some code, which is NULL after an error, and the classes of all that it `said`.
outcome_of <- function(code) {
  said <- character()
  note <- function(condition) {
    said <<- c(said, class(condition)[1])
    tryInvokeRestart(if (inherits(condition, "warning")) "muffleWarning" else "muffleMessage")
  }
  value <- tryCatch(
    withCallingHandlers(
      code, shrinkgraph_warning = note, shrinkgraph_message = note, shrinkgraph_error = note
    ),
    shrinkgraph_error = function(e) NULL
  )
  list(value = value, said = said, alarmed = any(grepl("(warning|error)$", said)))
}
