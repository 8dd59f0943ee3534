# Patterns in a column of numbers.

# These two look at a few values first, since nearly all columns fail there.
is_whole <- function(x) {
  whole <- function(x) all(x == round(x), na.rm = TRUE)
  is.numeric(x) && (is.integer(x) || (whole(utils::head(x, 20)) && whole(x)))
}

is_monotone <- function(x, strictly = TRUE) {
  monotone <- function(x) !is.unsorted(x, TRUE, strictly) || !is.unsorted(-x, TRUE, strictly)
  monotone(utils::head(x, 20)) && monotone(x)
}

# Whether most steps between distinct, ascending numbers are alike. Weekends and holidays leave
# about three quarters of a calendar's steps so.
is_regular <- function(x) {
  steps <- diff(as.double(x))
  alike <- abs(steps / stats::median(steps) - 1) <= 0.1
  length(x) >= (if (is_whole(x)) 2 else 5) && mean(alike) >= 0.7
}

# Distinct whole numbers in a range so narrow that a measurement would have ties.
is_dense <- function(x) {
  is_whole(x) && !anyDuplicated(x) && max(x) < min(x) + length(x) * min(10, length(x) / 3)
}

counts_rows <- function(x) {
  !anyNA(x) && min(x) %in% 0:1 && max(x) - min(x) == length(x) - 1 && is_whole(x) &&
    !anyDuplicated(x)
}

are_years <- function(x) min(x) >= 1800 && max(x) <= 2200

# Whether distinct, ascending numbers step as a calendar does, in years, in days or in seconds.
runs_like_dates <- function(x) {
  if (length(x) < 2) return(FALSE)
  if (is_epoch(x)) return(all(diff(x / epoch_unit(x)) %% 60 == 0) || is_regular(x))
  step <- stats::median(diff(x))
  if (are_years(x)) return(all(diff(x) == 1) || (step < 1 && is_regular(x)))
  in_days <- step < 1 || (is_whole(x) && round(step) %in% c(1:7, 28:33, 89:93, 364:367))
  x[1] >= 1e4 && in_days && (is_regular(x) || (length(x) < 10 && max(diff(x)) <= 4))
}

# Seconds since 1970, or thousandths, millionths or billionths of them.
epoch_unit <- function(x) 1000^floor(log(abs(x) / 5e6, 1000))

# Sources that were joined may each have their own unit.
is_epoch <- function(x) min(x) >= 1e8 && max(x) < 5e18 && min(x / epoch_unit(x)) >= 1e8
