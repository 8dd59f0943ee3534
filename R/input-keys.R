# Matches the rows of two tables by the dates or ids that both carry. A table's "keys" are a list of
# such columns by header, in which the row names or the index have the header "".

# Row names that only count the rows are no key.
index_key <- function(index) {
  counting <- !is_time(index) && identical(as.character(index), as.character(seq_along(index)))
  if (length(index) > 0 && !counting) stats::setNames(list(index), "")
}

key_times <- function(key) {
  if (is_time(key) || looks_like_dates(key)) as.numeric(label_times(key)) else numeric()
}

# 100000 and "1e+05" are the same id, and so are 7 and "007".
key_text <- function(key) {
  numbers <- if (is.numeric(key)) key else text_to_number(key)
  exact <- !anyNA(numbers) && all(abs(numbers) < 1e14)
  if (exact) date_digits(numbers) else trimws(as.character(key))
}

# Pairs of places, in `ours` and in `theirs`, of keys that mean the same: dates with dates, and
# columns with the same header; or else ids that have values in common.
pair_keys <- function(ours, theirs) {
  dated <- lapply(list(ours, theirs), function(keys) which(lengths(lapply(keys, key_times)) > 0))
  headers <- lapply(list(ours, theirs), function(keys) header_key(names(keys)))
  same <- match(headers[[2]], headers[[1]], incomparables = "")
  pairs <- cbind(same, seq_along(theirs))[!is.na(same), , drop = FALSE]
  if (min(lengths(dated)) > 0 && !any(pairs[, 2] %in% dated[[2]])) {
    pairs <- rbind(pairs, c(dated[[1]][1], dated[[2]][1]))
  }
  if (nrow(pairs) > 0) return(pairs)
  pairs <- as.matrix(expand.grid(seq_along(ours), seq_along(theirs)))
  shared <- apply(pairs, 1, function(k) {
    # Row names that are numbers count the rows of some larger table, and are not its ids.
    counts <- names(theirs)[k[2]] == "" && names(ours)[k[1]] != "" &&
      !anyNA(text_to_number(theirs[[k[2]]]))
    mean(key_text(ours[[k[1]]]) %in% key_text(theirs[[k[2]]])) * !counts
  })
  pairs[which.max(shared)[max(shared) > 0], , drop = FALSE]
}

# Two keys as text that is equal where they agree. Dates agree to the finest period in which the
# second table has all of the first's, provided that neither has two dates in one period.
comparable_keys <- function(ours, theirs, name) {
  times <- lapply(list(ours, theirs), key_times)
  if (min(lengths(times)) == 0) return(lapply(list(ours, theirs), key_text))
  days <- lapply(times, `%/%`, day_seconds)
  periods <- list(
    second = times, day = days, week = lapply(days, function(day) (day - 4) %/% 7),
    month = lapply(days, function(day) month_number(.Date(day)))
  )
  suits <- function(period) {
    identical(lengths(lapply(period, unique)), lengths(lapply(times, unique))) &&
      mean(period[[1]] %in% period[[2]]) > max(0.9, mean(times[[1]] %in% times[[2]]))
  }
  chosen <- c(Position(suits, periods), 1)
  chosen <- chosen[!is.na(chosen)][1]
  if (chosen > 2) {
    inform("join", "The dates of ", quoted(name), " are matched by ", names(periods)[chosen], ".")
  }
  lapply(periods[[chosen]], date_digits)
}

# For each of our `rows`, its row in the table `name`, which has `count` rows; NA where that lacks
# it. The attribute `used` has the places of the keys of `theirs` that were matched.
match_rows <- function(ours, theirs, rows, count, name) {
  pairs <- if (length(ours) > 0 && length(theirs) > 0) pair_keys(ours, theirs)
  if (NROW(pairs) == 0) return(rows_by_position(ours, theirs, rows, count, name))
  keys <- lapply(seq_len(nrow(pairs)), function(k) {
    comparable_keys(ours[[pairs[k, 1]]], theirs[[pairs[k, 2]]], name)
  })
  keys <- lapply(1:2, function(side) do.call(paste, c(lapply(keys, `[[`, side), sep = "\r")))
  if (identical(keys[[1]], keys[[2]])) return(structure(seq_len(rows), used = pairs[, 2]))
  twice <- which(duplicated(keys[[2]]) & keys[[2]] %in% keys[[1]])
  if (length(twice) > 0) {
    abort(
      "join", quoted(name), " has more than one row for ",
      describe(as.character(theirs[[pairs[1, 2]]])[twice[1]]),
      ", and not in the order of the data. Keep one for each, or sort both tables alike."
    )
  }
  structure(match(keys[[1]], keys[[2]]), used = pairs[, 2], own = pairs[1, 1])
}

rows_by_position <- function(ours, theirs, rows, count, name) {
  if (count != rows) {
    abort(
      "join", quoted(name), " has ", counted(count, "row"), ", but the data have ", rows,
      ", and no dates or ids in common to match them by."
    )
  }
  meant <- any(nzchar(names(theirs)), vapply(theirs, is_time, TRUE))
  if (length(theirs) > 0 && (meant || length(ours) > 0)) {
    say <- if (length(ours) > 0) warn else inform
    say(
      "join", quoted(name), " and the data have no dates or ids in common, so their rows are ",
      "matched by position. Check that they are in the same order."
    )
  }
  seq_len(rows)
}

refuse_unmatched <- function(at, needed, ours, theirs, name) {
  lacking <- is.na(at) & needed
  if (!any(lacking)) return(invisible())
  own <- as.character(theirs[[attr(at, "used")[1]]])
  abort(
    "join", quoted(name), ", which runs from ", own[1], " to ", own[length(own)],
    ", has no row for ", enumerate(as.character(ours[[attr(at, "own")]])[lacking]),
    ". Add them, or drop those rows."
  )
}
