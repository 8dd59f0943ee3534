# What looks like a time in a table, and did not order the rows of its series.

# Names such columns, and warns of those that do not bear out the order of the `kept` rows.
note_unused_times <- function(table, series, kept) {
  at <- unused_times(table, series, kept)
  columns <- stats::setNames(table$columns[at], sprintf("column `%s`", names(table$columns)[at]))
  if (has_unused_labels(table, series)) {
    columns[["the row names"]] <- table$index %||% table$row_numbers
  }
  order <- order(series$slot)
  runs <- cumsum(series$depth == 0)[series$slot[order]]
  agrees <- vapply(columns, FUN.VALUE = TRUE, function(x) {
    times <- time_values(x[kept])
    !is.null(times) && direction_of(times[order], runs) == 1
  })
  taken <- paste0("The rows are taken in the order of ", name_ordering(series), ". ")
  unheard <- at[table$roles[at] %in% c("date", "variable") & !nzchar(table$suspicions[at])]
  if (!all(agrees)) {
    warn(
      "time_order", taken, "A time in ", enumerate(names(columns)[!agrees]), " runs otherwise, or ",
      "cannot be read, so the lags may be wrong. Give `time`, or leave out what is none."
    )
  } else if (length(unheard) > 0) {
    inform(
      "reading", taken, "What looks like a time in ", name_places(table, unheard),
      " is not used for that. Name it in `time` to count its skipped steps."
    )
  }
}

# Where only the table's own order was to go by, variables, covariates and labels count too.
unused_times <- function(table, series, kept) {
  used <- c(series$key$columns, table$claimed$time, table$claimed$subject)
  subjects <- subject_numbers(series, sum(kept))
  Filter(x = setdiff(seq_along(table$columns), used), function(j) {
    if (table$roles[j] %in% c("date", "clock", "period")) return(TRUE)
    is_ordered_by(series, "rows") &&
      looks_like_time(table$columns[[j]][kept], table$hints[j], table$roles[j], subjects)
  })
}

has_unused_labels <- function(table, series) {
  labels <- table$index %||% table$row_numbers
  if (is.null(labels) || identical(series$key$source, "the row names")) return(FALSE)
  if (is_dated(labels)) return(TRUE)
  is_ordered_by(series, "rows") && !is.null(time_values(labels))
}

is_dated <- function(x) is_time(x) || looks_like_dates(x) || resembles_dates(x)

looks_like_time <- function(x, hint, role, subjects) {
  if (hint %in% c("date", "dated", "period", "timed", "occasion")) return(TRUE)
  if (is_dated(x) || is_clock(x, hint)) return(TRUE)
  if (is_text(x)) return(role != "claimed" && !is.null(label_numbers(x)))
  is.numeric(x) && hint != "measure" && counts_time(x, subjects)
}

# Whether numbers run one way, are evenly spaced without ties, or are Unix times.
counts_time <- function(x, subjects) {
  values <- sort(unique(x))
  if (length(values) < 8 || any(is.infinite(values))) return(FALSE)
  untied <- !anyDuplicated(x[subjects == subjects[1] & !is.na(x)]) && is_regular(values)
  unix <- is_whole(values) && is_epoch(values) && max(values) < 1.5 * values[1]
  direction_of(x, subjects) != 0 || (untied && sum(subjects == subjects[1]) >= 20) || unix
}

# The table, with a suspicion on each variable that may count the days or the prompts of a subject.
suspect_counters <- function(table, subjects) {
  for (j in which(table$roles == "variable" & !nzchar(table$suspicions))) {
    x <- table$columns[[j]]
    counts <- is_whole(x) && (table$hints[j] == "occasion" || counts_up(moves_within(x, subjects)))
    if (counts) table$suspicions[j] <- "sorted"
  }
  table
}

# A counter mostly moves by 1 one way. A measurement moves up about as often as down: over m moves,
# the difference has an sd under sqrt(m).
counts_up <- function(moves) {
  count <- sum(moves != 0)
  excess <- sum(sign(moves))
  abs(excess) > max(count / 4, 3 * sqrt(count)) && sum(moves == sign(excess)) > count / 3
}
