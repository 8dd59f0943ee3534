# When each row is: the columns that put a table's rows in order (see data-series.R). `subjects`
# has the number of each row's subject.

# The columns that `time` names or holds, the coarsest first.
read_time <- function(table, time, subjects) {
  if (length(dim(time)) != 2 && is.null(table$claimed$time)) time <- plain_column(time)
  argument_columns(table, time, "time", function(columns) {
    named <- !is.null(table$claimed$time) || NCOL(time) > 1
    sources <- if (named) paste("column", quoted(names(columns))) else "`time`"
    coarse <- seq_along(columns) < length(columns)
    if (any(is_empty(columns))) {
      abort("series", "The time in ", sources[is_empty(columns)][1], " is empty. Fill it in.")
    }
    Map(columns, sources, coarse, f = function(x, source, coarse) {
      key <- replace(label_key(unpack_dates(x)), "source", source)
      times <- time_values(x, settle_dates(key, subjects, table$near))
      times %||% if (coarse && is.null(key$problem)) label_order(x, source) else refuse_time(key)
    })
  })
}

# Six digits that are all dates in one order, as 120813 is, get their separators.
unpack_dates <- function(x) {
  numbers <- recover_numbers(x)
  known <- if (is_whole(numbers)) unique(numbers[!is.na(numbers)])
  if (length(known) < 8 || min(known) < 1e4 || max(known) >= 1e6 || looks_like_dates(x)) return(x)
  text <- function(x) ifelse(is.na(x), NA, date_text(sprintf("%06.0f", as.double(x))))
  if (all(vapply(date_readings(text(known)), anyNA, TRUE))) x else text(numbers)
}

# Numbers, or dates and times as POSIXct, or NULL if `x` holds neither. `key` is its reading.
time_values <- function(x, key = label_key(x)) {
  if (is.ordered(x) && !is_alphabetical(levels(x))) return(as.integer(x))
  if (is_clock(x, "")) return(.POSIXct(clock_seconds(x), "UTC"))
  if (key$kind == "time") return(.POSIXct(key$instant, "UTC"))
  numbers <- recover_numbers(x)
  if (is.numeric(numbers) || inherits(x, "difftime")) return(as.double(numbers))
  label_numbers(x) %||% if (is.ordered(x)) as.integer(x)
}

# The numbers in labels that differ in nothing else, such as day9 and day10; or NULL.
label_numbers <- function(x) {
  text <- tolower(plain_text(replace(x, is_blank(x), NA)))
  pattern <- "^([^0-9]*)([0-9]+)([^0-9]*)$"
  known <- unique(text[!is.na(text)])
  alike <- all(grepl(pattern, known)) && length(unique(sub(pattern, "\\1 \\3", known))) == 1
  if (alike) as.double(sub(pattern, "\\2", text))
}

# Nothing is lagged across a coarse level, so its order only says which rows are the last.
label_order <- function(x, source) {
  labels <- label_groups(x)
  taken <- name_order(levels(labels))
  inform("order", "Took the order ", taken, " for ", source, ". ", order_advice, ".")
  as.integer(labels)
}

refuse_time <- function(key) {
  example <- describe(as.character(key$stamps[!is_blank(key$stamps)][1]))
  abort(
    "date", "`time` must hold numbers, dates, numbered labels or an ordered factor, but ",
    key$source, " has text such as ", example, ", which cannot all be read as dates. Convert it ",
    "with as.Date() and a format, or with factor(levels = , ordered = TRUE)."
  )
}

# 1 if `x` never falls within a group, -1 if it never rises, and 0 if it does both.
direction_of <- function(x, groups) {
  moves <- moves_within(x, groups)
  if (all(moves >= 0)) 1 else if (all(moves <= 0)) -1 else 0
}

moves_within <- function(x, groups) {
  rows <- which(is.finite(unclass(x)))
  rows <- rows[order(groups[rows])]
  diff(as.numeric(x[rows]))[which(diff(groups[rows]) == 0)]
}

# Dates such as 13/08/12 are read in the way that has the rows in order, either way round, unless
# another reading spaces them more evenly. New rows start `near` the end of the fitted ones.
settle_dates <- function(key, subjects, near = NULL) {
  if (!inherits(key$problem, "shrinkgraph_date_order_error")) return(key)
  readings <- suppressWarnings(lapply(c("dmy", "mdy", "ymd"), read_key, key = key))
  readings <- Filter(function(reading) is.null(reading$problem), readings)
  times <- lapply(readings, `[[`, "instant")
  directions <- vapply(times, direction_of, 1, subjects)
  sorted <- directions != 0
  gaps <- lapply(readings, function(reading) diff(sort(unique(reading$local %/% day_seconds))))
  unevenness <- vapply(gaps, function(x) if (length(x) > 0) mean(x) / min(x) else 1, 1)
  if (length(unique(directions[sorted])) != 1 || any(unevenness < min(unevenness[sorted]) / 1.5)) {
    abort(
      "date_order", "The order of day, month and year in ", key$source, " is ambiguous, and so is ",
      "the order of the rows. Convert it with as.Date() and a format, and name it in `time`."
    )
  }
  misfit <- if (is.null(near)) unevenness else abs(vapply(times, min, 1, na.rm = TRUE) - near)
  reading <- readings[sorted][[which.min(misfit[sorted])]]
  first <- which(!is.na(reading$local))[1]
  inform(
    "reading", "Read ", describe(as.character(key$stamps[first])), " in ", key$source, " as ",
    format(local_dates(reading$local[first])), ". For another reading, convert it with as.Date()."
  )
  reading
}

# Without a `time`: the table's dates, or its one column of numbered periods, or else the order of
# its rows. A list of that `time`, and of any `key` that gave it. Only `lags` need dates settled.
own_time <- function(table, subjects = rep(1L, table$rows), lags = 0) {
  for (key in Filter(function(key) !any(key$columns %in% table$claimed$subject), table$keys)) {
    if (lags > 0) key <- settle_dates(key, subjects, table$near)
    if (key$kind != "time") next
    time <- named_list(.POSIXct(key$instant, "UTC"), unnamed_column[["dates"]])
    return(list(time = time, key = key[c("source", "columns")]))
  }
  at <- which(table$roles == "period")
  if (length(at) == 1) return(list(time = table$columns[at], key = list(columns = at)))
  rows <- stats::ave(seq_len(table$rows), subjects, FUN = seq_along)
  list(time = named_list(rows, unnamed_column[["rows"]]))
}

is_ordered_by <- function(series, what) identical(names(series$time), unnamed_column[[what]])

# A level that the rows are sorted by is coarser than one that they are not.
warn_of_swapped_levels <- function(times, subjects) {
  words <- header_words(names(times))
  for (k in seq_along(times)[-1]) {
    sorted <- vapply(times[k - 1:0], direction_of, 1, subjects) != 0
    by_name <- grepl("beep|prompt", words[k - 1]) && grepl("day|date", words[k])
    if (identical(unname(sorted), c(FALSE, TRUE)) || by_name) {
      warn(
        "time_order", "In `time`, ", quoted(names(times)[k]), " seems to be a coarser level than ",
        quoted(names(times)[k - 1]), ", but is named after it, so the lags run along it. Name the ",
        "coarsest first, as in c(\"day\", \"prompt\")."
      )
    }
    subjects <- as.integer(factor(paste(subjects, as.numeric(times[[k - 1]]))))
  }
}

name_ordering <- function(series) {
  if (is_ordered_by(series, "rows")) return("the table")
  if (is_ordered_by(series, "dates")) return(series$key$source %||% "its dates")
  if (unnamed_column[["given"]] %in% names(series$time)) return("`time`")
  paste(quoted(names(series$time)), collapse = ", then ")
}
