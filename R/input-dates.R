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
  pattern <- "^[12][0-9]{3}-[0-9]{2}-[0-9]{2}$"
  if (!is.character(x) || length(x) == 0) return(NULL)
  if (!all(grepl(pattern, x, perl = TRUE, useBytes = TRUE))) return(NULL)
  dates <- as.Date(x, "%Y-%m-%d")
  if (!anyNA(dates)) dates
}

# Text must be mostly readable. Numbers must all be, as digits that hold a four-digit year.
looks_like_dates <- function(x) {
  if (!is.null(iso_dates(utils::head(x, 20)))) return(TRUE)
  if (is_text(x)) {
    text <- utils::head(sample_text(x), 20)
    numbers <- text_to_number(text)
    if (anyNA(numbers)) return(mean(is_readable_date(date_text(text))) > 0.5)
    x <- numbers
  }
  if (!is.numeric(x)) return(FALSE)
  first <- utils::head(if (anyNA(x)) x[!is.na(x)] else x, 20)
  spelt <- function(x) {
    text <- date_text(x)
    all(grepl("(18|19|20|21)[0-9]{2}", text)) && all(is_readable_date(text))
  }
  (is_packed_date(first) || is_dotted_month(first)) && spelt(first) && spelt(unique(x[!is.na(x)]))
}

is_packed_date <- function(x) length(x) > 0 && min(x) > 180000 && max(x) < 22e12 && is_whole(x)

# 2020.01 to 2020.12, in order.
is_dotted_month <- function(x) {
  length(x) > 1 && are_years(x) && all(round(100 * x %% 1, 6) %in% 1:12) &&
    all(abs(diff(12 * (x %/% 1) + round(100 * x %% 1))) <= 1)
}

# Labels that are meant as dates, whether or not they can be read: most hold a year or a time beside
# something else, or are three numbers.
resembles_dates <- function(x) {
  if (!is_text(x)) return(FALSE)
  text <- sample_text(x)
  patterns <- c(
    "(^|[^0-9])(19|20)[0-9]{2}($|[^0-9])", "[0-9]{1,2}[-/.][[:alnum:]?]+[-/.][0-9]{2}",
    "[0-9]:[0-9]{2}",
    paste0("^(", paste(tolower(month.abb), collapse = "|"), "|q[1-4])[^a-z]*[0-9]")
  )
  # Labels such as "row1990" and "row1991" only count.
  counted <- length(unique(sub("[0-9]+$", "", text))) == 1 && !any(grepl("^fy", tolower(text)))
  length(text) > 0 && !counted && anyNA(text_to_number(text)) &&
    mean(grepl(paste(patterns, collapse = "|"), tolower(text))) > 0.5
}

is_readable_date <- function(text) Reduce(`|`, lapply(date_readings(text), Negate(is.na)))

date_digits <- function(x) ifelse(is.na(x), NA_character_, sprintf("%.15g", as.double(x)))

# Dates as text, with separators between their parts. Where they have none, most of them decide
# whether the year comes first.
date_text <- function(x) {
  if (is.numeric(x)) {
    x <- if (is_dotted_month(x[!is.na(x)])) sprintf("%.2f", x) else date_digits(x)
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
  text <- sub("^q([1-4])[-/. ]*([0-9]{4})$", "\\2q\\1", text)
  text <- sub("^([1-4])q[-/. ]*([0-9]{4})$", "\\2q\\1", text)
  quarter <- grepl("^[0-9]{4}[-/.: ]*q[1-4]$", text)
  last <- text_to_number(sub(".*[qw]", "", text))
  year <- substr(text, 1, 4)
  text[quarter] <- paste0(year, "-", 3 * last)[quarter]
  week <- which(grepl("^[0-9]{4}[- ]*w[0-9]{1,2}$", text) & last %in% 1:53)
  fourth <- make_date(as.integer(year[week]), 1, 4)
  text[week] <- format(fourth - (as.numeric(fourth) - 4) %% 7 + 7 * last[week] - 3)
  text
}

# Splits each date into its three numbers, and says which of them was a month's name.
date_fields <- function(text) {
  text <- spell_periods(tolower(text))
  text <- sub("(t|,? +)[0-9]{1,2}:[0-9]{2}.*$", "", text)
  text <- sub("^(mon|tue|wed|thu|fri|sat|sun)[a-z]*[., ]+", "", text)
  text <- gsub("([0-9])(st|nd|rd|th)\\b", "\\1", text)
  text <- sub("^([0-9]{4})[?]+ ?([0-9]+)[?]+ ?([0-9]*)[?]*$", "\\1-\\2-\\3", text) # as in Chinese
  text <- sub("^([0-9]{4})m([0-9]{1,2})$", "\\1-\\2", text)
  tokens <- strsplit(trimws(gsub("([a-z]+)", " \\1 ", gsub("[-/., ']", " ", text))), " +")
  tokens[!lengths(tokens) %in% 2:3] <- list(character())
  tokens <- matrix(vapply(tokens, `[`, character(3), 1:3), ncol = 3, byrow = TRUE)

  months <- c(stats::setNames(1:12, tolower(month.name)), stats::setNames(1:12, tolower(month.abb)))
  month <- c(months, sept = 9L)[tokens]
  number <- ifelse(grepl("^([0-9]{1,2}|[0-9]{4})$", tokens), text_to_number(tokens), month)
  shaped <- function(x) matrix(x, ncol = 3)
  list(
    number = shaped(number), named = shaped(!is.na(month)), long = shaped(nchar(tokens) == 4),
    month_only = is.na(tokens[, 3])
  )
}

# The dates under each order of year, month and day; NA where that order is impossible.
date_readings <- function(text) {
  fields <- date_fields(text)
  number <- fields$number
  any_name <- rowSums(fields$named) > 0
  year_at <- function(k) {
    short <- number[, k] + ifelse(number[, k] < 69, 2000, 1900)
    ifelse(fields$named[, k], NA, ifelse(fields$long[, k], number[, k], short))
  }
  read <- function(y, m, d) {
    dates <- make_date(year_at(y), number[, m], ifelse(number[, d] <= 31, number[, d], NA))
    dates[any_name & !fields$named[, m]] <- NA
    dates
  }
  readings <- list(ymd = read(1, 2, 3), dmy = read(3, 2, 1), mdy = read(3, 1, 2))

  # A date that starts with its year, names its month or has no day reads one way only.
  year_first <- (fields$long[, 1] & !fields$named[, 1]) %in% TRUE
  sure <- readings$ymd
  sure[!year_first] <- NA
  for (order in c("dmy", "mdy")) {
    usable <- any_name & is.na(sure)
    sure[usable] <- readings[[order]][usable]
  }
  month <- ifelse(year_first, number[, 2], number[, 1])
  year <- ifelse(year_first, year_at(1), year_at(2))
  monthly <- fields$month_only & month %in% 1:12 & (year_first | any_name | fields$long[, 2])
  monthly <- which(monthly & !(year_first & grepl("^[0-9]+\\.[0-9]$", text)))
  sure[monthly] <- month_end(12 * year[monthly] + month[monthly] - 1)
  settled <- year_first | any_name | fields$month_only
  lapply(readings, function(dates) replace(dates, settled, sure[settled]))
}

# `source` says where the dates are, for messages.
as_dates <- function(x, order, source) {
  if (inherits(x, "POSIXt")) return(as.Date(format(x, "%Y-%m-%d")))
  if (inherits(x, "Date")) return(.Date(floor(as.numeric(x))))
  if (inherits(x, "yearmon")) return(month_end(round(12 * as.numeric(x))))
  if (inherits(x, "yearqtr")) return(month_end(round(12 * as.numeric(x)) + 2))
  text <- date_text(x)
  spellings <- unique(text[!is_missing_text(text)])
  readings <- date_readings(spellings)
  if (order != "auto") readings <- readings[order]
  failures <- vapply(readings, function(dates) sum(is.na(dates)), numeric(1))
  if (min(failures) > 0) {
    refuse_date(spellings[is.na(readings[[which.min(failures)]])][1], source, order)
  }
  readings <- readings[failures == 0]
  if (length(unique(readings)) > 1) {
    orders <- paste0("`date_order = \"", names(readings), "\"`", collapse = " or ")
    abort(
      "date_order", "The order of day and month in ", source, " is ambiguous, as in ",
      describe(spellings[1]), ". Settle it with ", orders, "."
    )
  }
  short <- !grepl("[0-9]{4}", sub("[0-9]{1,2}:.*", "", spellings))
  settle_century(readings[[1]], short, spellings, source)[match(text, spellings)]
}

# Two-digit years stand for 1969 to 2068, so a series that starts before 1969 would jump a century.
settle_century <- function(dates, short, spellings, source) {
  ahead <- which(short & dates > Sys.Date() + 366)
  if (length(ahead) == 0) return(dates)
  moved <- any(short & dates < as.Date("2000-01-01"))
  if (moved) {
    parts <- as.POSIXlt(dates[ahead])
    dates[ahead] <- make_date(parts$year + 1800, parts$mon + 1, parts$mday)
  }
  warn(
    "century", "The two-digit years in ", source, if (moved) " cross" else " may be in the wrong",
    if (moved) " a", " century: ", describe(spellings[ahead[1]]), " is read as ",
    format(dates[ahead[1]]), ". Write the years in full if that is wrong."
  )
  dates
}

refuse_date <- function(text, source, order) {
  remedy <- if (grepl("^[0-9]{5}(\\.[0-9]+)?$", text)) {
    "If these are a spreadsheet's serial numbers, name the column with `date`."
  } else if (order != "auto") {
    "Correct it, or check `date_order`."
  } else {
    "Correct it, remove title and total rows (see `skip` in your reader), or use as.Date()."
  }
  abort(
    "date", "Cannot read ", describe(text), " in ", source, " as a date like the others. ", remedy
  )
}

check_order <- function(order) check_choice(order, "date_order", c("auto", "dmy", "mdy", "ymd"))

dated_headers <- function(names) {
  dated <- is_readable_date(date_text(names)) & !grepl("^X?[0-9]{1,6}$", names, useBytes = TRUE)
  dated & sum(dated) >= max(2, length(names) / 2)
}
