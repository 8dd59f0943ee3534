# Patterns in a column of numbers.

# These two look at a few values first, since nearly all columns fail there.
is_whole <- function(x) {
  whole <- function(x) all(x == round(x), na.rm = TRUE)
  is.numeric(x) && (is.integer(x) || (whole(utils::head(x, 20)) && whole(x)))
}

is_monotone <- function(x) {
  monotone <- function(x) !is.unsorted(x, strictly = TRUE) || !is.unsorted(-x, strictly = TRUE)
  monotone(utils::head(x, 20)) && monotone(x)
}

is_even <- function(x) diff(range(diff(x))) <= 0.1 * abs(x[2] - x[1]) && length(x) >= 5

counts_rows <- function(x) {
  !anyNA(x) && min(x) %in% 0:1 && max(x) - min(x) == length(x) - 1 && is_whole(x) &&
    !anyDuplicated(x)
}

are_years <- function(x) min(x) >= 1800 && max(x) <= 2200

# Whether ascending numbers step as a calendar does, in years, in days or in seconds.
runs_like_dates <- function(x) {
  steps <- diff(as.double(x))
  if (length(steps) == 0) return(FALSE)
  if (are_years(x)) return(all(steps == 1) || (is_even(x) && steps[1] < 1))
  if (is_epoch(x)) return(all(diff(x / epoch_unit(x)) %% 60 == 0) || is_even(x))
  usual <- c(1:7, 28:33, 89:93, 364:367)
  x[1] >= 1e4 && ((is_whole(x) && mean(steps %in% usual) > 0.8) || (is_even(x) && steps[1] < 1))
}

# Seconds since 1970, or thousandths, millionths or billionths of them.
epoch_unit <- function(x) 1000^floor(log(abs(x) / 5e6, 1000))

# Sources that were joined may each have their own unit.
is_epoch <- function(x) min(x) >= 1e8 && max(x) < 5e18 && min(x / epoch_unit(x)) >= 1e8
