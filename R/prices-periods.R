# Takes a panel's prices (see prices-panel.R) at the end of each day, week, month, quarter or year.

# For each period: its length in `months`, the `shortest` and `longest` step between regular dates,
# how many days an asset's last price may be older than the others' (`tolerance`), and by how many
# the last period may end off its usual place (`slack`).
periods <- data.frame(
  row.names = c("year", "quarter", "month", "week", "day"), months = c(12, 3, 1, NA, NA),
  shortest = c(360, 88, 28, 7, NA), longest = c(368, 94, 33, 8, NA), tolerance = c(6, 6, 6, 4, 0),
  slack = c(4, 4, 4, 1, Inf)
)

# Day 4 of R's calendar is a Monday.
period_number <- function(dates, period) {
  switch(period,
    day = as.numeric(dates),
    week = (as.numeric(dates) - 4) %/% 7,
    month_number(dates) %/% periods[period, "months"]
  )
}

period_end <- function(number, period) {
  switch(period,
    day = .Date(number),
    week = .Date(7 * number + 8),
    month_end((number + 1) * periods[period, "months"] - 1)
  )
}

is_weekend <- function(dates) (as.numeric(dates) - 4) %% 7 >= 5

# The period by which the prices are apart as a rule, if no asset has two in one; else "asis".
spacing <- function(panel) {
  priced <- !is.na(panel$prices)
  dates <- panel$dates[priced[, which.max(colSums(priced))]]
  apart <- diff(as.numeric(dates))
  if (length(apart) < 2) return("asis")
  fitting <- stats::median(apart) >= periods$shortest & min(apart) <= periods$longest
  for (period in rownames(periods)[which(fitting)]) {
    single <- max(rowsum(priced + 0L, period_number(panel$dates, period))) == 1
    if (single && mean(diff(period_number(dates, period)) == 1) >= 0.5) return(period)
  }
  "asis"
}

# The panel with a row for each period, which it gains as `period`.
period_panel <- function(panel, period) {
  if (is.null(panel$dates)) {
    if (period != "asis") {
      abort("date", "`period = \"", period, "\"` needs dates. Name them with `date`.")
    }
    return(c(warn_of_skipped_steps(panel), period = period))
  }
  if (period == "asis" && !panel$intraday) period <- spacing(panel)
  if (period != "asis") panel <- last_prices(panel, period)
  if (period %in% c("asis", "day")) {
    closed <- is_weekend(panel$dates) & !priced_rows(panel$prices)
    if (any(closed) && all(closed[is_weekend(panel$dates)])) panel <- panel_rows(panel, !closed)
    warn_of_uneven_steps(panel$dates)
    warn_of_lost_weekends(panel)
  }
  c(panel, period = period)
}

# A period ends on the last date in it on which any asset has a price. One without prices is NA.
last_prices <- function(panel, period) {
  number <- period_number(panel$dates, period)
  wanted <- if (period == "day") sort(unique(number)) else seq(min(number), max(number))
  priced <- priced_rows(panel$prices)
  preferred <- order(priced, panel$instant, decreasing = TRUE)
  ends <- preferred[match(wanted, number[preferred])]
  out <- panel_rows(panel, ends)
  out$dates[is.na(ends)] <- period_end(wanted[is.na(ends)], period)
  out[c("labels", "intraday")] <- list(format(out$dates), FALSE)
  out$instant <- day_seconds * as.numeric(out$dates)

  days <- as.numeric(panel$dates)
  dropped <- matrix(FALSE, length(ends), ncol(out$prices))
  for (j in which(colSums(is.na(out$prices)) > 0)) {
    rows <- rev(which(!is.na(panel$prices[, j])))
    last <- rows[match(wanted, number[rows])]
    dropped[, j] <- (days[ends] - days[last] > periods[period, "tolerance"]) %in% TRUE
    out$prices[, j] <- replace(panel$prices[last, j], dropped[, j], NA)
  }
  if (any(dropped)) {
    cells <- which(dropped, arr.ind = TRUE)
    inform(
      "missing", "These have no price in the ", periods[period, "tolerance"],
      " days up to the end of a ", period, ", so it is NA for them: ",
      name_cells(out, cells[, 1], cells[, 2]), "."
    )
  }
  warn_of_last_period(out$dates[priced[ends] %in% TRUE], period)
  out
}

warn_of_last_period <- function(dates, period) {
  early <- as.numeric(period_end(period_number(dates, period), period) - dates)
  last <- length(dates)
  if (last < 2) return(invisible())
  excess <- early[last] - stats::median(early[-last])
  if (abs(excess) > periods[period, "slack"]) warn_of_last_row(dates[last], excess > 0)
}

warn_of_last_row <- function(date, short) {
  warn(
    "period", "The last period, which ends on ", format(date), ", is ",
    if (short) "incomplete, and shorter" else "longer", " than the others. Drop the last row of ",
    "returns unless you want it."
  )
}

# In daily data an absent date may be a holiday, so only a step longer than any holiday is a gap.
warn_of_uneven_steps <- function(dates) {
  steps <- diff(as.numeric(dates))
  usual <- stats::median(steps)
  long <- which(steps > max(14, 3 * usual))
  if (length(long) > 0) {
    warn(
      "gap", "`prices` skips from ", enumerate(paste(dates[long], "to", dates[long + 1])),
      ", so those returns span longer than the rest. Set `period` to get NA instead."
    )
  }
  if (isTRUE(usual >= 7 && steps[length(steps)] < 0.75 * usual)) {
    warn_of_last_row(dates[length(dates)], TRUE)
  }
}

# Numbered periods, such as years. A number that restarts within each year steps unevenly anyway.
warn_of_skipped_steps <- function(panel) {
  steps <- diff(as.numeric(panel$instant))
  long <- which(steps > 1.5 * stats::median(steps) & panel$instant[-1] < 1e4)
  if (length(long) > 0) {
    warn(
      "gap", "`prices` skips from ",
      enumerate(paste(panel$labels[long], "to", panel$labels[long + 1])),
      ", so those returns span longer than the rest. Add rows of NA for the missing periods."
    )
  }
  panel
}

warn_of_lost_weekends <- function(panel) {
  weekend <- is_weekend(panel$dates)
  if (sum(weekend) < 2 || !anyNA(panel$prices)) return(invisible())
  traded <- function(rows) colSums(!is.na(panel$prices[rows, , drop = FALSE]))
  resting <- traded(weekend) == 0 & traded(!weekend) > 5
  if (!any(resting)) return(invisible())
  warn(
    "gap", "Some assets trade at weekends, but not ",
    enumerate(quoted(colnames(panel$prices)[resting])),
    ", whose returns from Friday to Monday are NA. Remove the weekends, or set `period`."
  )
}

# A series' price for each row of a period_panel(): that of the same time, or else the nearest one
# within the period and its tolerance, an earlier one first.
align_series <- function(series, panel) {
  series <- panel_rows(series, priced_rows(series$prices))
  if (panel$period == "asis") {
    if (is.null(panel$dates) || panel$intraday) {
      return(series$prices[match(panel$instant, series$instant)])
    }
    return(rev(series$prices)[match(panel$dates, rev(series$dates))])
  }
  before <- findInterval(panel$dates, series$dates)
  price_at <- function(rows) {
    rows[rows < 1 | rows > nrow(series$prices)] <- NA
    dates <- series$dates[rows]
    near <- abs(as.numeric(dates - panel$dates)) <= periods[panel$period, "tolerance"] &
      period_number(dates, panel$period) == period_number(panel$dates, panel$period)
    ifelse(near, series$prices[rows], NA_real_)
  }
  ifelse(is.na(price_at(before)), price_at(before + 1), price_at(before))
}
