# Whose each row is, and when. A fit with `subject`, `time` or `lags` keeps a "series":
#   subject  a factor, or NULL, and `subject_name`, the column that it came from
#   time     a list of one or two columns by name. The last orders the rows: whole numbers count
#            them, and anything else only sorts them. Nothing is lagged across a change of a first.
#   slot     each row's place among the "slots": the rows in order, with the skipped ones put in
#   depth    for each slot, how many come before it in its run of neighbours
#   lags     their number. A slot is modelled if it has that many before it, and is otherwise a lead

# What a series calls a column that is none of the table's.
unnamed_column <- c(given = "(given)", dates = "(dates)", rows = "(rows)")

# After more skipped rows than this a series starts anew, since the earlier ones tell nothing.
longest_skip <- 20

# The `subject` and `time` of the rows of a table that has been read, or NULL if none matters. The
# columns of either may be `known` already.
read_series <- function(table, subject, time, lags, known = list()) {
  ids <- if (is.null(subject)) known$subject else read_ids(table, subject, "subject")
  times <- if (is.null(time)) known$time else read_time(table, time)
  if (is.null(ids) && is.null(times) && lags == 0) return(NULL)
  series <- list(time = times %||% own_time(table))
  if (is.null(ids)) return(series)
  series[c("subject", "subject_name")] <- list(ids[[1]], names(ids))
  if (is.null(times) && identical(names(series$time), unnamed_column[["rows"]])) {
    series$time[[1]] <- stats::ave(series$time[[1]], series$subject, FUN = seq_along)
  }
  series
}

# The columns that the argument `name` names or holds, passed through `read`.
argument_columns <- function(table, given, name, read) {
  known <- if (name == "time" && NCOL(given) == 2) 1:2 else 1
  columns <- joined_columns(table, given, name, FALSE, known, read)
  if (is.null(table$claimed[[name]])) names(columns)[] <- unnamed_column[["given"]]
  columns
}

# A list of one factor.
read_ids <- function(table, given, name) {
  argument_columns(table, given, name, function(columns) {
    if (length(columns) > 1) refuse(name, "one column, or an id for each row", given)
    lapply(columns, label_groups)
  })
}

read_time <- function(table, time) {
  argument_columns(table, time, "time", function(columns) {
    if (length(columns) > 2) refuse("time", "one column or two", time)
    Map(columns, seq_along(columns) < length(columns), f = as_time_column)
  })
}

# Numbers, or dates and times as POSIXct. A `first` of two columns may be any label.
as_time_column <- function(x, first) {
  if (is.ordered(x)) return(as.integer(x))
  if (is_clock(x, "")) return(.POSIXct(clock_seconds(x), "UTC"))
  key <- label_key(x)
  if (key$kind == "time") return(.POSIXct(key$instant, "UTC"))
  x <- recover_numbers(x)
  if (is.numeric(x)) return(as.double(x))
  if (first && is.null(key$problem)) return(as.integer(label_groups(x)))
  abort(
    "date", "`time` must hold numbers, dates or an ordered factor. ",
    if (!is.null(key$problem)) conditionMessage(key$problem)
  )
}

# The table's dates, or its one column of numbered periods, or else the order of its rows.
own_time <- function(table) {
  dated <- Filter(function(key) key$kind == "time", table$keys)
  if (length(dated) > 0) {
    return(stats::setNames(list(.POSIXct(dated[[1]]$instant, "UTC")), unnamed_column[["dates"]]))
  }
  if (sum(table$roles == "period") == 1) return(table$columns[table$roles == "period"])
  stats::setNames(list(seq_len(table$rows)), unnamed_column[["rows"]])
}

is_placed <- function(series) {
  columns <- c(series$time, Filter(length, list(series$subject)))
  Reduce(`&`, lapply(columns, function(x) is.finite(unclass(x))))
}

# The series of the rows that are `kept`, with their slots.
arrange_series <- function(series, kept, lags) {
  lacking <- which(kept & !is_placed(series))
  if (length(lacking) > 0) {
    abort(
      "series", "The subject or the time is missing in ", counted(length(lacking), "row"), ": ",
      enumerate(lacking), ". Fill it in, or drop those rows."
    )
  }
  series <- series_rows(series, kept)
  series$lags <- lags
  rows <- sum(kept)
  subject <- subject_numbers(series, rows)
  clock <- series$time[[length(series$time)]]
  session <- if (length(series$time) == 2) as.numeric(series$time[[1]]) else numeric(rows)
  order <- order(subject, session, clock)
  follows <- c(FALSE, diff(subject[order]) == 0 & diff(session[order]) == 0)
  steps <- c(1, diff(as.numeric(clock)[order]))
  if (lags > 0) refuse_repeated_times(series, which(kept)[order][follows & steps == 0])
  if (lags > 0 && is_counted(clock) && is.null(series$step)) {
    series$step <- counting_step(steps[follows])
  }
  steps <- if (lags > 0 && is_counted(clock)) round(steps / series$step) else rep(1, rows)
  lay_out_slots(series, order, starts = !follows | steps > longest_skip + 1, steps)
}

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

is_counted <- function(clock) is.numeric(clock) && is_whole(clock)

# Several rows on one of the table's own dates keep their order, if that is a subject's or is
# sorted.
refuse_repeated_times <- function(series, rows) {
  dated <- identical(names(series$time), unnamed_column[["dates"]])
  ordered <- dated && (!is.null(series$subject) || !is.unsorted(series$time[[1]]))
  if (length(rows) == 0 || ordered) return(invisible())
  abort(
    "series", "Row ", rows[1], " has the time of an earlier row. Name the `subject`, or give two ",
    "columns in `time`, such as the day and the prompt."
  )
}

# The greatest common divisor of the steps, so that 0, 5, 10 skips nothing.
counting_step <- function(steps) {
  divisor <- function(a, b) if (b == 0) a else divisor(b, a %% b)
  step <- max(1, Reduce(divisor, unique(steps), 0))
  if (length(steps) > 0 && mean(steps == step) < 0.2) {
    abort(
      "series", "A skipped whole number in `time` is a missing row, and nearly all rows skip ",
      "some. To let the rows simply follow each other, give dates or rank(time)."
    )
  }
  if (step > 1) inform("reading", "`time` moves in steps of ", step, ", so one lag is that long.")
  step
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
