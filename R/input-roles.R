# What each column of a table is. A header may suggest a role, and the values must bear it out. The
# order of the rows plays no part in it.
#
#   date      calendar dates or times, in any spelling
#   clock     times of day
#   period    distinct numbers of years, days or other steps
#   part      a year, month or the like, which does not tell the rows apart alone
#   id        numbers that name the rows, or groups of them
#   name      distinct text that names the rows
#   label     other text that seldom repeats, such as addresses
#   text      any other text, such as tickers
#   claimed   a column that an argument names
#   variable  anything else

index_roles <- c("date", "clock", "period", "part", "id")
text_roles <- c("name", "label", "text")

# The table gains its `roles`, its `suspicions`, the `hints` of its headers, and those `headers` in
# one spelling. A first column of row numbers has the header "", as row names do.
find_roles <- function(table) {
  columns <- table$columns
  table$headers <- header_key(names(columns))
  table$headers[!nzchar(table$headers)] <- names(columns)[!nzchar(table$headers)]
  table$hints <- header_hints(columns)
  roles <- as.character(Map(column_role, columns, table$hints))
  if (starts_with_row_numbers(table, roles)) {
    roles[1] <- "id"
    table$headers[1] <- ""
  }
  roles[unlist(table$claimed)] <- "claimed"
  first <- cumsum(!roles %in% c("id", "claimed")) == 1
  for (j in which(roles == "text")) roles[j] <- text_role(columns[[j]], table$hints[j], first[j])
  table$roles <- roles
  table$suspicions <- as.character(Map(index_suspicion, columns, table$hints, roles))
  table
}

# write.csv() puts them under an empty header. After sorting or filtering they no longer count up.
starts_with_row_numbers <- function(table, roles) {
  if (!table$is_frame || length(roles) < 2 || roles[1] == "date") return(FALSE)
  x <- table$columns[[1]]
  is_blank_header(names(table$columns)[1]) && is_whole(x) && !anyDuplicated(x) &&
    ((length(x) > 2 && counts_rows(x)) || roles[2] == "date")
}

column_role <- function(x, hint) {
  if (is_time(x) || hint == "date") return("date")
  if (is_clock(x, hint)) return("clock")
  if (looks_like_dates(x)) return("date")
  if (is_text(x)) return(if (looks_numeric(x)) "variable" else "text")
  numbered <- is.numeric(x) && !hint %in% c("", "measure", "occasion", "name", "label")
  if (numbered) number_role(sort(unname(c(x))), hint) %||% "variable" else "variable"
}

# The role that a header hints at, if the ascending numbers `x` bear it out; otherwise NULL.
number_role <- function(x, hint) {
  if (length(x) < 2 || any(is.infinite(x))) return(NULL)
  whole <- is_whole(x)
  switch(hint,
    id = if (whole) "id",
    counter = if (is_dense(x)) "id",
    dated = if ((whole && x[1] > 1800) || runs_like_dates(unique(x))) "date",
    time_role(x, whole, period = hint == "period")
  )
}

time_role <- function(x, whole, period) {
  if (x[1] >= 1e4 && any(runs_like_dates(unique(x)), whole & is_epoch(x))) return("date")
  if (!anyDuplicated(x) && any(is_regular(x), period & is_dense(x))) return("period")
  within_year <- period & x[1] <= 31 & max(x) <= 366
  if (whole && any(within_year, are_years(x))) "part"
}

text_role <- function(x, hint, first) {
  if ((first || hint %in% c("id", "counter", "name")) && is_distinct(x)) return("name")
  least_share <- switch(hint, id = 0, name = 0.2, label = 0.2, 0.9)
  x <- x[!is.na(x)]
  if (length(unique(x)) >= max(5, least_share * length(x))) "label" else "text"
}

# Why a variable may be an index after all, or "". A measurement is rarely in strict order, unless
# the table was sorted by it. Only warnings and errors rest on this.
#
#   serial   it runs like dates or years
#   counter  it counts the rows
#   sorted   it is in order, or its header suggests an index
index_suspicion <- function(x, hint, role) {
  if (role == "part") return(if (hint == "period" || is_monotone(x, FALSE)) "sorted" else "")
  if (role != "variable" || hint == "measure" || !is.numeric(x)) return("")
  suspicion_by_order(if (anyNA(x)) x[!is.na(x)] else x, hint)
}

suspicion_by_order <- function(x, hint) {
  if (length(x) < 3 || any(is.infinite(x))) return("")
  long <- length(x) >= 8
  if (long && counts_rows(x)) return("counter")
  if (!is_monotone(x) && (hint != "counter" || !is_distinct(x))) return("")
  if (runs_like_dates(sort(x))) return("serial")
  if (all(long, is_whole(x) | is_regular(sort(x)))) "sorted" else ""
}
