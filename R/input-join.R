# The one place where the rows of two tables meet. Both have been read (see input-reading.R), and
# keys are compared only with their like:
#
#   1. columns with their namesakes, and times with times, all at once;
#   2. failing those, the ids or row names that have the most values in common;
#   3. failing those, places, with a warning if a key is out of order.

# For each of our rows, its row in `theirs`. That is NA only where it is not `needed`. The attribute
# `columns` has the columns of `theirs` that were matched. `returns` must be at our step; NA leaves
# steps unchecked, as for a sample of new rows.
join_rows <- function(ours, theirs, needed = TRUE, returns = FALSE) {
  pairs <- pair_keys(ours, theirs)
  if (length(pairs) == 0) return(rows_by_position(ours, theirs))
  compared <- lapply(pairs, comparable_keys, theirs$name, returns)
  wanted <- do.call(paste, lapply(compared, `[[`, 1))
  given <- do.call(paste, lapply(compared, `[[`, 2))
  columns <- unlist(lapply(pairs, function(pair) pair[[2]]$columns))
  if (identical(wanted, given)) return(structure(seq_along(wanted), columns = columns))
  at <- match(wanted, given)
  labels <- lapply(pairs[[1]], function(key) as.character(key$stamps))
  twice <- labels[[2]][duplicated(given) & given %in% wanted]
  if (length(twice) > 0) {
    abort(
      "join", quoted(theirs$name), " has more than one row for ", describe(twice[1]),
      ". Keep one for each, or sort both tables alike."
    )
  }
  if (anyNA(at[needed])) {
    abort(
      "join", quoted(theirs$name), ", which starts with ", labels[[2]][1], ", has no row for ",
      enumerate(labels[[1]][is.na(at) & needed]), ". Add them, or drop those rows."
    )
  }
  note_pairing(pairs[[1]], theirs)
  structure(at, columns = columns)
}

# A list of pairs of one of our keys and one of theirs.
pair_keys <- function(ours, theirs) {
  pairs <- do.call(c, lapply(ours$keys, function(key) Map(list, list(key), theirs$keys)))
  timed <- vapply(pairs, is_timed, TRUE)
  sure <- vapply(pairs, are_namesakes, TRUE)
  if (!any(sure & timed)) sure[match(TRUE, timed, 0)] <- TRUE
  if (any(sure)) return(pairs[sure])
  scores <- vapply(pairs, pairing_score, 1)
  if (any(scores > 0)) pairs[which.max(scores)]
}

is_timed <- function(pair) pair[[1]]$kind == "time" && pair[[2]]$kind == "time"

are_namesakes <- function(pair) nzchar(pair[[1]]$header) && pair[[1]]$header == pair[[2]]$header

# The share of our ids that they have. Row numbers may be left over, so they count for less, and
# only where they match every row or position cannot. Numbers that merely run from 1 to n never join
# a column to row names, nor two tables that are both in that order.
pairing_score <- function(pair) {
  texts <- lapply(pair, key_text)
  share <- mean(texts[[1]] %in% texts[[2]])
  numbers <- vapply(pair, function(key) key$kind == "number", TRUE)
  if (!any(numbers) || share == 0) return(share)
  counting <- any(vapply(texts, function(text) counts_rows(text_to_number(text)), TRUE))
  if (!all(numbers)) return(if (share == 1 && !counting) 0.4 else 0)
  if (pair[[1]]$plain && pair[[2]]$plain) return(0)
  if (share == 1 || (diff(lengths(texts)) != 0 && !counting)) 0.5 else 0
}

# A pairing that rests on values alone is named. If it passes over a column of ids, it may be wrong.
note_pairing <- function(pair, theirs) {
  row_names <- all(vapply(pair, function(key) key$header == "" && !key$plain, TRUE))
  if (is_timed(pair) || are_namesakes(pair) || row_names) return(invisible())
  say <- if (pair[[2]]$kind == "number" && length(theirs$keys) > 1) warn else inform
  say(
    "join", "The rows of ", quoted(theirs$name), " are matched by ", pair[[2]]$source, " to ",
    pair[[1]]$source, " of the data. For another match, give both a column of ids under one name."
  )
}

# Two keys as values that are equal where they agree. Times agree to the instant or else, where
# neither key has two in one period, by the shortest period that matches the most.
comparable_keys <- function(pair, name, returns) {
  if (!is_timed(pair)) return(lapply(pair, key_text))
  steps <- vapply(pair, `[[`, 1, "step")
  # Covariates may be taken from a finer table, but returns cannot.
  unlike <- isFALSE(is_same_step(steps[1], steps[2])) && !is.na(returns)
  if (unlike && (returns || steps[2] < steps[1])) report_steps(name, steps[2], steps[1], returns)
  zoned <- vapply(pair, `[[`, TRUE, "zoned")
  readings <- list(instant = lapply(pair, `[[`, if (all(zoned)) "instant" else "local"))
  for (period in rownames(periods)[periods$days < step_slack * max(1, steps, na.rm = TRUE)]) {
    numbers <- lapply(pair, function(key) period_number(local_dates(key$local), period))
    counts <- lapply(list(numbers, readings$instant), function(both) lengths(lapply(both, unique)))
    if (identical(counts[[1]], counts[[2]])) readings[[period]] <- numbers
  }
  best <- which.max(vapply(readings, function(both) mean(both[[1]] %in% both[[2]]), 1))
  if (best > 1) inform("join", "The dates of ", quoted(name), " are matched by ", names(best), ".")
  compared <- readings[[best]]
  by_clock <- best > 1 || !all(zoned)
  if (by_clock && !setequal(compared[[1]], compared[[2]])) warn_of_zones(pair, name, best == 1)
  lapply(compared, as_digits)
}

# A zone matters to times of day, and to dates on which its clock and UTC differ. Midnight stands
# for a date.
warn_of_zones <- function(pair, name, exact) {
  matters <- vapply(pair, FUN.VALUE = TRUE, function(key) {
    shifted <- exact | key$local %/% day_seconds != key$instant %/% day_seconds
    key$zoned && any(shifted & key$local %% day_seconds != 0, na.rm = TRUE)
  })
  if (!any(matters)) return(invisible())
  warn(
    "join", quoted(name), " and the data are matched by their own clocks, and in another time ",
    "zone other rows would match. Give both as POSIXct at the same instants, or both as dates."
  )
}

rows_by_position <- function(ours, theirs) {
  name <- quoted(theirs$name)
  if (theirs$rows != ours$rows) {
    abort(
      "join", name, " has ", counted(theirs$rows, "row"), ", but the data have ", ours$rows,
      ", and no dates or ids in common to match them by."
    )
  }
  keys <- lapply(list(ours, theirs), telling_keys)
  named <- vapply(keys, function(own) any(vapply(own, `[[`, "", "kind") != "number"), TRUE)
  ordered <- vapply(keys, function(own) length(own) == 0 || any(vapply(own, is_in_order, NA)), NA)
  # A bare vector is R's own way to go by position, so only a key that has an order can speak
  # against it.
  shuffled <- if (theirs$is_vector) isFALSE(all(ordered)) else !isTRUE(all(ordered))
  unrelated <- min(lengths(keys)) > 0 && named[1] == named[2]
  say <- if (shuffled || unrelated) warn else if (named[2]) inform
  if (!is.null(say)) {
    say(
      "position", name, " and the data have no dates or ids in common, so their rows are matched ",
      "by position", if (shuffled) ", though one table's dates, ids or row names are out of order",
      ". Check that the rows correspond, or give both tables the same ids."
    )
  }
  seq_len(ours$rows)
}

# The keys that could show a table to be out of order: none unless together they tell its rows
# apart.
telling_keys <- function(table) {
  keys <- Filter(function(key) !key$plain && length(unique(key$stamps)) > 1, table$keys)
  if (length(keys) > 0 && !anyDuplicated(do.call(paste, lapply(keys, `[[`, "stamps")))) keys
}

# The columns that the argument `name` gives for the rows of `table`: those of the table that it
# names, or those of another table, which is joined. The columns `known` are values and never keys.
joined_columns <- function(table, given, name, needed, known, read) {
  if (!is.null(table$claimed[[name]])) return(read(table$columns[table$claimed[[name]]]))
  other <- as_clean_table(given, name)
  if (other$is_vector) names(other$columns) <- "covariate"
  columns <- other$columns
  all_known <- other$is_vector || length(columns) == length(known)
  other$claimed <- list(known = which(names(columns) %in% known | all_known))
  other <- find_keys(find_roles(other), namesakes = setdiff(lapply(table$keys, `[[`, "header"), ""))
  at <- join_rows(table, other, needed, returns = if (is.null(known)) FALSE else NA)

  matched <- seq_along(columns) %in% attr(at, "columns")
  keyed <- only_keys(other, matched, table)
  if (all(keyed)) {
    abort(
      "table", quoted(name), " has only dates, ids or labels. For a trend use as.numeric(), and ",
      "for groups factor()."
    )
  }
  note_index_columns(names(columns)[keyed & !matched])
  lapply(read(columns[!keyed]), `[`, c(at))
}

# Which columns of the table `other` are only keys, once some are `matched` to those of ours. A
# group that the data have too, and a lone trend, are values as well. Subjects are not, and nor are
# times that help to tell the rows apart.
only_keys <- function(other, matched, table) {
  columns <- other$columns
  distinct <- !vapply(columns, anyDuplicated, 1L)
  keyed <- other$roles %in% c("date", "clock") | (matched & other$roles == "id") |
    (distinct & other$roles %in% c("id", text_roles))
  if (length(columns) == 1 || !any(matched)) return(keyed)
  claimed_as <- function(name) matched & other$headers %in% table$headers[table$claimed[[name]]]
  times <- claimed_as("time") & !keyed & !anyDuplicated(list2DF(columns[matched]))
  if (any(times)) {
    inform(
      "join", "The rows of ", quoted(other$name), " are matched by ", name_places(other, times),
      ". To have a trend in time as well, give a copy under another name."
    )
  }
  keyed | times | claimed_as("subject") | claimed_as("paired") | (distinct & matched)
}
