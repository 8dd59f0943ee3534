# Finds what puts a table's rows in order of time. A "timeline" is a list of the `columns` that it
# takes, its `stamps` (one for each row), maybe a `clock` column, and its `source` for messages.

# Those with a header that says so come first.
date_candidates <- function(table, roles) {
  found <- which(roles == "date")
  found[order(match(index_kind(names(table$columns)[found]), c("date", "dated")))]
}

column_timeline <- function(table, at, stamps = table$columns[[at]]) {
  list(columns = at, stamps = stamps, source = name_columns(names(table$columns)[at]))
}

# NULL if there is none. `date` is the user's choice: columns, or FALSE for none.
find_timeline <- function(table, roles, date) {
  if (isFALSE(date)) return(NULL)
  if (!is.null(date)) return(chosen_timeline(table, roles, find_columns(table, date, "date")))
  dated <- date_candidates(table, roles)
  if (length(dated) > 0) {
    return(with_clock(column_timeline(table, choose_date_column(table, dated)), table, roles))
  }
  timeline <- index_timeline(table$index)
  if (is.null(timeline)) timeline <- numbered_timeline(table, roles)
  with_clock(timeline, table, roles)
}

chosen_timeline <- function(table, roles, at) {
  days <- if (length(at) > 1) at[roles[at] != "clock"] else at
  timeline <- if (length(days) == 1) column_timeline(table, days) else split_date(table, days)
  c(with_clock(timeline, table, roles), chosen = TRUE)
}

with_clock <- function(timeline, table, roles) {
  at <- setdiff(which(roles == "clock"), timeline$columns)
  if (is.null(timeline) || length(at) != 1) return(timeline)
  timeline$columns <- c(timeline$columns, at)
  timeline$clock <- table$columns[[at]]
  timeline
}

choose_date_column <- function(table, dated) {
  names <- names(table$columns)[dated]
  kinds <- index_kind(names)
  alike <- length(unique(lapply(table$columns[dated], as.character))) == 1
  if (!alike && kinds[1] == kinds[2]) {
    abort(
      "ambiguity", "Cannot tell which of the ", name_columns(names), " dates the rows of ",
      quoted(table$name), ". Name it with `date`."
    )
  }
  guessed <- is.numeric(table$columns[[dated[1]]]) && !kinds[1] %in% c("date", "dated")
  if (guessed || !alike) note_choice("dates", names[1], "date")
  dated[1]
}

note_choice <- function(what, names, argument) {
  inform(
    "reading", "Took the ", what, " from ", name_columns(names), ". Set `", argument,
    "` to change that."
  )
}

index_timeline <- function(index) {
  if (is.null(index)) return(NULL)
  if (is_time(index) || looks_like_dates(index) || resembles_dates(index)) {
    return(list(stamps = index, source = "the row names"))
  }
  numbers <- text_to_number(index)
  if (length(numbers) > 1 && !anyNA(numbers) && runs_like_dates(sort(numbers))) {
    list(stamps = numbers, source = "the row names", counted = TRUE)
  }
}

# Years, or other numbered periods, or a date that is spread over columns.
numbered_timeline <- function(table, roles) {
  names <- names(table$columns)
  words <- header_words(names)
  find <- function(pattern) utils::head(grep(paste0("^", pattern, "$"), words), 1)
  parts <- c(find(year_words), find(any_of(month_words, "quarter", "qtr")))
  at <- which(roles %in% c("step", "part"))
  if (length(parts) == 2 && parts[1] %in% at) {
    timeline <- split_date(table, c(parts, find(day_words)))
  } else if (length(at) == 1) {
    timeline <- column_timeline(table, at)
  } else {
    return(refuse_doubtful_dates(table, c(at, which(roles == "serial"))))
  }
  note_choice("order of the rows", names[timeline$columns], "date")
  timeline
}

refuse_doubtful_dates <- function(table, at) {
  if (length(at) == 0) return(NULL)
  abort(
    "ambiguity", "Cannot tell whether ", name_columns(names(table$columns)[at]), " of ",
    quoted(table$name), " dates the rows. Name the dates with `date`, or set `date = FALSE` if ",
    "there are none."
  )
}

# From the columns of a year, a month or a quarter, and maybe a day.
split_date <- function(table, at) {
  if (!length(at) %in% 2:3) {
    abort("argument", "`date` must name one column, or a year, a month and a day.")
  }
  parts <- lapply(table$columns[at], plain_text)
  if (grepl("^q", header_key(names(parts)[2]))) parts[[2]] <- sub("^[qQ]?", "Q", parts[[2]])
  stamps <- do.call(paste, c(unname(parts), sep = "-"))
  column_timeline(table, at, replace(stamps, Reduce(`|`, lapply(parts, is.na)), NA))
}

# The times (see input-times.R) of the `rows` that hold anything.
timeline_times <- function(timeline, rows, order, name) {
  times <- read_times(timeline, rows, order)
  if (anyNA(times$instant)) {
    abort(
      "date", quoted(name), " has values without a date in row ",
      enumerate(rows[is.na(times$instant[times$at])]),
      ". Add the date, or remove the row if it is a title or a note."
    )
  }
  times
}

# The times of rows with these labels, for an axis, or NULL.
label_times <- function(labels) {
  if (is.null(labels)) return(NULL)
  timeline <- list(stamps = labels, source = "the labels")
  times <- tryCatch(
    suppressWarnings(timeline_times(timeline, seq_along(labels), "auto", "")),
    shrinkgraph_error = function(e) NULL
  )
  if (!is.null(times$local)) .POSIXct(times$local[times$at], "UTC")
}
