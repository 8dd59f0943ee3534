# Dates in their usual spellings. Nothing here depends on the locale or the time zone.

is_time <- function(x) inherits(x, c("Date", "POSIXt", "yearmon", "yearqtr"))

# Months are counted as 12 * year + month - 1.
month_number <- function(dates) {
  parts <- as.POSIXlt(dates)
  12 * (parts$year + 1900) + parts$mon
}

make_date <- function(year, month, day) {
  as.Date(sprintf("%04.0f-%02.0f-%02.0f", year, month, day), format = "%Y-%m-%d")
}

month_end <- function(number) make_date((number + 1) %/% 12, (number + 1) %% 12 + 1, 1) - 1

# NULL unless all are spelt as the package spells them, which is then quick to read.
iso_dates <- function(x) {
  pattern <- "^[12]\\d{3}(-\\d\\d){2}\\z"
  spelt <- is.character(x) && all(grepl(pattern, x, perl = TRUE, useBytes = TRUE))
  dates <- if (spelt) as.Date(x, "%Y-%m-%d")
  if (length(dates) > 0 && !anyNA(dates)) dates
}

# Text must be mostly readable. Numbers must all be, as digits that hold a four-digit year.
looks_like_dates <- function(x) {
  if (is_text(x)) {
    if (!is.null(iso_dates(utils::head(x, 20)))) return(TRUE)
    text <- utils::head(sample_text(x), 20)
    if (!mostly_match(text, "[0-9]", 0.5)) return(FALSE)
    if (anyNA(text_to_number(text))) return(mean(is_readable_date(date_text(text))) > 0.5)
    x <- text_to_number(unique(x))
  }
  if (!is.numeric(x)) return(FALSE)
  if (anyNA(x)) x <- x[!is.na(x)]
  spelt <- function(x) {
    text <- date_text(x)
    all(grepl("(18|19|20|21)[0-9]{2}", text)) && all(is_readable_date(text))
  }
  (is_packed_date(x) && spelt(utils::head(x, 20)) && spelt(unique(x))) || is_dotted_month(x)
}

is_packed_date <- function(x) length(x) > 0 && min(x) > 180000 && max(x) < 22e12 && is_whole(x)

# 2020.01 to 2020.12, with no month left out.
is_dotted_month <- function(x) {
  length(x) > 1 && are_years(x) && all(round(100 * x %% 1, 6) %in% 1:12) &&
    all(diff(sort(12 * (x %/% 1) + round(100 * x %% 1))) <= 1)
}

# Labels that are meant as dates, whether or not they can be read: most hold a year or a time beside
# something else, or are three numbers.
resembles_dates <- function(x) {
  if (!is_text(x)) return(FALSE)
  text <- sample_text(x)
  patterns <- c(
    "(^|[^0-9])(19|20)[0-9]{2}($|[^0-9])", "[0-9]{1,2}[-/.][[:alnum:]?]+[-/.][0-9]{2}",
    "[0-9]:[0-9]{2}",
    paste0("^", any_of(tolower(month.abb), "q[1-4]"), "[^a-z]*[0-9]")
  )
  # Labels such as "row1990" and "row1991" only count.
  counted <- length(unique(sub("[0-9]+$", "", text))) == 1 && !any(grepl("^fy", tolower(text)))
  !counted && anyNA(text_to_number(text)) && mostly_match(text, any_of(patterns), 0.5)
}

is_readable_date <- function(text) Reduce(`|`, lapply(date_readings(text), Negate(is.na)))

# Dates as text, with separators between their parts. Where they have none, most of them decide
# whether the year comes first.
date_text <- function(x) {
  if (is.numeric(x)) {
    x <- if (is_dotted_month(x[!is.na(x)])) sprintf("%.2f", x) else as_digits(x)
  }
  text <- sub("^X([0-9])", "\\1", plain_text(x))
  text <- sub("^([0-9]{8})[T ]?([0-9]{2})([0-9]{2})([0-9]{2})?Z?$", "\\1 \\2:\\3:\\4", text)
  packed <- grepl("^[0-9]{6,8}($|[ T])", text)
  year_first <- "^((18|19|20|21)[0-9]{2})(0[1-9]|1[0-2])([0-3][0-9])?($|[ T])"
  if (2 * sum(grepl(year_first, text)) > sum(packed)) {
    return(sub("^([0-9]{4})([0-9]{2})([0-9]{2})?($|[ T])", "\\1-\\2-\\3\\4", text))
  }
  text <- sub("^([0-9]{2})([0-9]{2})([0-9]{2})$", "\\1-\\2-\\3", text)
  sub("^([0-9]{1,2})([0-9]{2})([0-9]{4})($|[ T])", "\\1-\\2-\\3\\4", text)
}

# A quarter stands for its last month, and an ISO week for its Friday.
spell_periods <- function(text) {
  text <- sub("^(q([1-4])|([1-4])q)[-/. ]*([0-9]{4})$", "\\4q\\2\\3", text)
  for (k in 1:4) text <- sub(paste0("^([0-9]{4})[-/.: ]*q", k, "$"), paste0("\\1-", 3 * k), text)
  at <- grep("^[0-9]{4}[- ]*w(0?[1-9]|[1-4][0-9]|5[0-3])$", text)
  fourth <- make_date(as.integer(substr(text[at], 1, 4)), 1, 4)
  weeks <- as.integer(sub(".*w", "", text[at]))
  replace(text, at, format(fourth - (as.numeric(fourth) - 4) %% 7 + 7 * weeks - 3))
}

# Each date as numbers between hyphens, closed by a bar. A month's name becomes M and its number,
# and a year in full gets a Y before it. Text that was not ASCII, as in Chinese, separates too.
date_shapes <- function(text) {
  text <- spell_periods(tolower(text))
  text <- sub("(t|,? +)[0-9]{1,2}:[0-9]{2}.*$", "", text)
  text <- sub("^(mon|tue|wed|thu|fri|sat|sun)[a-z]*[., ]+", "", text)
  text <- gsub("([0-9])(st|nd|rd|th)\\b", "\\1", text)
  text <- sub("^[0-9]+\\.[0-9]$", "", sub("^([0-9]{4})m([0-9]{1,2})$", "\\1-\\2", text))
  months <- tolower(paste0(month.name, "|", sub("Sep", "Sept?", month.abb)))
  for (k in 1:12) text <- sub(months[k], paste0(" M", k, " "), text)
  text <- gsub("\\b([0-9]{4})\\b", "Y\\1", trimws(text, whitespace = "[-/., '?]"))
  paste0(gsub("[-/., '?]+", "-", text), "|")
}

# By the first of the `formats` that fits.
read_shapes <- function(shapes, formats, dates = .Date(rep(NA_real_, length(shapes)))) {
  for (format in formats) dates[is.na(dates)] <- as.Date(shapes[is.na(dates)], paste0(format, "|"))
  dates
}

# The dates under each order of year, month and day; NA where that order is impossible. A date that
# starts with its year, names its month or has no day reads one way only.
date_readings <- function(text) {
  shapes <- date_shapes(text)
  months <- c("Y%Y-%m", "Y%Y-M%m", "%m-Y%Y", "M%m-Y%Y", "M%m-%y")
  firsts <- read_shapes(paste0("1:", shapes), paste0("%d:", months))
  days <- c("Y%Y-%m-%d", "Y%Y-M%m-%d", "%d-M%m-Y%Y", "%d-M%m-%y", "M%m-%d-Y%Y", "M%m-%d-%y")
  sure <- read_shapes(shapes, days, month_end(month_number(firsts)))
  orders <- list(
    ymd = "%y-%m-%d", dmy = c("%d-%m-Y%Y", "%d-%m-%y"), mdy = c("%m-%d-Y%Y", "%m-%d-%y")
  )
  lapply(orders, read_shapes, shapes = shapes, dates = sure)
}

# `source` says where the dates are, for messages.
as_dates <- function(x, order, source) {
  if (inherits(x, "Date")) return(.Date(floor(as.numeric(x))))
  if (is_time(x)) return(month_end(round(12 * as.numeric(x)) + 2 * inherits(x, "yearqtr")))
  text <- date_text(x)
  spellings <- unique(text[!is_missing_text(text)])
  readings <- date_readings(spellings)
  if (order != "auto") readings <- readings[order]
  failures <- vapply(readings, function(dates) sum(is.na(dates)), numeric(1))
  if (min(failures) > 0) refuse_date(spellings[is.na(readings[[which.min(failures)]])][1], source)
  readings <- readings[failures == 0]
  if (length(unique(readings)) > 1) {
    orders <- paste0("`date_order = \"", names(readings), "\"`", collapse = " or ")
    abort(
      "date_order", "The order of day and month in ", source, " is ambiguous, as in ",
      describe(spellings[1]), ". Settle it with ", orders, "."
    )
  }
  settle_century(readings[[1]], spellings, source)[match(text, spellings)]
}

# Two-digit years stand for 1969 to 2068, so a series that starts before 1969 would jump a century.
# The dates after its largest gap are moved back, if that brings them nearer to the rest.
settle_century <- function(dates, spellings, source) {
  short <- which(!grepl("[0-9]{4}", sub("[0-9]{1,2}:.*", "", spellings)))
  years <- sort(month_number(dates[short])) / 12
  gaps <- diff(years)
  jumps <- length(gaps) > 0 && max(gaps) > max(1, 100 - diff(range(years)))
  moved <- if (jumps) short[month_number(dates[short]) / 12 > years[which.max(gaps)]]
  if (jumps) dates[moved] <- sub("^20", "19", dates[moved])
  odd <- c(moved, short[dates[short] > Sys.Date() + 366])
  if (length(odd) == 0) return(dates)
  warn(
    "century", "The two-digit years in ", source, " may be in the wrong century: ",
    describe(spellings[odd[1]]), " is read as ", dates[odd[1]], ". Write them in full."
  )
  dates
}

refuse_date <- function(text, source) {
  remedy <- "Correct it, check `date_order`, or remove title and total rows."
  if (grepl("^[0-9]{5}(\\.[0-9]+)?$", text)) {
    remedy <- "If these are a spreadsheet's serial numbers, name the column with `date`."
  }
  abort("date", "Cannot read ", describe(text), " in ", source, " as a date. ", remedy)
}

check_order <- function(order) check_choice(order, "date_order", c("auto", "dmy", "mdy", "ymd"))

dated_headers <- function(names) {
  dated <- is_readable_date(date_text(names)) & !grepl("^X?[0-9]{1,6}$", names, useBytes = TRUE)
  dated & sum(dated) >= max(2, length(names) / 2)
}
