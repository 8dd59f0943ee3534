# New fits to some of a fit's rows.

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

# Folds of whole subjects where there are enough of them, and otherwise of neighbours in a series.
assign_series_folds <- function(folds, data, blocks) {
  series <- data$series
  if (length(folds) != 1 || is.null(series)) return(assign_folds(folds, data$rows, blocks))
  if (subject_count(data) >= check_count(folds, "folds", least = 2)) {
    return(assign_folds(folds, subject_count(data), blocks)[series$subject])
  }
  if (!blocks && series$lags == 0) return(assign_folds(folds, data$rows, FALSE))
  subjects <- subject_numbers(series, data$rows)
  places <- stats::ave(series$slot + 0, subjects, FUN = function(slots) rank(slots) / length(slots))
  assign_folds(folds, data$rows, TRUE)[rank(places, ties.method = "first")]
}

# The `subject` and `time` of some `rows`, which start anew wherever others are left out.
part_of_series <- function(series, rows) {
  arguments <- series_arguments(series, rows)
  if (is.null(series) || series$lags == 0) return(arguments)
  breaks <- series$depth == 0 | seq_along(series$depth) %in% series$slot[!rows]
  slots <- series$slot[rows]
  replace(arguments, "time", list(as_read(list(run = cumsum(breaks)[slots], slot = slots))))
}

# The `held` rows, with those before them that their lags need.
with_earlier_rows <- function(series, held) {
  if (is.null(series) || series$lags == 0) return(held)
  slots <- series$slot[held]
  backs <- pmin(series$depth[slots], series$lags + longest_skip)
  series$slot %in% (rep(slots, backs + 1) - sequence(backs + 1) + 1)
}

# Calls judge(fit, held) with a fit to the rows `x` outside each fold, on the user's cores or plan.
# `held` is a list of the fold's `x`, `covariates` and row numbers (`at`), the `columns` that were
# fitted, and all of `more`. A `partial` fit leaves out the columns that have too few values.
over_folds <- function(x, covariates, fold, arguments, judge, more, cores, progress,
                       partial = FALSE, series = NULL) {
  arguments[c("cores", "progress")] <- list(
    if (has_future_plan()) 1L else check_count(cores, "cores"), FALSE
  )
  seeds <- task_seeds(arguments$seed, max(fold))
  inputs <- lapply(seq_len(max(fold)), function(k) {
    arguments$seed <- seeds[k]
    list(
      x = x, covariates = covariates, held = fold == k, number = k, arguments = arguments,
      judge = judge, more = more, partial = partial, series = series
    )
  })
  map_tasks(inputs, run_fold, "Folds", progress)
}

run_fold <- function(input) {
  held <- input$held
  arguments <- input$arguments
  kept <- estimable_columns(input$covariates[!held, , drop = FALSE], arguments$center)
  covariates <- function(rows) if (length(kept) > 0) input$covariates[rows, kept, drop = FALSE]
  x <- input$x[!held, , drop = FALSE]
  columns <- rep(TRUE, ncol(x))
  if (input$partial) columns <- can_be_fitted(x, covariates(!held), arguments$center)
  arguments$covariates <- if (length(kept) > 0) as_read(c(as.data.frame(covariates(!held))))
  if (sum(columns) < 2) columns[] <- TRUE
  if (!all(columns) && !is.null(arguments$zeros)) {
    arguments$zeros <- zero_matrix(arguments$zeros, colnames(x))[columns, columns]
  }
  arguments[c("subject", "time")] <- part_of_series(input$series, !held)
  shown <- with_earlier_rows(input$series, held)
  fold <- c(part_of_series(input$series, shown), list(
    x = input$x[shown, , drop = FALSE], covariates = covariates(shown), at = which(held),
    scored = held[shown], columns = columns
  ))
  # An ordinal column's categories are their own numbers here.
  categories <- vector("list", ncol(x))
  for (j in arguments$ordinal) categories[[j]] <- seq_len(max(input$x[, j], na.rm = TRUE))
  rows <- checked_rows(x[, columns, drop = FALSE], categories[columns])
  # The whole fit has said all there is to say about the data.
  silently <- function(code) suppressMessages(suppressWarnings(code))
  withCallingHandlers(
    silently(input$judge(fit_quietly(rows, arguments), c(fold, input$more))),
    shrinkgraph_error = function(e) {
      abort(
        "refit", "Without fold ", input$number, ": ", conditionMessage(e), " More `folds` may help."
      )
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
  varies <- which(!constant_columns(covariates))
  decomposed <- qr(scale(covariates[, varies, drop = FALSE], center), tol = 1e-6)
  varies[sort(decomposed$pivot[seq_len(decomposed$rank)])]
}
