# A table of returns in checked order of time, and the number of its rows in a year.

# A list of the matrix `x`, with row names; whether those were given (`labelled`); the rows' `keys`;
# and what check_timeline() adds.
read_returns <- function(returns, date = NULL, date_order = "auto", name = "returns") {
  table <- as_variable_table(returns, name)
  roles <- column_roles(table)
  timeline <- find_timeline(table, roles, date)
  free <- setdiff(seq_along(roles), timeline$columns)
  if (is.null(timeline) && !isFALSE(date)) {
    refuse_doubtful_dates(table, which(roles %in% doubtful_roles))
  }
  labels <- if (is.null(timeline)) table$index else timeline$stamps
  label <- intersect(label_column(table, replace(roles, -free, "")), which(roles == "text"))
  if (is.null(labels) && length(label) == 1) {
    labels <- table$columns[[label]]
    if (!isFALSE(date) && resembles_dates(labels)) timeline <- column_timeline(table, label)
  }
  index <- free[roles[free] %in% c(index_roles, doubtful_roles) | are_labels(table, roles)[free]]
  index <- setdiff(index, label)
  note_index_columns(names(table$columns)[index])
  x <- variable_matrix(table$columns[setdiff(free, c(index, label))], name)
  check_two_columns(ncol(x), name)
  rownames(x) <- if (is.null(labels)) seq_len(nrow(x)) else as.character(labels)
  read <- check_timeline(x, timeline, date_order, name)
  own <- c(index_key(read$times), index_key(labels))
  c(read, list(labelled = !is.null(labels), keys = c(own, table$columns[c(label, index)])))
}

# The list of `x`, `per_year`, which is NA without dates, and any `times`, for rows that are in the
# order of their `timeline`.
check_timeline <- function(x, timeline, date_order, name) {
  if (is.null(timeline)) return(list(x = x, per_year = NA_real_))
  readings <- possible_times(timeline, nrow(x), date_order, name)
  for (times in readings) check_time_order(times, rownames(x), length(readings) > 1, name)
  times <- readings[[1]]
  if (anyDuplicated(times$local %/% day_seconds)) {
    rownames(x) <- format_times(times$local, times$instant)
  }
  per_year <- unique(vapply(readings, rows_per_year, numeric(1)))
  list(
    x = x, per_year = if (length(per_year) == 1) per_year else NA_real_,
    times = if (length(readings) == 1 && !is.null(times$local)) .POSIXct(times$local, "UTC")
  )
}

# The times of the rows, under each order of day and month that the dates allow.
possible_times <- function(timeline, rows, order, name) {
  read <- function(order) {
    times <- timeline_times(timeline, seq_len(rows), order, name)
    list(instant = times$instant[times$at], local = times$local[times$at])
  }
  attempt <- function(order) tryCatch(read(order), shrinkgraph_error = function(e) NULL)
  tryCatch(
    list(read(order)),
    shrinkgraph_date_order_error = function(e) {
      unique(Filter(Negate(is.null), lapply(c("dmy", "mdy", "ymd"), attempt)))
    },
    shrinkgraph_error = function(e) {
      abort(
        "date", "The order of the rows cannot be checked. ", conditionMessage(e),
        " If they are oldest first, `date = FALSE` takes them as they are."
      )
    }
  )
}

check_time_order <- function(times, labels, ambiguous, name) {
  at <- which(diff(times$instant) <= 0)[1]
  if (is.na(at)) return(invisible())
  abort(
    "time_order", quoted(name), " must be oldest first, with one row for each date, but ",
    describe(labels[at + 1]), " follows ", describe(labels[at]), ". Sort it",
    if (ambiguous) ", and give the order of day and month with `date_order`", "."
  )
}

rows_per_year <- function(times) {
  if (length(times$instant) < 2) return(NA_real_)
  if (is.null(times$local)) {
    if (is_week_number(times$instant)) return(52)
    return(if (are_years(times$instant)) usual_rate(diff(times$instant)) else NA_real_)
  }
  runs <- rle(sort(times$local %/% day_seconds))
  counts <- runs$lengths
  days <- runs$values
  if (length(days) > 1 && stats::median(diff(days)) > 1) {
    per_year <- usual_rate(diff(days) / 365.25)
  } else {
    per_year <- if (all(4:6 %in% ((days - 4) %% 7))) 365 else 252
  }
  # The first and the last day may be cut short.
  per_year * stats::median(if (length(counts) > 2) counts[-c(1, length(counts))] else max(counts))
}

# From steps in years. Long gaps do not count, and a rate near a customary one is taken to be it.
usual_rate <- function(steps) {
  rate <- 1 / mean(steps[steps <= 3 * stats::median(steps)])
  usual <- c(1, 2, 3, 4, 6, 12, 13, 24, 26, 52, 252, 365)
  nearest <- usual[which.min(abs(log(usual / rate)))]
  if (abs(log(nearest / rate)) < 0.1) nearest else signif(rate, 3)
}

label_rate <- function(labels) {
  times <- as.numeric(label_times(labels))
  if (length(times) == 0 || is.unsorted(times, strictly = TRUE)) return(NA_real_)
  rows_per_year(list(instant = times, local = times))
}
