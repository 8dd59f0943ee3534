# From a table that has been read to the series of its rows (see data-series.R).

# The `subject` and `time` of the rows of a table that has been read, or NULL if none matters. The
# columns of either may be `known` already.
read_series <- function(table, subject, time, lags, known = list()) {
  ids <- if (is.null(subject)) known$subject else read_ids(table, subject, "subject")
  subjects <- if (is.null(ids)) rep(1L, table$rows) else as.integer(ids[[1]])
  times <- if (is.null(time)) known$time else read_time(table, time, subjects)
  if (is.null(ids) && is.null(times) && lags == 0) return(NULL)
  if (!is.null(time) && lags > 0) warn_of_swapped_levels(times, subjects)
  series <- if (is.null(times)) own_time(table, subjects, lags) else list(time = times)
  if (!is.null(ids)) series[c("subject", "subject_name")] <- list(ids[[1]], names(ids))
  series
}

is_placed <- function(series) {
  columns <- c(series$time, Filter(length, list(series$subject)))
  Reduce(`&`, lapply(columns, function(x) is.finite(unclass(x))))
}

# The series of the rows that are `kept`, with their slots. New rows take the step of the `fitted`
# series, if their clock is of its kind.
arrange_series <- function(series, kept, lags, fitted = NULL) {
  lacking <- which(kept & !is_placed(series))
  if (length(lacking) > 0) {
    abort(
      "series", "The subject or the time is missing in ", counted(length(lacking), "row"), ": ",
      enumerate(lacking), ". Fill it in, or drop those rows."
    )
  }
  series <- series_rows(series, kept)
  series$lags <- lags
  found <- follow_series(series)
  if (lags > 0) {
    check_shared_times(series, which(kept))
    alike <- !is.null(fitted) && is.numeric(found$clock) == is.numeric(rev(fitted$time)[[1]])
    series$step <- if (alike) fitted$step else find_step(found$clock, found$gaps[found$follows])
  }
  steps <- if (is.null(series$step)) rep(1, sum(kept)) else round(found$gaps / series$step)
  lay_out_slots(series, found$order, starts = !found$follows | steps > longest_skip + 1, steps)
}
