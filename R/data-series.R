# Whose each row is, and when. A fit with `subject`, `time` or `lags` keeps a "series":
#   subject  a factor, or NULL, and `subject_name`, the column that it came from
#   time     a list of columns by name, the coarsest first. The last is the clock, and nothing is
#            lagged across a change of any other. `key` says where the table's own time came from
#   step     the length of one step on that clock, or NULL if the rows simply follow each other
#   slot     each row's place among the "slots": the rows in order, with the skipped ones put in
#   depth    for each slot, how many come before it in its run of neighbours
#   lags     their number. A slot is modelled if it has that many before it, and is otherwise a lead

# After more skipped rows than this a series starts anew, since the earlier ones tell nothing.
longest_skip <- 20

series_rows <- function(series, rows) {
  series$time <- lapply(series$time, `[`, rows)
  if (!is.null(series$subject)) series$subject <- droplevels(series$subject[rows])
  series
}

# The series of some `rows`, which starts anew wherever others are left out.
subset_series <- function(series, rows) {
  slots <- series$slot[rows]
  left_out <- seq_along(series$depth) %in% setdiff(series$slot, slots)
  runs <- cumsum(series$depth == 0 | left_out)[sort(slots)]
  steps <- c(1, diff(sort(slots)))
  lay_out_slots(series_rows(series, rows), order(slots), starts = !duplicated(runs), steps)
}

# Taken in this `order`, each row either `starts` a run or lies so many `steps` after the last.
lay_out_slots <- function(series, order, starts, steps) {
  slots <- cumsum(replace(pmax(steps, 1), starts, 1))
  series$slot <- replace(integer(length(order)), order, as.integer(slots))
  series$depth <- sequence(diff(c(slots[starts], max(slots) + 1))) - 1L
  series
}

has_subjects <- function(data) !is.null(data$series$subject)

lag_count <- function(data) data$series$lags %||% 0L

subject_numbers <- function(series, rows) {
  if (is.null(series$subject)) rep(1L, rows) else as.integer(series$subject)
}

# A series without subjects has one, whose name is "".
subject_names <- function(series, numbers) (levels(series$subject) %||% "")[numbers]

subject_count <- function(data) nlevels(data$series$subject)

# The subject of each slot. A skipped one has that of the row before.
slot_subjects <- function(series) {
  order <- order(series$slot)
  subjects <- subject_numbers(series, length(order))[order]
  subjects[findInterval(seq_along(series$depth), series$slot[order])]
}

modelled_slots <- function(series) which(series$depth >= series$lags)

# A matrix with a row for each slot, and NA in the skipped ones.
in_slots <- function(x, series) x[match(seq_along(series$depth), series$slot), , drop = FALSE]

# For these `slots` of `z`, the values 1 row earlier, then 2 rows earlier, and so on.
lagged_values <- function(z, slots, lags) {
  do.call(cbind, lapply(seq_len(lags), function(lag) z[slots - lag, , drop = FALSE]))
}

# The weighted mean of each column within each of `count` groups; NaN where a group has no value.
group_means <- function(x, group, count = max(group), weights = 1) {
  seen <- !is.na(x)
  sums <- matrix(0, count, 2 * ncol(x))
  sums[sort(unique(group)), ] <- rowsum(cbind(replace(x, !seen, 0), seen) * weights, group)
  columns <- seq_len(ncol(x))
  sums[, columns, drop = FALSE] / sums[, ncol(x) + columns, drop = FALSE]
}

centre_within <- function(x, group) x - group_means(x, group)[group, , drop = FALSE]
