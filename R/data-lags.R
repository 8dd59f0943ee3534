# What subjects and lags ask of the data, and what the prior of the lagged effects takes from them.

check_series_length <- function(data) {
  lagged <- lag_count(data) > 0
  if (!lagged && !has_subjects(data)) return(invisible())
  left <- informative_count(data) - length(data$covariates$scale)
  if (left >= fewest_rows) return(invisible())
  abort(
    "series", "Of ", counted(data$rows, "row"), ", too few are left to estimate a graph.",
    if (has_subjects(data)) " Each subject's means take one, so `subject` must repeat.",
    if (lagged) paste0(" The first ", lag_count(data), " of each run only precede others.")
  )
}

centre_within_subjects <- function(x, series, kind, name) {
  within <- centre_within(x, as.integer(series$subject))
  flat <- colSums(within^2, na.rm = TRUE) <= 1e-20 * colSums(x^2, na.rm = TRUE)
  refuse_columns(
    kind, flat, paste(name, "does not vary within any subject in"),
    ". The subjects' own means account for it: remove it."
  )
  within
}

# The prior applies where each residual has a variance near 1. A series with the autocorrelation r
# leaves a share sqrt(1 - r^2) of its standard deviation to them.
innovation_shares <- function(residuals, series) {
  z <- in_slots(residuals, series)
  slots <- which(series$depth > 0)
  now <- z[slots, , drop = FALSE]
  before <- z[slots - 1, , drop = FALSE]
  unpaired <- is.na(now) | is.na(before)
  now[unpaired] <- before[unpaired] <- 0
  r <- colSums(now * before) / sqrt(colSums(now^2) * colSums(before^2))
  sqrt(pmax(1e-4, 1 - replace(r, is.nan(r), 0)^2))
}

# The series gains each standardised column's `spreads`, and their first principal component.
describe_lags <- function(data, z) {
  data$series$spreads <- unname(sqrt(colMeans(z^2, na.rm = TRUE)))
  z <- t(t(z) / data$series$spreads)
  data$series$factor <- eigen(crossprod(zero_gaps(z)), symmetric = TRUE)$vectors[, 1]
  data
}
