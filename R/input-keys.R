# A table's "keys": the columns and row names that say which row is which. Each is a list of its
# `stamps`, one for each row; the `columns` that it takes; its `header`, which is "" for row names;
# its `source`, for messages; and its `kind`:
#
#   time    dates or times, with each row's `instant` and `local` time (see input-times.R), whether
#           they are `zoned`, and their `step` in days
#   id      numbers or text in a column, or text as row names
#   number  numbers as row names, which may be ids or may be left over from a larger table. They are
#           `plain` if they only count the rows

# The columns that arguments have claimed to say whose a row is, or when.
naming_columns <- function(table) unlist(table$claimed[c("subject", "paired", "time", "keys")])

# Those are keys too, and so is any column whose header is among the `namesakes`.
find_keys <- function(table, dates = NULL, namesakes = NULL) {
  timeline <- if (!is.null(dates)) find_timeline(table, dates$date)
  keyed <- table$roles %in% c("date", "period", "id", "name", "label") |
    (table$headers %in% namesakes & table$roles != "claimed")
  at <- c(date_columns(table), which(keyed), naming_columns(table))
  keys <- lapply(setdiff(at, timeline$columns), function(j) {
    column_key(table, j, dated = column_role(table$columns[[j]], table$hints[j]) == "date")
  })
  parts <- if (is.null(timeline) && !any(table$roles == "date")) date_parts(table)
  if (length(parts) > 0 && !anyDuplicated(list2DF(table$columns[parts]))) {
    keys <- c(keys, list(replace(split_date(table, parts), "columns", list(NULL))))
  }
  row_names <- c(table$index, table$row_numbers)
  if (length(row_names) > 0 && !identical(timeline$header, "")) {
    keys <- c(keys, list(row_key(row_names)))
  }
  table$keys <- suppressWarnings(lapply(keys, read_key))
  if (is.null(timeline)) return(table)
  table$timeline <- read_key(timeline, dates$order)
  table$keys <- c(list(table$timeline), table$keys)
  table
}

# Dates that cannot be read are ids, and the key keeps that `problem`.
read_key <- function(key, order = "auto") {
  times <- if (isTRUE(key$dated)) {
    tryCatch(read_times(key, order), shrinkgraph_error = function(e) list(problem = e))
  }
  key$problem <- times$problem
  key$instant <- times$instant[times$at]
  key$local <- times$local[times$at]
  key$zoned <- isTRUE(times$zoned)
  key$step <- time_step(key$local)
  numbers <- key$header == "" && !anyNA(text_to_number(utils::head(key$stamps, 20)))
  key$kind <- if (!is.null(key$local)) "time" else if (numbers) "number" else "id"
  key$plain <- key$kind == "number" && isTRUE(all(key$stamps == seq_along(key$stamps)))
  key
}

# The key of rows that a fit or a result has labelled.
label_key <- function(labels) suppressWarnings(read_key(row_key(labels)))

# Their times, for an axis, or NULL.
label_times <- function(labels) {
  local <- label_key(labels)$local
  if (length(local) > 0 && !anyNA(local)) .POSIXct(local, "UTC")
}

# Text that is equal where keys are.
key_text <- function(key) paste(id_text(key$stamps), key$clock)

# Whether a key ascends, by time, by its numbers or by the alphabet. NA for names that do not, since
# those need have no order.
is_in_order <- function(key) {
  if (key$kind == "time") return(!is.unsorted(key$instant, na.rm = TRUE))
  if (is.numeric(key$stamps)) return(!is.unsorted(key$stamps, na.rm = TRUE))
  text <- plain_text(key$stamps)
  if (!looks_numeric(text) && is_alphabetical(text)) return(TRUE)
  !is.unsorted(text_to_number(gsub("[^0-9.]", "", text)))
}
