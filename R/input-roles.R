# Decides what each column of a table is, from its header and its values. Fits, price tables and
# backtests all start here, and differ only in what they do with each role.
#
#   date      calendar dates or times, in any spelling
#   clock     times of day
#   step      numbers that put the rows in order, such as years
#   part      a year, month or the like, which does not order the rows alone
#   id        numbers that name the rows, or groups of them
#   serial    numbers under an ordinary header that run like dates or years
#   counter   likewise, that count the rows
#   sorted    likewise, that are distinct and in order
#   text      labels, such as tickers
#   variable  anything else

doubtful_roles <- c("serial", "counter", "sorted")

column_roles <- function(table) {
  columns <- table$columns
  kinds <- index_kind(names(columns))
  kinds[names(columns) == "T"] <- "" # a ticker
  kinds[are_items(columns, kinds)] <- ""
  roles <- vapply(seq_along(columns), function(j) column_role(columns[[j]], kinds[j]), "")
  if (starts_with_row_numbers(table, roles)) roles[1] <- "id"
  roles
}

# ID_1 and ID_2, or id_a and id_b, are the items of a scale if they hold a few values again and
# again.
are_items <- function(columns, kinds) {
  found <- kinds == "id"
  if (!any(found)) return(found)
  words <- header_words(names(columns))
  stems <- sub(" [a-z0-9]+$", "", words)
  found <- found & grepl("\\bid .", words) &
    (grepl(" [0-9]+$", words) | stems %in% stems[duplicated(stems)])
  found[found] <- vapply(columns[found], FUN.VALUE = TRUE, function(x) {
    is.numeric(x) && anyDuplicated(x[!is.na(x)]) > 0 && max(x, 0, na.rm = TRUE) <= 100
  })
  found
}

# write.csv() puts them under an empty header. After sorting or filtering they no longer count up.
starts_with_row_numbers <- function(table, roles) {
  if (!table$is_frame || length(roles) < 2 || roles[1] == "date") return(FALSE)
  x <- table$columns[[1]]
  is_blank_header(names(table$columns)[1]) && is_whole(x) && !anyDuplicated(x) &&
    ((length(x) > 2 && counts_rows(x)) || roles[2] == "date")
}

column_role <- function(x, kind) {
  if (is_time(x) || kind == "date") return("date")
  if (is_clock(x, kind)) return("clock")
  if (is_text(x)) {
    return(if (looks_like_dates(x)) "date" else if (looks_numeric(x)) "variable" else "text")
  }
  if (is.numeric(x)) number_role(if (anyNA(x)) x[!is.na(x)] else x, kind) else "variable"
}

number_role <- function(x, kind) {
  if (length(x) < 2 || any(is.infinite(x))) return("variable")
  if (looks_like_dates(x)) return("date")
  c(headed_role(x, kind), role_by_order(x, kind), "variable")[1]
}

# The role that a header claims, if the numbers bear it out.
headed_role <- function(x, kind) {
  switch(kind,
    dated = if ((is_whole(x) && min(x) > 1800) || runs_like_dates(sort(unique(x)))) "date",
    period = ,
    timed = time_role(x, kind),
    id = if (is_whole(x)) "id",
    counter = if (is_whole(x) && !anyDuplicated(x)) {
      if (is_monotone(x)) "id" else if (length(x) >= 8) "sorted"
    }
  )
}

time_role <- function(x, kind) {
  whole <- is_whole(x)
  distinct <- sort(unique(x))
  if (distinct[1] >= 1e4 && (runs_like_dates(distinct) || (whole && is_epoch(x)))) return("date")
  if (is_monotone(x) && (whole || is_even(x))) return("step")
  if (whole && (kind == "period" || is_sorted_by_year(x))) "part"
}

is_sorted_by_year <- function(x) are_years(x) && (!is.unsorted(x) || !is.unsorted(-x))

# A measurement is rarely in strict order, unless the table was sorted by it.
role_by_order <- function(x, kind) {
  if (kind == "measure" || length(x) < 3) return(NULL)
  if (length(x) >= 8 && counts_rows(x)) return("counter")
  if (!is_monotone(x)) return(NULL)
  if (runs_like_dates(sort(x))) return("serial")
  if (length(x) >= 8 && (is_whole(x) || is_even(x))) "sorted"
}

note_left_out <- function(names, reason) {
  if (length(names) == 0) return(invisible())
  one <- length(names) == 1
  inform(
    "left_out", if (one) "Column " else "Columns ", enumerate(quoted(names)), " ", reason[2 - one],
    if (one) ", so it is" else ", so they are", " left out."
  )
}

note_index_columns <- function(names) {
  note_left_out(names, paste("only", c("numbers or labels", "number or label"), "the rows"))
}

index_roles <- c("date", "clock", "step", "part", "id")
