# The rows of a backtest: their kind of return, those in which nothing traded, and where its windows
# end.

check_step <- function(step) {
  if (!is.character(step)) return(check_count(step, "step"))
  check_choice(step, "step", c("week", "month", "quarter", "year"))
}

# The last row of each window.
window_ends <- function(window, step, rows, local) {
  if (!is.character(step)) return(seq(window, rows - 1, by = step))
  if (is.null(local)) {
    abort(
      "date", "`step = \"", step, "\"` needs the rows' dates. Name them with `date`, settle them ",
      "with `date_order`, or give a number of rows."
    )
  }
  ends <- which(diff(period_number(local_dates(local), step)) != 0)
  ends <- ends[ends >= window]
  if (length(ends) == 0 || ends[1] > rows - 2) {
    abort(
      "argument", "No ", step, " ends between the first `window` and the last 2 rows of `returns`."
    )
  }
  ends
}

simple_returns <- function(returns, type, name) {
  type <- check_choice(type, "type", c("simple", "log"))
  levels <- colSums(returns <= 0, na.rm = TRUE) == 0 & colMeans(returns, na.rm = TRUE) > 0.5
  if (any(levels, na.rm = TRUE) && nrow(returns) > 5) {
    abort(
      "units", quoted(name), " looks like gross returns (1 + r) or prices in ",
      name_columns(colnames(returns)[which(levels)]), ". Subtract 1, or use as_returns()."
    )
  }
  impossible <- colSums(returns < if (type == "log") -5 else -1, na.rm = TRUE) > 0
  if (any(impossible) && (type == "simple" || stats::median(abs(returns), na.rm = TRUE) > 0.3)) {
    abort(
      "units", quoted(name), " has losses beyond ", if (type == "log") "99%" else "100%", " in ",
      name_columns(colnames(returns)[impossible]), ". Give returns as fractions, not percentages, ",
      "with NA for missing ones", if (type == "simple") ", or set `type = \"log\"`", "."
    )
  }
  if (type == "log") expm1(returns) else returns
}

# Rows that are closed or empty, and in which nothing moves.
shut_rows <- function(x) {
  (find_idle(x)$closed | !has_values(x)) & rowSums(x != 0, na.rm = TRUE) == 0
}

# Filled holidays add rows to the year that the calendar does not count.
open_rate <- function(dated, shut) {
  rate <- if (any(shut)) label_rate(rownames(dated$x)[!shut]) / mean(!shut)
  if (is_number(rate)) rate else dated$per_year
}
