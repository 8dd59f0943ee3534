# Dates with their times of day. "Times" are a list of the distinct `instant`s, which order the
# rows, the same on the `local` clock, both in seconds, and the one that each row is `at`. Numbered
# periods, such as years, have instants in their own units and no local time. Times are `zoned` if
# their zone is known, and otherwise their instants are those of their own clock.

day_seconds <- 86400

is_clock <- function(x, hint) {
  if (is_text(x)) return(mostly_match(sample_text(x), paste0("^", clock_pattern, "$"), 0.999))
  inherits(x, c("hms", "ITime")) || (hint == "timed" && is_whole(x) && is_packed_clock(unique(x)))
}

# 153000 for half past three, and zeros where the rows are whole days.
is_packed_clock <- function(x) {
  !anyNA(x) && (max(x, 0) == 0 || max(x) >= 1e4) &&
    all(x >= 0 & x < 24e4 & x %% 100 == 0 & x %% 1e4 < 6000)
}

clock_pattern <- paste0(
  "([0-9]{1,2}):([0-9]{2})(:([0-9]{2}(\\.[0-9]+)?))? *([ap]m)? *[a-z]* *",
  "(([-+])([0-9]{2}):?([0-9]{2})?)?"
)

# The `seconds` since midnight in each text, and its zone's `offset`. Both are 0 where it has none.
read_clock <- function(text) {
  text <- tolower(text)
  found <- regexpr(clock_pattern, text, perl = TRUE)
  part <- function(k) {
    start <- attr(found, "capture.start")[, k]
    substring(text, start, start + attr(found, "capture.length")[, k] - 1)
  }
  number <- function(k) pmax(text_to_number(part(k)), 0, na.rm = TRUE)
  hour <- ifelse(part(6) %in% c("am", "pm"), number(1) %% 12 + 12 * (part(6) == "pm"), number(1))
  list(
    seconds = 3600 * hour + 60 * number(2) + number(4),
    offset = ifelse(part(8) %in% "-", -60, 60) * (60 * number(9) + number(10))
  )
}

clock_seconds <- function(x) {
  if (inherits(x, c("hms", "ITime"))) return(as.numeric(unclass(x)))
  if (is.numeric(x)) return(3600 * (x %/% 1e4) + 60 * (x %% 1e4 %/% 100))
  distinct <- unique(x)
  read_clock(plain_text(distinct))$seconds[match(x, distinct)]
}

# Those of some `rows` of a key (see input-keys.R).
read_times <- function(key, order, rows = seq_along(key$stamps)) {
  stamps <- key$stamps
  if (length(rows) < length(stamps)) stamps <- stamps[rows]
  bare <- if (is_time(stamps)) as.numeric(stamps) else stamps
  first <- which(!duplicated(bare))
  times <- distinct_times(stamps[first], order, key)
  times$at <- match(bare, bare[first])
  if (is.null(key$clock) || is.null(times$local)) return(times)
  local <- (times$local %/% day_seconds * day_seconds)[times$at] +
    clock_seconds(key$clock[rows])
  distinct <- unique(local)
  list(instant = distinct, local = distinct, at = match(local, distinct))
}

distinct_times <- function(x, order, key) {
  iso <- iso_dates(x)
  if (!is.null(iso)) x <- iso
  if (inherits(x, "POSIXt")) {
    parts <- as.POSIXlt(x)
    local <- day_seconds * as.numeric(as.Date(parts)) +
      3600 * parts$hour + 60 * parts$min + parts$sec
    return(list(instant = as.numeric(x), local = local, zoned = TRUE))
  }
  numbers <- if (!is_time(x) && !looks_like_dates(x)) recover_numbers(x)
  times <- if (is.numeric(numbers)) numeric_times(as.double(numbers), key)
  if (!is.null(times)) return(times)
  local <- day_seconds * as.numeric(as_dates(x, order, key$source))
  if (is_time(x)) return(list(instant = local, local = local))
  clock <- read_clock(date_text(x))
  local <- local + clock$seconds
  zoned <- any(grepl(":[0-9.]+ *(Z|UTC|GMT|[-+][0-9:]+)$", sample_text(x)))
  list(instant = local - clock$offset, local = local, zoned = zoned)
}

# Counts of seconds, of days or of periods. NULL for numbers that are to be read by their digits.
numeric_times <- function(x, key) {
  known <- x[!is.na(x)]
  if (length(known) == 0 || any(is.infinite(known))) return(NULL)
  if (isTRUE(key$counted) || min(known) < 1e4 || is_week_number(known)) return(list(instant = x))
  if (is_epoch(known)) return(distinct_times(.POSIXct(x / epoch_unit(x), "UTC")))
  if (max(known) >= 1e5 || !isTRUE(key$chosen)) return(NULL)
  # 25569 is 1970 in a spreadsheet, and 2040 in R.
  origin <- as.Date(if (min(known) >= 25569) "1899-12-30" else "1970-01-01")
  inform(
    "reading", "Read ", key$source, " as days since ", format(origin),
    ", so that it starts on ", format(origin + floor(min(known))),
    ". For another origin, convert it with as.Date()."
  )
  local <- round(day_seconds * (x + as.numeric(origin)))
  list(instant = local, local = local)
}

# 202053 is the last week of 2020.
is_week_number <- function(x) are_years(x %/% 100) && all(x %% 100 %in% 1:53) && any(x %% 100 > 13)

local_dates <- function(local) .Date(local %/% day_seconds)

# ISO labels. They carry the zone only if the clocks were put back and a time came twice.
format_times <- function(local, instant) {
  pattern <- if (all(local == round(local))) "%Y-%m-%d %H:%M:%S" else "%Y-%m-%d %H:%M:%OS6"
  labels <- format(.POSIXct(local, "UTC"), pattern)
  if (!is.unsorted(local, strictly = TRUE)) return(labels)
  minutes <- round((local - instant) / 60)
  sprintf(
    "%s%s%02d:%02d", labels, ifelse(minutes < 0, "-", "+"), abs(minutes) %/% 60, abs(minutes) %% 60
  )
}
