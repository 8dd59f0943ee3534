# Numbers that stand for a missing value, found by their distance from the rest of their column.

warn_of_missing_codes <- function(columns, name) {
  suspects <- Filter(length, lapply(columns, missing_codes))
  if (length(suspects) == 0) return(invisible())
  warn(
    "code", quoted(name), " has what looks like a missing-value code (",
    toString(unique(unlist(suspects))), ") in ", name_columns(names(suspects)),
    ". If so, replace it with NA."
  )
}

# Surveys and data vendors favour nines, or nearly so.
usual_codes <- c(outer(10^(2:9), 1:3, `-`), 77, 88, 777, 888, 99.9, 99.99, 999.9, 999.99, 9999.9)

# A code is at one end of its column, and is a whole number or a usual one.
missing_codes <- function(x) {
  if (anyNA(x)) x <- x[!is.na(x)]
  if (length(x) < 4) return(NULL)
  ends <- c(min(x), max(x))
  if (!any(ends == round(ends) | abs(ends) %in% usual_codes)) return(NULL)
  values <- sort.int(unique(x), method = "quick")
  counts <- tabulate(match(x, values), length(values))
  union(
    if (length(values) <= 15 && is_whole(values)) codes_off_scale(values, counts),
    far_codes(values, counts)
  )
}

# Up to three repeated values beside a short scale, which is the run of whole numbers that holds
# most of the rows. The nearer they are, the more they must look like codes.
codes_off_scale <- function(values, counts) {
  runs <- cumsum(c(1, diff(values) > 1))
  if (runs[length(runs)] == 1) return(NULL)
  inside <- runs == which.max(rowsum(counts, runs))
  ends <- range(values[inside])
  is_scale <- sum(inside) >= 2 && sum(counts[inside]) >= max(20, 0.6 * sum(counts)) &&
    ends[1] %in% -5:1 && ends[2] <= 10 && sum(!inside) <= 3
  if (!is_scale) return(NULL)
  distance <- pmax(values - ends[2], ends[1] - values)
  # The tail of a count thins out before it has gaps, and has strays that are no codes.
  thin <- counts[values == ends[2]] < max(2, 0.01 * sum(counts))
  near <- values %in% -(1:9) | (!thin & (values == 9 | (values %in% 7:8 & distance >= 3)))
  coded <- near | distance > 3 * max(3, diff(ends))
  if (all(coded[!inside])) values[!inside & counts > 1]
}

# Values far beyond all the others: usual codes, any whole number that repeats at one end, and
# negative ones in a column that cannot be negative.
far_codes <- function(values, counts) {
  last <- length(values)
  usual <- abs(values) %in% usual_codes
  repeated <- last > 15 & values == round(values) & counts > 1
  negative <- repeated & values < 0 & sum(values < 0) <= 3
  suspect <- usual | negative | (repeated & counts >= 3 & seq_len(last) %in% c(1, last))
  if (!any(suspect)) return(NULL)
  rest <- rep(values[!suspect], counts[!suspect])
  if (length(rest) < 3) return(NULL)
  beyond <- pmax(values - max(rest), min(rest) - values)
  sd <- stats::sd(rest)
  far <- beyond > ifelse(usual, 0, 1.5 * diff(range(rest))) & abs(values - mean(rest)) > 5 * sd
  # The tail of a skewed slider or count reaches its two-digit values.
  if (last > 15 && min(rest) >= 0 && mean((rest - mean(rest))^3) > sd^3) {
    logs <- log1p(rest)
    far <- far & (values < 0 | values > 100 | log1p(abs(values)) > mean(logs) + 5 * stats::sd(logs))
  }
  impossible <- negative & min(rest) >= 0 & (beyond > sd | (sd > 10 & counts >= 5))
  values[suspect & (far | impossible)]
}
