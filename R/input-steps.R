# How far apart a table's times are.

# For each period: its length in `days` and in `months`, how many days an asset's last price may be
# older than the others' (`tolerance`), and by how many the last period may end off its usual place
# (`slack`).
periods <- data.frame(
  row.names = c("day", "week", "month", "quarter", "year"), days = c(1, 7, 30.4, 91.3, 365.25),
  months = c(NA, NA, 1, 3, 12), tolerance = c(0, 4, 6, 6, 6), slack = c(Inf, 1, 4, 4, 4)
)

# Day 4 of R's calendar is a Monday.
period_number <- function(dates, period) {
  switch(period,
    day = as.numeric(dates),
    week = (as.numeric(dates) - 4) %/% 7,
    month_number(dates) %/% periods[period, "months"]
  )
}

# Steps within this factor of each other are the same, as those of months and holiday weeks are.
step_slack <- 1.2

is_same_step <- function(a, b) abs(log(a / b)) < log(step_slack)

# The days between most neighbours among the `local` times, or NA if they are few or irregular.
time_step <- function(local) {
  gaps <- sort.int(diff(sort.int(unique(local), method = "quick")), method = "quick") / day_seconds
  if (length(gaps) < 2) return(NA_real_)
  usual <- gaps[ceiling(length(gaps) / 2)]
  if (mean(is_same_step(gaps, usual)) >= 0.5) usual else NA_real_
}

# "day", "week" and so on, or NA.
step_period <- function(step) rownames(periods)[match(TRUE, is_same_step(step, periods$days))]

name_step <- function(step) {
  if (!is.na(step_period(step))) return(paste("a", step_period(step)))
  if (step < 1) counted(1440 * step, "minute") else counted(step, "day")
}

# The rows `at` are followed by a gap.
warn_of_skips <- function(labels, at, name, remedy) {
  if (length(at) == 0) return(invisible())
  skips <- enumerate(paste(labels[at], "to", labels[at + 1]))
  warn("gap", quoted(name), " skips from ", skips, ", and each counts as one step. ", remedy)
}

# `returns` are refused, and anything else is taken at the coarser rows' own dates.
report_steps <- function(name, step, own, returns = TRUE) {
  text <- paste0(
    "The rows of ", quoted(name), " are ", name_step(step), " apart, and the others ",
    name_step(own), ". Returns must span the same period: see `period` in as_returns()."
  )
  if (returns) abort("step", text) else warn("step", text)
}
