#' @rdname connectedness
#' @param x For `rolling_connectedness()`, a table of one series, as for [fit_ggm()]. For the
#'   methods, a result.
#' @param window Whole number of rows in each fit.
#' @param step Whole number of rows from one window to the next.
#' @param ... For `rolling_connectedness()`, named arguments of [fit_ggm()], such as `lags`, `time`,
#'   `seed`, `cores` and `progress`. Otherwise unused.
#' @export
rolling_connectedness <- function(x, window, step = 1, ..., horizon = 10, level = 0.9) {
  check_known_arguments(dot_names(...), names(fit_arguments()))
  given <- list(prior = prior_auto(), lags = 1, chains = 2, warmup = 100, iter = 200)
  given[dot_names(...)] <- list(...)
  own <- c("seed", "progress")
  arguments <- do.call(task_fit_arguments, c("subject", given[!names(given) %in% own]))
  check_count(arguments$lags, "lags")
  data <- prepare_data(
    x, check_settings(arguments), arguments$covariates, arguments$ordinal, NULL, arguments$time
  )
  window <- check_count(window, "window", least = arguments$lags + fewest_rows)
  if (window > data$rows) refuse("window", paste("at most the", data$rows, "rows of `x`"), window)
  ends <- rev(seq(data$rows, window, by = -check_count(step, "step")))
  shared <- list(
    data = data, window = window, arguments = arguments, level = check_fraction(level, "level"),
    horizon = check_count(horizon, "horizon")
  )
  # On a plan the data travel with each task, so those are few.
  size <- if (has_future_plan()) ceiling(length(ends) / 10 / future::nbrOfWorkers()) else 1
  windows <- Map(list, end = ends, seed = task_seeds(given$seed, length(ends)))
  batches <- unname(split(windows, (seq_along(ends) - 1) %/% size))
  inputs <- lapply(batches, function(batch) list(windows = batch, shared = shared))
  progress <- if (is.null(given$progress)) interactive() else given$progress
  found <- as.data.frame(do.call(rbind, map_tasks(inputs, roll_windows, "Windows", progress)))
  warn_of_unconverged_fits(found$settled == 1)
  warn_of_explosive_windows(found$explosive)
  structure(
    data.frame(end = window_labels(data, ends), found[c("total", "lower", "upper")]),
    level = shared$level, class = c("ggm_rolling_connectedness", "data.frame")
  )
}

# A matrix with a row for each window.
roll_windows <- function(input) {
  t(vapply(input$windows, FUN.VALUE = numeric(5), function(window) {
    check_not_cancelled()
    tryCatch(roll_window(window, input$shared), shrinkgraph_error = function(e) {
      label <- format(window_labels(input$shared$data, window$end))
      abort("refit", "In the window that ends at ", label, ": ", conditionMessage(e))
    })
  }))
}

roll_window <- function(window, shared) {
  data <- shared$data
  rows <- order(data$series$slot)[window$end - shared$window + seq_len(shared$window)]
  arguments <- shared$arguments
  arguments[c("seed", "cores")] <- list(window$seed, no_cores)
  arguments[c("subject", "time")] <- series_arguments(data$series, rows)
  kept <- estimable_columns(data$covariates$values[rows, , drop = FALSE], arguments$center)
  arguments["covariates"] <- list(if (length(kept) > 0) {
    as_read(c(as.data.frame(data$covariates$values[rows, kept, drop = FALSE])))
  })
  x <- structure(data$values[rows, , drop = FALSE], dimnames = list(NULL, data$names))
  fit <- suppressMessages(fit_quietly(checked_rows(x), arguments))
  cores <- check_count(shared$arguments$cores, "cores")
  fit <- run_together(list(fit), cores)[[1]]
  totals <- total_draws(fit, shared)
  if (split_rhat(totals) > 1.1) {
    longer <- lengthen(replace(fit, "diagnostics", NULL), fit$settings$iter + 2000L)
    fit <- run_together(list(longer), cores)[[1]]
    totals <- total_draws(fit, shared)
  }
  total <- unlist(summarise_total(totals, shared$level))
  c(
    total = total[[1]], total[-1], settled = split_rhat(totals) <= 1.1,
    explosive = explosive_share(fit) > largest_explosive_share
  )
}

# The total connectedness in about 200 draws, with a column for each half of each chain.
total_draws <- function(fit, shared) {
  check_interval(fit, shared$level)
  halves <- 2 * length(fit$chains)
  wanted <- max(200, ceiling(10 / (1 - shared$level)))
  numbers <- spread_draws(fit, halves * min(ceiling(wanted / halves), draw_count(fit) %/% halves))
  matrix(rowMeans(spillover_draws(fit, shared$horizon, numbers)$from), ncol = halves)
}

split_rhat <- function(draws) {
  within <- mean(apply(draws, 2, stats::var))
  sqrt(1 - 1 / nrow(draws) + stats::var(colMeans(draws)) / within)
}

# The last date of each window, or else its last time or row.
window_labels <- function(data, ends) {
  rows <- order(data$series$slot)[ends]
  time <- data$series$time
  if (length(time) > 1) return(rows)
  labels <- time[[1]][rows]
  if (is.numeric(labels)) return(labels)
  local <- label_times(data$row_names[rows])
  if (!is.null(local)) labels <- local
  if (all(as.numeric(labels) %% day_seconds == 0)) as.Date(labels) else labels
}

warn_of_explosive_windows <- function(explosive) {
  if (!any(explosive == 1)) return(invisible())
  warn(
    "stationarity", "In ", sum(explosive), " of ", counted(length(explosive), "window"), ", over ",
    percent(largest_explosive_share), " of the draws are not stationary. Use a longer `window`."
  )
}
