# The rows behind a fit, and new fits to some of them.

# The fit with its rows. One that was saved in format 1, or made from a covariance matrix, has to be
# given them as `x`.
with_rows <- function(fit, x, caller) {
  if (!is.null(fit$data$values)) {
    if (!is.null(x)) abort("The fit has its own rows, so `x` is not needed.")
    return(fit)
  }
  if (is.null(x)) require_rows(fit, caller, "Pass the same rows as `x`.")
  x <- new_rows(fit, x, "x")
  given <- suppressWarnings(prepare_data(x, fit$settings))
  correlations <- function(data) stats::cov2cor(unpack(data$scatter, data$names))
  same <- given$rows == fit$data$rows && !is.null(given$scatter) &&
    max(abs(correlations(given) - correlations(fit$data))) < 1e-6
  if (!same) abort("`x` does not hold the rows that were fitted: their correlations differ.")
  fit$data[c("values", "row_names")] <- given[c("values", "row_names")]
  fit
}

require_rows <- function(fit, caller, remedy = "Fit again from the rows.") {
  if (!is.null(fit$data$values)) return(invisible())
  abort(
    caller, " needs the rows, and this fit has none: it came from fit_ggm_cov(), or was saved ",
    "by version 0.1.0. ", remedy
  )
}

# The values with their names. Ordinal columns hold category numbers.
fitted_rows <- function(fit) {
  structure(fit$data$values, dimnames = list(fit$data$row_names, fit$data$names))
}

# The arguments of fit_ggm() that would give the fit's settings again.
refit_arguments <- function(fit) {
  arguments <- fit$settings[setdiff(names(fit$settings), c("auto", "refreshed"))]
  if (fit$settings$refreshed) arguments$half_life <- "auto"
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
# `held` is a list of the fold's `x`, `covariates` and row numbers (`at`), the `columns` that were
# fitted, and all of `more`. A `partial` fit leaves out the columns that have too few values.
over_folds <- function(x, covariates, fold, arguments, judge, more, cores, progress,
                       partial = FALSE) {
  arguments[c("cores", "progress")] <- list(
    if (has_future_plan()) 1L else check_count(cores, "cores"), FALSE
  )
  seeds <- task_seeds(arguments$seed, max(fold))
  inputs <- lapply(seq_len(max(fold)), function(k) {
    arguments$seed <- seeds[k]
    list(
      x = x, covariates = covariates, held = fold == k, number = k, arguments = arguments,
      judge = judge, more = more, partial = partial
    )
  })
  map_tasks(inputs, run_fold, "Folds", progress)
}

run_fold <- function(input) {
  held <- input$held
  arguments <- input$arguments
  kept <- estimable_columns(input$covariates[!held, , drop = FALSE], arguments$center)
  covariates <- function(rows) if (length(kept) > 0) input$covariates[rows, kept, drop = FALSE]
  arguments$covariates <- covariates(!held)
  x <- input$x[!held, , drop = FALSE]
  columns <- !input$partial | can_be_fitted(x, arguments$covariates, arguments$center)
  if (sum(columns) < 2) columns[] <- TRUE
  if (!all(columns) && !is.null(arguments$zeros)) {
    arguments$zeros <- zero_matrix(arguments$zeros, colnames(x))[columns, columns]
  }
  fold <- list(
    x = input$x[held, , drop = FALSE], covariates = covariates(held), at = which(held),
    columns = columns
  )
  # The whole fit has said all there is to say about the data.
  silently <- function(code) suppressMessages(suppressWarnings(code))
  withCallingHandlers(
    silently(input$judge(fit_quietly(x[, columns, drop = FALSE], arguments), c(fold, input$more))),
    shrinkgraph_error = function(e) {
      abort("Without fold ", input$number, ": ", conditionMessage(e), " More `folds` may help.")
    }
  )
}

can_be_fitted <- function(x, covariates, center) {
  design <- cbind(matrix(1, nrow(x), center), if (!is.null(covariates)) scale(covariates, center))
  apply(x, 2, function(values) {
    seen <- !is.na(values)
    sum(seen) >= max(ncol(design) + 2, fewest_rows, min(10, nrow(x) / 2)) &&
      !is_constant(values) && qr(design[seen, , drop = FALSE], tol = 1e-6)$rank == ncol(design)
  })
}

# Any level of a factor, the first too, may occur only in the held rows.
estimable_columns <- function(covariates, center) {
  if (is.null(covariates)) return(NULL)
  varies <- which(!apply(covariates, 2, is_constant))
  decomposed <- qr(scale(covariates[, varies, drop = FALSE], center), tol = 1e-6)
  varies[sort(decomposed$pivot[seq_len(decomposed$rank)])]
}

# The returns `x` and their `covariates`, without closed days and stale stretches.
open_rows <- function(x, covariates) {
  found <- drop_idle(x)
  if (!is.null(covariates) && !all(found$open)) {
    columns <- lapply(covariate_columns(covariates, nrow(x), rownames(x)), `[`, found$open)
    covariates <- structure(list2DF(columns), market = attr(covariates, "market"))
  }
  list(x = found$x, covariates = covariates)
}
