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
  places <- stats::ave(series$slot, subjects, FUN = function(slots) rank(slots) / length(slots))
  assign_folds(folds, data$rows, TRUE)[rank(places, ties.method = "first")]
}

# The `held` rows, with those before them that their lags need.
with_earlier_rows <- function(series, held) {
  if (is.null(series) || series$lags == 0) return(held)
  slots <- series$slot[held]
  backs <- pmin(series$depth[slots], series$lags + longest_skip)
  series$slot %in% (rep(slots, backs + 1) - sequence(backs + 1) + 1)
}

# Calls judge(fit, part, shared) with a fit to the rows outside each fold, on the user's cores or
# plan. `part` has flags for the rows that are `held` and the `columns` that were fitted, and
# `shared` has the `data` and all of `more`. A `partial` fit leaves out the columns that have too
# few values.
over_folds <- function(data, settings, fold, judge, cores, progress, partial = FALSE, more = NULL) {
  shared <- c(more, list(
    data = with_numeric_covariates(data), settings = settings, fold = fold, judge = judge,
    seeds = task_seeds(settings$seed, max(fold)), partial = partial,
    cores = if (has_future_plan()) 1L else check_cores(cores)
  ))
  map_tasks(seq_len(max(fold)), run_fold, shared, "Folds", progress)
}

run_fold <- function(number, shared) {
  settings <- replace(shared$settings, "seed", shared$seeds[number])
  part <- list(held = shared$fold == number, columns = TRUE)
  data <- without_spare_covariates(subset_data(shared$data, !part$held), settings$center)
  if (shared$partial) {
    part$columns <- fittable_columns(data, settings$center)
    data <- subset_data(data, has_values(data$values[, part$columns, drop = FALSE]), part$columns)
  }
  withCallingHandlers(
    shared$judge(run_fit(start_fit(data, settings), shared$cores), part, shared),
    shrinkgraph_error = function(e) {
      abort("refit", "Without fold ", number, ": ", conditionMessage(e), " More `folds` may help.")
    }
  )
}

# All of them if that leaves fewer than two, so that the fit says what is wrong.
fittable_columns <- function(data, center) {
  design <- matrix(1, data$rows, if (center) 1 else 0)
  if (!is.null(data$covariates)) design <- cbind(design, scale(data$covariates$table, center))
  fittable <- apply(data$values, 2, function(values) {
    seen <- !is.na(values)
    sum(seen) >= max(ncol(design) + 2, fewest_rows, min(10, data$rows / 2)) &&
      !is_constant(values) && qr(design[seen, , drop = FALSE], tol = 1e-6)$rank == ncol(design)
  })
  if (sum(fittable) < 2) TRUE else fittable
}
