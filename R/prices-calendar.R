# A table of returns in checked order of time, and the number of its rows in a year.

# The reading of `returns` (see input-reading.R), with their matrix `x`, whose rows have names, and
# `per_year`, which is NA without dates.
read_returns <- function(returns, date = NULL, date_order = "auto", name = "returns",
                         arguments = list(), ...) {
  table <- read_table(returns, name, arguments, list(date = date, order = date_order), ...)
  timeline <- table$timeline
  if (is.null(timeline) && !isFALSE(date)) {
    refuse_ambiguous_dates(table, which(nzchar(table$suspicions)))
  }
  # A return is neither text nor a number that could count the rows.
  counts <- function(x) is_whole(x) && length(x) >= 8 && isTRUE(min(x) >= 0) && !anyDuplicated(x)
  idle <- table$roles != "variable" | nzchar(table$suspicions) | vapply(table$columns, counts, TRUE)
  table$roles[is_variable(table) & idle] <- "label"
  table$roles[timeline$columns] <- "claimed"
  note_roles(table)
  x <- as_data_matrix(table)
  if (ncol(x) == 1) check_width(1, name)
  if (!is.null(timeline)) rownames(x) <- as.character(timeline$stamps)
  table$labelled <- !is.null(rownames(x))
  if (!table$labelled) rownames(x) <- seq_len(nrow(x))
  table$per_year <- if (is.null(timeline)) NA_real_ else check_timeline(timeline, name)
  if (anyDuplicated(timeline$local %/% day_seconds)) {
    rownames(x) <- format_times(timeline$local, timeline$instant)
  }
  c(table, list(x = x))
}

# Refuses rows that are not oldest first, under any order of day and month that their dates allow.
# Returns the number of rows in a year.
check_timeline <- function(timeline, name) {
  ambiguous <- inherits(timeline$problem, "shrinkgraph_date_order_error")
  if (!ambiguous && !is.null(timeline$problem)) {
    abort(
      "date", "The order of the rows cannot be checked. ", conditionMessage(timeline$problem),
      " If they are oldest first, `date = FALSE` takes them as they are."
    )
  }
  readings <- if (ambiguous) lapply(c("dmy", "mdy", "ymd"), read_key, key = timeline)
  readings <- Filter(function(key) is.null(key$problem), c(readings, list(timeline)))
  for (key in readings) {
    refuse_undated(which(is.na(key$instant)), name)
    labels <- as.character(key$stamps[match(TRUE, diff(key$instant) <= 0) + 1:0])
    if (anyNA(labels)) next
    abort(
      "time_order", quoted(name), " must be oldest first, with one row for each date, but ",
      describe(labels[1]), " follows ", describe(labels[2]), ". Sort it",
      if (ambiguous) ", and give the order of day and month with `date_order`", "."
    )
  }
  per_year <- unique(vapply(readings, rows_per_year, 1))
  if (length(per_year) == 1) per_year else NA_real_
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
  key <- label_key(labels)
  if (isFALSE(is.unsorted(key$local, strictly = TRUE))) rows_per_year(key) else NA_real_
}
