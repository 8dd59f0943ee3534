# The model of a backtest, and its fit to each window.

# A list of the user's `arguments` and the `batch` of windows that a task takes. The package's own
# models have `settings` and `cores`, and any other is kept as the `user`'s function.
#
# A window needs only a posterior mean. So unless the user has a say in the run, it is one `short`
# chain, and windows run side by side.
read_model <- function(model, ...) {
  check_model(model, ...)
  stocks <- identical(model, fit_stocks)
  caller <- c("backtest_portfolio()", "a model of returns")
  if (!stocks && !identical(model, fit_ggm)) {
    return(list(user = model, arguments = user_arguments(model, ...), batch = 1))
  }
  given <- list(...)
  market <- if (stocks) given[["market"]]
  if (stocks) given$market <- NULL
  given <- do.call(named_arguments, given, quote = TRUE)
  own <- task_arguments(given, if (stocks) stock_model() else list(), "init", caller)
  short <- !any(c("chains", "warmup", "iter", "sampler") %in% names(given))
  list(
    arguments = c(given, list(market = market)), settings = own$settings, cores = own$cores,
    stocks = stocks, short = short, batch = if (short) own$cores else 1
  )
}

# The fewer the rows for each asset, the wider the posterior, and the cheaper a sweep.
short_run <- function(x) {
  iter <- 100 * min(4, ceiling(2 * ncol(x) / nrow(x)))
  list(chains = 1, warmup = 60, iter = iter, max_draws_mb = 0)
}

# Whether a short run has found the posterior's bulk, which is all that a mean needs.
has_settled <- function(fit) {
  diagonal <- lapply(fit$diagnostics, function(x) stats::median(x[seq_len(dimension(fit))]))
  diagonal$ess >= 10 && diagonal$rhat <= 1.1
}

# For each of the `windows` (see open_window()), its `fit` and whether that `converged`. A short run
# that has not settled is replaced by a full one.
fit_windows <- function(windows, model) {
  run <- function(fits, window) attempt_on(window, "The model", run_fits(fits, model$cores))
  fits <- vector("list", length(windows))
  if (isTRUE(model$short)) {
    started <- lapply(windows, function(window) start_window(window, model, short_run(window$x)))
    fits <- run(started, windows[[1]])
  }
  Map(windows, fits, f = function(window, short) {
    if (!is.null(short) && has_settled(short)) return(list(fit = short, converged = TRUE))
    full <- if (is.null(model$user)) {
      run(list(start_window(window, model)), window)[[1]]
    } else {
      attempt_on(window, "The model", check_fit(call_model(window, model), "its result"))
    }
    list(fit = full, converged = has_converged(full))
  })
}

# fit_stocks() has no argument `seed` of its own, so it draws one from the window's.
start_window <- function(window, model, changes = list()) {
  attempt_on(window, "The model", {
    data <- window$data
    if (model$stocks) data <- long_histories(open_data(data, told = FALSE))
    changes["seed"] <- list(if (!model$stocks) window$seed)
    start_fit(subset_data(data, has_values(data$values)), change_settings(model$settings, changes))
  })
}

# A user's function gets the window's part of each argument that has rows or columns.
call_model <- function(window, model) {
  data <- window$data
  covariates <- data$covariates$table
  arguments <- model$arguments
  arguments$market <- market_matrix(data)
  arguments$covariates <- if (!is.null(arguments$covariates)) {
    if (has_market(data)) covariates[-1] else covariates
  }
  if (!is.null(arguments$zeros)) arguments$zeros <- zero_matrix(data$zeros, data$names)
  call_user_model(model$user, data, arguments, window$seed)
}

market_matrix <- function(data) {
  if (!has_market(data)) return(NULL)
  `rownames<-`(as.matrix(data$covariates$table[1]), data$row_names)
}

attempt_on <- function(window, what, code) {
  check_not_cancelled()
  tryCatch(with_seed(window$seed, code), error = function(e) {
    abort(
      "refit", what, " failed on the window that ends at ", window$end, ": ", conditionMessage(e)
    )
  })
}
