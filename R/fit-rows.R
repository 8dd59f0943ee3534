# The rows behind a fit, and new fits to some of them.

# The fit with its rows. One that was saved in format 1, or made from a covariance matrix, has to be
# given them as `x`.
with_rows <- function(fit, x, caller) {
  if (!is.null(fit$data$values)) {
    if (!is.null(x)) abort("The fit has its own rows, so `x` is not needed.")
    return(fit)
  }
  if (is.null(x)) {
    abort(
      caller, " needs the rows, and this fit has none: it came from fit_ggm_cov(), or was saved ",
      "by version 0.1.0. Pass the same rows as `x`."
    )
  }
  x <- new_rows(fit, x, "x")
  given <- suppressWarnings(prepare_data(x, fit$settings))
  correlations <- function(data) stats::cov2cor(unpack(data$scatter, data$names))
  same <- given$rows == fit$data$rows && !is.null(given$scatter) &&
    max(abs(correlations(given) - correlations(fit$data))) < 1e-6
  if (!same) abort("`x` does not hold the rows that were fitted: their correlations differ.")
  fit$data[c("values", "row_names")] <- given[c("values", "row_names")]
  fit
}

# The values with their names. Ordinal columns hold category numbers.
fitted_rows <- function(fit) {
  structure(fit$data$values, dimnames = list(fit$data$row_names, fit$data$names))
}

# The arguments of fit_ggm() that would give the fit's settings again.
refit_arguments <- function(fit) {
  arguments <- fit$settings[setdiff(names(fit$settings), "auto")]
  if (fit$settings$auto) arguments$iter <- "auto"
  if (!is.null(fit$data$zeros)) arguments$zeros <- do.call(cbind, pair_members(fit$data$zeros))
  if (any(is_ordinal(fit$data))) arguments$ordinal <- which(is_ordinal(fit$data))
  arguments
}

# The number of each row's fold. `folds` is their count, or a label for each row.
assign_folds <- function(folds, rows, blocks) {
  if (length(folds) == 1) {
    if (check_count(folds, "folds", least = 2) > rows) {
      refuse("folds", paste("at most the", rows, "rows"), folds)
    }
    in_blocks <- as.integer(ceiling(seq_len(rows) * folds / rows))
    return(if (blocks) in_blocks else with_seed(1, sample(in_blocks)))
  }
  if (!is.atomic(folds) || length(folds) != rows || anyNA(folds) || length(unique(folds)) < 2) {
    refuse("folds", paste("a count, or a label for each of the", rows, "rows"), folds)
  }
  match(folds, unique(folds))
}

# Calls judge(fit, held) with a fit to the rows `x` outside each fold, on the user's cores or plan.
# `held` is a list of the fold's `x`, `covariates` and `rows`, and all of `more`.
over_folds <- function(x, covariates, fold, arguments, judge, more, cores, progress) {
  arguments[c("cores", "progress")] <- list(
    if (has_future_plan()) 1L else check_count(cores, "cores"), FALSE
  )
  seeds <- task_seeds(arguments$seed, max(fold))
  inputs <- lapply(seq_len(max(fold)), function(k) {
    arguments$seed <- seeds[k]
    list(
      x = x, covariates = covariates, held = fold == k, number = k, arguments = arguments,
      judge = judge, more = more
    )
  })
  map_tasks(inputs, run_fold, "Folds", progress)
}

run_fold <- function(input) {
  held <- input$held
  arguments <- input$arguments
  # A level of a factor may occur only in the held rows.
  varies <- if (!is.null(input$covariates)) {
    !apply(input$covariates[!held, , drop = FALSE], 2, is_constant)
  }
  covariates <- function(rows) if (any(varies)) input$covariates[rows, varies, drop = FALSE]
  arguments$covariates <- covariates(!held)
  # The whole fit has said all there is to say about the data.
  silently <- function(code) suppressMessages(suppressWarnings(code))
  withCallingHandlers(
    silently(input$judge(
      fit_quietly(input$x[!held, , drop = FALSE], arguments),
      c(
        list(x = input$x[held, , drop = FALSE], covariates = covariates(held), rows = which(held)),
        input$more
      )
    )),
    shrinkgraph_error = function(e) {
      abort("Without fold ", input$number, ": ", conditionMessage(e), " More `folds` may help.")
    }
  )
}
