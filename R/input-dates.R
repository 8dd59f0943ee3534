# Dates in their usual spellings. Nothing here depends on the locale or the time zone.

is_time <- function(x) inherits(x, c("Date", "POSIXt", "yearmon", "yearqtr"))

# Months are counted as 12 * year + month - 1.
month_number <- function(dates) {
  parts <- as.POSIXlt(dates)
  12 * (parts$year + 1900) + parts$mon
}

make_date <- function(year, month, day) {
  as.Date(sprintf("%04d-%02d-%02d", year, month, day), format = "%Y-%m-%d")
}

month_end <- function(number) make_date((number + 1) %/% 12, (number + 1) %% 12 + 1, 1) - 1

# The column that holds the dates, or NA. Numbers count only under a header that says so, or as
# YYYYMMDD or YYYYMM in a first column without one.
find_date_column <- function(columns) {
  keys <- header_key(names(columns))
  headers <- c("date", "dates", "datetime", "timestamp", "datadate", "caldt", "yyyymm", "yyyymmdd")
  vague <- c("month", "week", "day", "time", "period", "index", "x", "v1", "1")
  dated <- function(j) {
    is_time(columns[[j]]) ||
      ((is_text(columns[[j]]) || keys[j] %in% vague) && looks_like_dates(columns[[j]]))
  }
  c(which(keys %in% headers), Find(dated, seq_along(columns)), NA_integer_)[1]
}

looks_like_dates <- function(x) {
  text <- date_text(utils::head(x[!is.na(x)], 20))
  if (is.numeric(x)) return(length(text) > 0 && !anyNA(date_readings(text)$ymd))
  text <- text[!is_missing_text(text)]
  readable <- Reduce(`|`, lapply(date_readings(text), Negate(is.na)))
  length(text) > 0 && mean(readable) > 0.5
}

date_text <- function(x) {
  if (is.numeric(x)) x <- ifelse(is.na(x), NA, sprintf("%.15g", as.double(x)))
  plain_text(x)
}

# Splits each date into its three numbers, and says which of them was a month's name.
date_fields <- function(text) {
  text <- tolower(text)
  text <- sub("(t|,? +)[0-9]{1,2}:[0-9]{2}.*$", "", text)
  text <- sub("^(mon|tue|wed|thu|fri|sat|sun)[a-z]*[., ]+", "", text)
  text <- gsub("([0-9])(st|nd|rd|th)\\b", "\\1", text)
  text <- sub("^((18|19|20|21)[0-9]{2})([0-9]{2})([0-9]{2})?$", "\\1-\\3-\\4", text)
  text <- sub("^([0-9]{4})m([0-9]{1,2})$", "\\1-\\2", text)
  tokens <- strsplit(trimws(gsub("([a-z]+)", " \\1 ", gsub("[-/., ]", " ", text))), " +")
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
      "The order of day and month in ", source, " is ambiguous, as in ", describe(spellings[1]),
      ". Settle it with ", orders, "."
    )
  }
  readings[[1]][match(text, spellings)]
}

refuse_date <- function(text, source, order) {
  remedy <- if (grepl("^[0-9]{5}(\\.[0-9]+)?$", text)) {
    "For a spreadsheet's serial numbers, use as.Date(x, origin = \"1899-12-30\")."
  } else if (order != "auto") {
    "Correct it, or check `date_order`."
  } else {
    "Correct it, remove title and total rows (see `skip` in your reader), or use as.Date()."
  }
  abort("Cannot read ", describe(text), " in ", source, " as a date like the others. ", remedy)
}
