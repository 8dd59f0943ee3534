# Whether new rows of returns go on from earlier ones: in their dates, and in their units.

# Holds the `labels` of new rows against the `earlier` ones, which hold their numbers where they
# have no date. They must follow the last dated row, at the same step, and skip nothing.
check_follows <- function(earlier, labels) {
  dated <- utils::tail(which(earlier != seq_along(earlier)), 260)
  labels <- c(earlier[dated], labels)
  local <- label_key(labels)$local
  if (length(dated) == 0 || length(local) <= length(dated) || anyNA(local)) return(invisible())
  past <- local[seq_along(dated)]
  rows <- length(dated):length(local)
  step <- time_step(past)
  # The first gap spans any undated rows.
  spans <- replace(rep(1, length(rows) - 1), 1, 1 + length(earlier) - max(dated))
  gaps <- diff(local[rows]) / day_seconds
  if (gaps[1] <= (spans[1] - 1) * max(0, step, na.rm = TRUE)) {
    abort(
      "time_order", "`newdata` must come after the rows that the model has, which end ",
      if (spans[1] > 1) paste(counted(spans[1] - 1, "row"), "after ") else "on ", labels[rows[1]],
      ", but it starts on ", labels[rows[2]], ". Pass only the later rows."
    )
  }
  if (is.na(step)) return(invisible())
  longest <- longest_gap(past, step)
  own <- if (length(gaps) == 1) min(gaps, step) else time_step(local[rows])
  # Among a few rows, holidays may be most of the gaps.
  coarsest <- if (length(gaps) < 5) longest else 1.5 * step
  if (isTRUE(own < step / 1.5 || own > coarsest)) report_steps("newdata", own, step)
  skips <- which(gaps > longest + (spans - 1) * step * 7 / 5)
  warn_of_skips(labels[rows], skips, "newdata", "Add the rows between them.")
}

# The most days between neighbouring rows. A market that rests at all may do so for a weekend and
# two holidays, or for as long as it has before, up to 10 days.
longest_gap <- function(local, step) {
  gaps <- diff(local) / day_seconds
  rests <- step <= step_slack && any(gaps > 1.5)
  if (rests) max(5, gaps[gaps <= 10]) else 1.5 * step
}

# Returns are in other units at this many times their usual size, or at one over that. Percent is
# 100 times.
units_ratio <- 25

# `usual` has the size of each column's earlier returns. However quiet those were, it takes most
# returns over 0.15, or one over 1, to raise an alarm.
check_same_units <- function(x, usual) {
  ratios <- abs(x) / rep(usual, each = nrow(x))
  moved <- ratios[which(ratios > 0)]
  small <- length(moved) >= 8 && mean(moved < 1 / units_ratio) > 0.5
  # Only the `far` cells can raise an alarm.
  far <- which(abs(x) > 0.15)
  values <- x[far]
  columns <- arrayInd(far, dim(x))[, 2]
  large <- ratios[far] > units_ratio
  counts <- tabulate(columns[large], ncol(x))
  seen <- colSums(!is.na(x))
  rescaled <- sum(counts) > sum(seen) / 2 || (nrow(x) >= 5 && any(counts > seen / 2))
  coded <- (abs(values) %in% usual_codes & ratios[far] > 10) | (values <= -5 & usual[columns] < 0.1)
  refuse_columns(
    "code", stats::setNames(!rescaled & seq_along(seen) %in% columns[coded], colnames(x)),
    paste("`newdata` has", values[coded][1], "in"),
    ", which is no return. If it is a missing-value code, replace it with NA."
  )
  if (!small && !rescaled && !any(large & abs(values) > 1)) return(invisible())
  warn(
    "units", "`newdata` has far ", if (small) "smaller" else "larger", " values than the fit. ",
    "Check that they are returns and not prices, and in the same units: fractions or percent."
  )
}
