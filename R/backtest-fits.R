# The model of a backtest, and its fit to each window.

# The package's own models take the arguments of fit_ggm().
is_own_model <- function(model) identical(environment(model), topenv())

# They need not read each window afresh, unless it has categories to find.
takes_checked_rows <- function(model, arguments) is_own_model(model) && is.null(arguments$ordinal)

# The arguments for `model`, by name. Workers get one thread each, unless `cores` says otherwise.
model_arguments <- function(model, ...) {
  if (!is.function(model)) refuse("model", "a function, such as fit_stocks", model)
  given <- list(...)
  if (!is_own_model(model) || "market" %in% names(formals(model))) {
    if (!all(nzchar(dot_names(...)))) {
      abort("argument", "Name the arguments that are to go to `model`.")
    }
  }
  if (is_own_model(model)) {
    # Unnamed arguments of fit_ggm() are matched by their places.
    passed <- !dot_names(...) %in% setdiff(names(formals(model)), names(formals(fit_ggm)))
    do.call(task_fit_arguments, c("init", given[passed]))
    call <- match.call(model, as.call(c(list(model, NULL), given)))
    given <- as.list(call)[-(1:2)]
  }
  own <- list(progress = FALSE, cores = if (has_future_plan()) 1L)
  takes <- is_own_model(model) | names(own) %in% names(formals(model))
  utils::modifyList(Filter(length, own[takes]), given)
}

# A window needs only a posterior mean. So unless the user has a say in the run, it is one short
# chain, and windows run side by side.
runs_short <- function(model, arguments) {
  is_own_model(model) && !any(c("chains", "warmup", "iter", "sampler") %in% names(arguments))
}

# The fewer the rows for each asset, the wider the posterior, and the cheaper a sweep.
short_run <- function(x) {
  list(chains = 1L, warmup = 60L, iter = 100L * min(4, ceiling(2 * ncol(x) / nrow(x))))
}

# Whether a short run has found the posterior's bulk, which is all that a mean needs.
has_settled <- function(fit) {
  diagonal <- lapply(fit$diagnostics, function(x) stats::median(x[seq_len(dimension(fit))]))
  diagonal$ess >= 10 && diagonal$rhat <= 1.1
}

# For each of the `windows` (see open_window()), its `fit` and whether that `converged`. A short run
# that has not settled is replaced by a full one.
fit_windows <- function(windows, model, cores) {
  fit <- function(window, ...) {
    arguments <- utils::modifyList(window$arguments, c(list(), ...))
    x <- if (takes_checked_rows(model, arguments)) checked_rows(window$rows) else window$rows
    attempt_on(window, "The model", check_fit(
      fit_quietly(x, arguments, model), "its result", finished = ...length() == 0
    ))
  }
  fits <- vector("list", length(windows))
  if (runs_short(model, windows[[1]]$arguments)) {
    started <- lapply(windows, function(window) {
      fit(window, short_run(window$x), list(max_draws_mb = 0, cores = no_cores))
    })
    fits <- attempt_on(windows[[1]], "The model", run_together(started, cores))
  }
  Map(windows, fits, f = function(window, short) {
    if (!is.null(short) && has_settled(short)) return(list(fit = short, converged = TRUE))
    full <- fit(window)
    list(fit = full, converged = has_converged(full))
  })
}

attempt_on <- function(window, what, code) {
  check_not_cancelled()
  tryCatch(with_seed(window$seed, code), error = function(e) {
    abort(
      "refit", what, " failed on the window that ends at ", window$end, ": ", conditionMessage(e)
    )
  })
}
