# How the rows of a series follow each other: at which step, and which of them share a time.

# The `order` of the rows in time. In that order: whether each `follows` one of the same subject and
# coarser levels, and the `gaps` on the finest level, the `clock`.
follow_series <- function(series) {
  clock <- series$time[[length(series$time)]]
  levels <- lapply(unname(series$time[-length(series$time)]), as.numeric)
  levels <- c(list(subject_numbers(series, length(clock))), levels)
  order <- do.call(base::order, c(levels, list(clock)))
  same <- Reduce(`&`, lapply(levels, function(x) diff(x[order]) == 0))
  gaps <- diff(as.numeric(clock)[order])
  list(order = order, follows = c(FALSE, same), gaps = c(1, gaps), clock = clock)
}

# The share of the gaps that must be one step for the others to count as skipping some.
least_unskipped <- 0.2

# The length of one step on the `clock`, or NULL if the rows simply follow each other. Whole numbers
# count their greatest common divisor, so that 0, 5, 10 skips nothing.
find_step <- function(clock, gaps) {
  day <- day_length(clock)
  if (length(gaps) > 0 && !is.null(day) && is_daily(gaps / day)) {
    return(if (has_all_weekdays(as.numeric(clock) %/% day)) day)
  }
  if (!is_whole(clock)) return(NULL)
  divisor <- function(a, b) if (b == 0) a else divisor(b, a %% b)
  step <- max(1, Reduce(divisor, unique(gaps), 0))
  if (length(gaps) > 0 && mean(gaps == step) < least_unskipped) {
    if (!is.null(day)) return(NULL)
    abort(
      "series", "A skipped whole number in `time` is a missing row, and nearly all rows skip ",
      "some. To let the rows simply follow each other, give rank(time)."
    )
  }
  if (step > 1) inform("reading", "`time` moves in steps of ", step, ", so one lag is that long.")
  step
}

# A day in the units of dates or of Unix times, and NULL for other numbers.
day_length <- function(clock) {
  if (!is.numeric(clock)) day_seconds else if (is_epoch(clock)) day_seconds * epoch_unit(clock[1])
}

# One row a day, at whatever hour.
is_daily <- function(days) mean(days > 0.5) >= 0.95 && mean(round(days) == 1) >= least_unskipped

# A market that opened on a few weekends still keeps trading days.
has_all_weekdays <- function(days) min(tabulate(days %% 7 + 1, 7)) >= length(days) / 7 / 5

# The number of each row's subject and time.
moments <- function(series) {
  found <- follow_series(series)
  is_new <- !(found$follows & found$gaps == 0) %in% TRUE
  replace(found$order, found$order, cumsum(is_new))
}

# `rows` (see read_rows()) without those that have the subject and time of another row, and are
# empty or the same. Where the table's own dates hold several rows each, those are no twins.
drop_twins <- function(rows, series) {
  data <- rows$data
  moment <- moments(series_rows(series, rows$kept))
  shared <- which(moment %in% moment[duplicated(moment)])
  if (length(shared) == 0) return(rows)
  filled <- has_values(data$values)
  spare <- !filled & moment %in% moment[filled]
  cells <- c(list(moment), as_columns(data$values), data$covariates$table)
  spare[shared] <- spare[shared] | duplicated(list2DF(lapply(cells, `[`, shared)))
  if (!any(spare) || (is_ordered_by(series, "dates") && anyDuplicated(moment[!spare]))) return(rows)
  numbers <- which(rows$kept)
  inform(
    "empty", "Dropped ", counted(sum(spare), "row"), " with the time of another, and with ",
    "the same values or none: ", enumerate(numbers[spare]), "."
  )
  data$row_names <- data$row_names %||% as.character(numbers)
  list(data = subset_data(data, !spare), kept = replace(rows$kept, numbers[spare], FALSE))
}

# `numbers` are those of the rows in the user's table. Rows on one of its own dates keep their
# order, unless the dates speak against that.
check_shared_times <- function(series, numbers) {
  moment <- moments(series)
  later <- which(duplicated(moment))
  if (length(later) == 0) return(invisible())
  whose <- series$subject[later[1]]
  found <- paste0(
    "Row ", numbers[later[1]], " has the time of row ", numbers[match(moment[later[1]], moment)],
    if (!is.null(whose)) paste(", in subject", quoted(whose)), "; there ",
    if (length(later) == 1) "is " else "are ", counted(length(later), "such row"), ". "
  )
  remedy <- paste0(
    "Keep one row for each time, or add a finer level to `time`, such as the prompt.",
    if (is.null(whose)) " For several series, name their `subject` in fit_ggm()."
  )
  direction <- direction_of(series$time[[1]], subject_numbers(series, length(moment)))
  plausible <- direction == 1 || (direction == 0 && !is.null(whose))
  if (!is_ordered_by(series, "dates")) abort("series", found, remedy)
  if (!plausible) {
    abort("series", found, "The dates are not oldest first, so their order is unknown. ", remedy)
  }
  warn("time_order", found, "They are taken in the order of the table. ", remedy)
}

# For print().
describe_time <- function(series) {
  found <- follow_series(series)
  gaps <- found$gaps[found$follows & found$gaps > 0]
  day <- day_length(found$clock)
  step <- if (is.null(series$step) || is_ordered_by(series, "rows")) {
    usual <- if (!is.null(day) && length(gaps) > 0) name_step(signif(stats::median(gaps) / day, 3))
    paste(c("one row", usual), collapse = ", mostly ")
  } else if (is.null(day)) {
    format_count(series$step)
  } else {
    name_step(series$step / day)
  }
  skipped <- if (is.null(series$step)) 0 else sum(pmax(round(gaps / series$step), 1) - 1)
  paste0(
    "in the order of ", name_ordering(series), "; a step is ", step, "; ",
    counted(skipped, "step"), " skipped; ", counted(sum(series$depth == 0), "unbroken run")
  )
}
