# The tables that the chains of a multilevel fit read, as src/model/model.h describes them. They
# have all the slots of a lagged fit in order, and otherwise the rows as they were given.

# The number of the subject of each of those rows.
chain_subjects <- function(data) {
  if (lag_count(data) > 0) slot_subjects(data$series) else as.integer(data$series$subject)
}

# The standardised covariates of those rows.
chain_covariates <- function(data) {
  design <- design_matrix(data$covariates, FALSE, data$rows)
  if (lag_count(data) > 0) slot_covariates(design, data$series) else design
}

# Each cell is taken to carry noise of the share `jitter` of its column's variance.
people_tables <- function(data, jitter) {
  series <- data$series
  centres <- subject_centres(data)
  z <- standardise(data$values, data) - centres[series$subject, , drop = FALSE]
  subjects <- chain_subjects(data)
  depths <- integer(data$rows)
  if (series$lags > 0) depths <- pmin(series$depth, series$lags)
  rows <- tabulate(subjects[depths == series$lags], subject_count(data))
  variation <- own_variation(data)
  variances <- variation$typical / data$scale^2
  means_variances <- pmax(apply(centres, 2, stats::var), variances / mean(rows), na.rm = TRUE)
  if (series$lags > 0) variances <- variances * innovation_shares(z, series)^2
  list(
    data = if (series$lags > 0) in_slots(z, series) else z,
    design = centre_within(chain_covariates(data), subjects), lags = series$lags,
    spreads = series$spreads, factor = series$factor, subjects = subjects - 1L,
    subject_count = subject_count(data),
    people = list(
      depths = depths, centres = t(centres), units = sqrt(means_variances),
      noise = t(rows * (jitter + variation$is_still)) * variances
    )
  )
}

# Each column's `typical` variance within a subject, and for each subject and column whether it
# `is_still`: so far under that, in 10 values or more, that the residuals' precision would have next
# to no bound. Such residuals get noise of the typical size.
own_variation <- function(data) {
  subjects <- as.integer(data$series$subject)
  counts <- rowsum(1 - is.na(data$values), subjects)
  dof <- pmax(counts - 1, 1)
  squares <- rowsum(centre_within(data$values, subjects)^2, subjects, na.rm = TRUE)
  typical <- apply(squares / dof, 2, function(own) stats::median(own[own > 1e-20 * max(own)]))
  least <- 0.1 * stats::qchisq(0.001, dof) * rep(typical, each = nrow(dof))
  list(typical = unname(typical), is_still = unname(counts >= 10 & squares < least))
}
