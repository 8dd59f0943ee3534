#' @rdname connectedness
#' @param x For `rolling_connectedness()`, a table of one series, as for [fit_ggm()]. For the
#'   methods, a result.
#' @param window Whole number of rows in each fit.
#' @param step Whole number of rows from one window to the next.
#' @param ... For `rolling_connectedness()`, named arguments of [fit_ggm()], such as `lags`, `time`,
#'   `seed`, `cores` and `progress`. Otherwise unused.
#' @export
rolling_connectedness <- function(x, window, step = 1, ..., horizon = 10, level = 0.9) {
  check_known_arguments(dot_names(...), fit_argument_names())
  own <- list(prior = prior_auto(), lags = 1, chains = 2, warmup = 100, iter = 200)
  given <- task_arguments(list(...), own, reserved = "subject")
  lags <- check_count(given$lags, "lags")
  data <- with_numeric_covariates(read_data(x, given, given$settings))
  check_data_exclusions(data, given$settings)
  window <- check_count(window, "window", least = lags + fewest_rows)
  if (window > data$rows) refuse("window", paste("at most the", data$rows, "rows of `x`"), window)
  ends <- rev(seq(data$rows, window, by = -check_count(step, "step")))
  shared <- c(given[c("settings", "cores")], list(
    data = data, init = read_init(given$init, data), window = window,
    level = check_fraction(level, "level"),
    horizon = check_count(horizon, "horizon", most = size_limits$lagged_horizon)
  ))
  # On a plan the data travel with each task, so those are few.
  tasks <- if (has_future_plan()) min(1000, 10 * future::nbrOfWorkers()) else length(ends)
  size <- ceiling(length(ends) / tasks)
  found <- map_windows(ends, given$seed, size, roll_windows, shared, "Windows", given$progress)
  found <- as.data.frame(do.call(rbind, found))
  warn_of_unconverged_fits(found$settled == 1)
  warn_of_explosive_windows(found$explosive)
  structure(
    data.frame(end = window_labels(data, ends), total = found$estimate, found[c("lower", "upper")]),
    level = shared$level, class = c("ggm_rolling_connectedness", "data.frame")
  )
}

roll_windows <- function(windows, shared) {
  lapply(windows, function(window) {
    check_not_cancelled()
    tryCatch(roll_window(window, shared), shrinkgraph_error = function(e) {
      label <- format(window_labels(shared$data, window$end))
      abort("refit", "In the window that ends at ", label, ": ", conditionMessage(e))
    })
  })
}

roll_window <- function(window, shared) {
  rows <- order(shared$data$series$slot)[window$end - shared$window + seq_len(shared$window)]
  settings <- replace(shared$settings, "seed", window$seed)
  data <- without_spare_covariates(subset_data(shared$data, rows), settings$center)
  fit <- run_fit(start_fit(data, settings, shared$init), shared$cores)
  total <- window_total(fit, shared)
  if (!total$settled) {
    fit <- run_fit(lengthen(fit, fit$settings$iter + 2000L), shared$cores)
    total <- window_total(fit, shared)
  }
  c(unlist(total), explosive = explosive_share(fit) > largest_explosive_share)
}

# The total connectedness from about 200 draws, and whether the chains have `settled` on it.
window_total <- function(fit, shared) {
  check_interval(fit, shared$level)
  halves <- 2 * length(fit$chains)
  wanted <- max(200, ceiling(10 / (1 - shared$level)))
  numbers <- spread_draws(fit, halves * min(ceiling(wanted / halves), draw_count(fit) %/% halves))
  totals <- rowMeans(spillover_draws(fit, shared$horizon, numbers)$from)
  settled <- core_split_rhat(cbind(totals), halves)$rhat <= 1.1
  c(summarise_total(totals, shared$level), settled = settled)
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
