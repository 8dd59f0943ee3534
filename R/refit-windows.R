# Fits to rolling windows of a series' rows. A "roll" is what all its windows share:
#   data, order       the whole series, and its rows from the oldest
#   window, ends      the rows in a window, and the places in that order at which they end
#   given             the arguments of fit_ggm() with their `settings`; or the `user`'s model with
#   its
#                     `arguments`
#   measure           a function from a fit, the roll and some draws' numbers to a list of the
#                     `draws` of one statistic, by which the chains are judged, and of `tables`
#   stocks            whether the model is fit_stocks()
#   level             of the intervals

# What any roll has. `given` is from task_arguments().
new_roll <- function(data, given, window, step, level) {
  least <- given$settings$lags + fewest_rows
  window <- check_count(window, "window", least = least)
  if (window > data$rows) refuse("window", paste("at most the", data$rows, "rows of `x`"), window)
  check_data_exclusions(data, given$settings)
  given$settings$prior <- read_prior(given$settings$prior, data)
  given$init <- read_init(given$init, data)
  times <- data$series$slot %||% label_times(data$row_names) %||% seq_len(data$rows)
  list(
    data = data, order = order(times), window = window,
    ends = rev(seq(data$rows, window, by = -check_count(step, "step"))),
    given = given[c("settings", "init", "cores", "seed", "progress")],
    level = check_fraction(level, "level")
  )
}

# Each of the measure's tables, with the rows of all windows under one another and their `end`.
# `functions` are the user's that the roll holds.
run_roll <- function(roll, functions = list()) {
  given <- roll$given
  # On a plan the data travel with each task, so those are few.
  count <- length(roll$ends)
  size <- if (has_future_plan()) ceiling(count / min(1000, 10 * future::nbrOfWorkers())) else 1
  found <- once_each(map_windows(
    roll$ends, given$seed, size, roll_windows, roll, "Windows", given$progress, functions
  ))
  labels <- window_labels(roll)
  report_windows(found, labels)
  fitted <- which(vapply(found, function(window) is.null(window$failure), TRUE))
  lapply(stats::setNames(nm = names(found[[fitted[1]]]$tables)), function(part) {
    tables <- lapply(found[fitted], function(window) window$tables[[part]])
    columns <- do.call(Map, c(list(c), tables))
    list2DF(c(list(end = rep(labels[fitted], vapply(tables, nrow, 1L))), columns))
  })
}

roll_windows <- function(windows, roll) {
  lapply(windows, function(window) {
    check_not_cancelled()
    rows <- roll$order[window$end - roll$window + seq_len(roll$window)]
    values <- roll$data$values[rows, , drop = FALSE]
    moving <- colSums(!is.na(values)) >= fewest_rows
    moving[moving] <- !constant_columns(values[, moving, drop = FALSE])
    if (sum(moving) < 2) return(list(failure = "Fewer than 2 series move in it."))
    fit <- tryCatch(
      with_seed(window$seed, fit_window(subset_data(roll$data, rows, moving), window$seed, roll)),
      shrinkgraph_error = identity
    )
    if (inherits(fit, "error")) return(list(failure = conditionMessage(fit)))
    fitted <- if (roll$stocks) fit$data$names else roll$data$names[moving]
    c(measure_window(fit, roll), list(paused = setdiff(roll$data$names, fitted)))
  })
}

fit_window <- function(data, seed, roll) {
  if (!is.null(roll$user)) {
    return(check_fit(call_user_model(roll$user, data, roll$arguments, seed), "its result"))
  }
  settings <- replace(roll$given$settings, "seed", seed)
  if (roll$stocks) data <- long_histories(data)
  if (!roll$stocks) data <- without_spare_covariates(data, settings$center)
  init <- roll$given$init
  kept <- match(data$names, roll$data$names)
  if (length(kept) < NROW(init)) init <- init[kept, kept]
  run_fit(start_fit(data, settings, init), roll$given$cores)
}

# From about 200 draws. Chains that have not `settled` on the statistic go on for 2,000 sweeps.
measure_window <- function(fit, roll) {
  measure <- function(fit) {
    check_interval(fit, roll$level)
    halves <- 2 * length(fit$chains)
    wanted <- max(200, ceiling(10 / (1 - roll$level)))
    count <- halves * min(ceiling(wanted / halves), draw_count(fit) %/% halves)
    found <- roll$measure(fit, roll, spread_draws(fit, count))
    explosive <- lag_count(fit$data) > 0 && explosive_share(fit) > largest_explosive_share
    settled <- core_split_rhat(cbind(found$draws), halves)$rhat <= 1.1
    list(tables = found$tables, settled = settled, explosive = explosive)
  }
  found <- measure(fit)
  if (found$settled || fit$settings$auto) return(found)
  measure(run_fit(lengthen(fit, fit$settings$iter + 2000L), roll$given$cores))
}

# The last date of each window, or else its last time or row.
window_labels <- function(roll) {
  data <- roll$data
  rows <- roll$order[roll$ends]
  time <- data$series$time
  if (length(time) > 1) return(rows)
  if (length(time) == 1 && is.numeric(time[[1]])) return(time[[1]][rows])
  labels <- label_times(data$row_names)[rows] %||% time[[1]][rows]
  if (is.null(labels)) return(rows)
  if (all(as.numeric(labels) %% day_seconds == 0)) as.Date(labels) else labels
}

report_windows <- function(found, labels) {
  part <- function(name) unlist(lapply(found, `[[`, name))
  windows <- counted(length(found), "window")
  failed <- which(lengths(lapply(found, `[[`, "failure")) > 0)
  cause <- paste0("the window that ends at ", format(labels[failed[1]]), ": ", part("failure")[1])
  if (length(failed) == length(found)) abort("refit", "No window could be fitted. In ", cause)
  if (length(failed) > 0) {
    lost <- paste(length(failed), "of", windows)
    warn("window", lost, " could not be fitted, and are left out. In ", cause)
  }
  paused <- table(part("paused"))
  if (length(paused) > 0) {
    warn(
      "window", "Left out of some of the ", windows, ", for too few values or none that differ: ",
      enumerate(paste0(quoted(names(paused)), " (", paused, ")")), ". Those windows have fewer ",
      "series, which moves their totals."
    )
  }
  warn_of_unconverged_fits(part("settled"))
  if (!any(part("explosive"))) return(invisible())
  warn(
    "stationarity", "In ", sum(part("explosive")), " of ", windows, ", over ",
    percent(largest_explosive_share), " of the draws are not stationary. Use a longer `window`."
  )
}

# A user's function calls exported ones. The caller speaks for all windows of convergence and of
# closed days, and needs neither many stored draws nor the matrix's overall scale.
call_user_model <- function(model, data, arguments, seed) {
  if ("seed" %in% names(formals(model))) arguments$seed <- seed
  warnings <- c("convergence", "scale", "rate", "position")
  suppressMessages(
    suppressWarnings(
      do.call(function(...) model(data_matrix(data), ...), arguments),
      classes = paste0("shrinkgraph_", warnings, "_warning")
    ),
    classes = paste0("shrinkgraph_", c("draws", "closed", "stale"), "_message")
  )
}

# The arguments that a user's `model` gets: its caller's, and those that keep it quiet.
user_arguments <- function(model, ...) {
  quiet <- Filter(length, list(progress = FALSE, cores = if (has_future_plan()) 1L))
  utils::modifyList(quiet[names(quiet) %in% names(formals(model))], list(...))
}

check_model <- function(model, ...) {
  if (!is.function(model)) refuse("model", "a function, such as fit_stocks", model)
  if (!identical(model, fit_ggm) && !all(nzchar(dot_names(...)))) {
    abort("argument", "Name the arguments that are to go to `model`.")
  }
}
