# Takes a panel's prices (see prices-panel.R) at the end of each day, week, month, quarter or year.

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
  period <- step_period(time_step(panel$instant[priced[, which.max(colSums(priced))]]))
  if (period %in% c(NA, "day")) return("asis")
  if (max(rowsum(priced + 0L, period_number(panel$dates, period))) == 1) period else "asis"
}

# The panel with a row for each period, which it gains as `period`.
period_panel <- function(panel, period) {
  dated <- !is.null(panel$dates)
  if (!dated && period != "asis") abort("date", "`period` needs dates. Name them with `date`.")
  if (dated && period == "asis" && !panel$intraday) period <- spacing(panel)
  if (period != "asis") panel <- last_prices(panel, period)
  if (period %in% c("asis", "day")) {
    weekend <- is_weekend(panel$dates)
    closed <- any(weekend) && all(is.na(panel$prices[weekend, ]))
    if (closed) panel <- panel_rows(panel, !weekend)
    warn_of_uneven_steps(panel)
    panel <- bridge_weekends(panel)
  }
  c(panel, period = period)
}

# A period ends on the last date in it on which any asset has a price. One without prices is NA.
last_prices <- function(panel, period) {
  number <- period_number(panel$dates, period)
  wanted <- if (period == "day") sort(unique(number)) else seq(min(number), max(number))
  priced <- has_values(panel$prices)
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
    inform(
      "missing", "These have no price within ", periods[period, "tolerance"], " days of their ",
      "period's end, so it is NA: ", name_cells(out, which(dropped)), "."
    )
  }
  priced <- priced[ends] %in% TRUE
  early <- rev(as.numeric(period_end(wanted, period) - out$dates)[priced])
  excess <- early[1] - stats::median(early[-1])
  warn_of_last_period(out$dates[priced], excess, periods[period, "slack"])
  out
}

# `excess` is by how many days the last period falls short of the others.
warn_of_last_period <- function(dates, excess, slack) {
  if (!isTRUE(abs(excess) > slack)) return(invisible())
  warn(
    "period", "The last period, which ends on ", format(max(dates)), ", is ",
    if (excess > 0) "incomplete" else "longer than the others",
    ". Drop the last row of returns unless you want it."
  )
}

# In daily data an absent date may be a holiday, so only a step longer than any holiday is a gap.
# Numbers that restart within each year, such as 202053, step unevenly anyway.
warn_of_uneven_steps <- function(panel) {
  dated <- !is.null(panel$dates)
  steps <- diff(as.numeric(if (dated) panel$dates else panel$instant))
  usual <- stats::median(steps)
  long <- if (dated) steps > max(14, 3 * usual) else steps > 1.5 * usual & panel$instant[-1] < 1e4
  warn_of_skips(panel$labels, which(long), "prices", "Add rows of NA, or set `period`.")
  if (dated && isTRUE(usual >= 7)) {
    warn_of_last_period(panel$dates, max(0, usual - steps[length(steps)]), usual / 4)
  }
}

# Assets that never trade at weekends, beside some that do, keep Friday's price until Monday. Those
# cells are `resting`.
bridge_weekends <- function(panel) {
  weekend <- is_weekend(panel$dates)
  traded <- function(rows) colSums(!is.na(panel$prices[rows, , drop = FALSE]))
  resting <- if (sum(weekend) >= 2) which(traded(weekend) == 0 & traded(!weekend) > 5)
  if (length(resting) == 0) return(panel)
  warn(
    "gap", "Some assets trade at weekends, but not ", enumerate(quoted(names(resting))),
    ". Their returns are NA there, and Monday's are from Friday."
  )
  friday <- cummax(seq_along(weekend) * !weekend)
  panel$prices[, resting] <- panel$prices[replace(friday, friday == 0, NA), resting]
  panel$resting <- outer(weekend, seq_len(ncol(panel$prices)) %in% resting, `&`)
  panel
}

# A series' price for each row of a period_panel(): that of the same time, or else the nearest one
# within the period and its tolerance, an earlier one first.
align_series <- function(series, panel) {
  series <- panel_rows(series, has_values(series$prices))
  if (is.null(panel$dates) || panel$intraday) {
    return(series$prices[match(panel$instant, series$instant)])
  }
  period <- sub("asis", "day", panel$period)
  before <- findInterval(panel$dates, series$dates)
  price_at <- function(rows) {
    rows[rows < 1] <- NA
    dates <- series$dates[rows]
    near <- abs(dates - panel$dates) <= periods[period, "tolerance"] &
      period_number(dates, period) == period_number(panel$dates, period)
    ifelse(near, series$prices[rows], NA_real_)
  }
  ifelse(is.na(price_at(before)), price_at(before + 1), price_at(before))
}
