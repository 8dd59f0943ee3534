# The tables that the chains read: a fit's rows, standardised, centred within subjects, and set
# beside their lags (see data-series.R).

# With gaps, weights or categories, the subjects' means are latent. Otherwise they integrate out,
# which centres each subject's rows and takes a degree of freedom.
has_latent_subjects <- function(data, settings) {
  has_subjects(data) && (is_heavy_tailed(settings) || gap_count(data) > 0 || any(is_ordinal(data)))
}

# The subjects' means take its place.
has_intercept <- function(data, settings) settings$center && !has_subjects(data)

modelled_count <- function(data) {
  if (lag_count(data) == 0) data$rows else length(modelled_slots(data$series))
}

# A flag for each of the user's rows.
has_all_lags <- function(data) {
  if (lag_count(data) == 0) return(rep(TRUE, data$rows))
  data$series$depth[data$series$slot] >= lag_count(data)
}

# The rows that say something about the network: modelled, not empty, and less one for each subject.
informative_count <- function(data) {
  if (is.null(data$series)) return(data$rows)
  counted <- has_all_lags(data) & has_values(data$values)
  sum(counted) - length(unique(data$series$subject[counted]))
}

# The missing continuous cells, with those of skipped rows.
gap_count <- function(data) {
  if (is.null(data$values)) return(0)
  skipped <- max(0, length(data$series$depth) - data$rows)
  sum(colSums(is.na(data$values))[!is_ordinal(data)]) + skipped * length(data$names)
}

# Each subject's observed means, standardised. They are 0 for an ordinal or an unseen column.
subject_centres <- function(data) {
  centres <- group_means(standardise(data$values, data), as.integer(data$series$subject))
  centres[, is_ordinal(data)] <- 0
  replace(centres, is.nan(centres), 0)
}

# The slots in the chains' order: the modelled ones, and then the leads.
chain_order <- function(series) order(series$depth < series$lags)

# The place in that order of each of the user's rows.
chain_places <- function(data) {
  if (lag_count(data) == 0) return(seq_len(data$rows))
  match(data$series$slot, chain_order(data$series))
}

# The covariates of a skipped row lie on a line between those of its neighbours.
slot_covariates <- function(design, series) {
  design <- in_slots(design, series)
  for (k in which(colSums(is.na(design)) > 0)) {
    design[, k] <- stats::approx(design[, k], xout = seq_len(nrow(design)))$y
  }
  design
}

# A list of the `data` and the `design`, with any `subjects`, `lagged` values, `leads` and their
# `sources`, as src/model/model.h describes them.
chain_tables <- function(data, settings) {
  series <- data$series
  subjects <- subject_numbers(series, data$rows)
  z <- standardise(data$values, data)
  if (has_subjects(data)) z <- z - subject_centres(data)[subjects, , drop = FALSE]
  design <- design_matrix(data$covariates, has_intercept(data, settings), data$rows)
  tables <- list(data = z, design = design)
  if (lag_count(data) > 0) {
    tables <- lagged_tables(in_slots(z, series), slot_covariates(design, series), series)
    subjects <- slot_subjects(series)[modelled_slots(series)]
  }
  latent <- has_latent_subjects(data, settings)
  if (has_subjects(data)) {
    centred <- intersect(c("design", if (!latent) c("data", "lagged")), names(tables))
    tables[centred] <- lapply(tables[centred], centre_within, subjects)
  }
  c(tables, list(
    lags = lag_count(data), subject_count = if (latent) subject_count(data) else 0,
    subjects = if (latent) subjects - 1L else integer()
  ))
}

lagged_tables <- function(z, design, series) {
  slots <- modelled_slots(series)
  places <- cbind(order(chain_order(series)) - 1L)
  list(
    data = z[slots, , drop = FALSE], design = design[slots, , drop = FALSE],
    lagged = lagged_values(z, slots, series$lags), leads = z[-slots, , drop = FALSE],
    sources = lagged_values(places, slots, series$lags), spreads = series$spreads,
    factor = series$factor
  )
}
