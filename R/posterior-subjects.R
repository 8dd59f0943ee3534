#' Each subject's means
#'
#' The posterior means of each subject's own level, in the data's units. With `covariates` they are
#' at that subject's average covariates. In a multilevel fit they are drawn towards the
#' population's. Otherwise, with `lags`, they are the averages of its rows with the gaps imputed.
#' An ordinal column is on its latent scale, where the variance within subjects is 1
#' and the average subject is at 0.
#'
#' @param fit A `ggm_fit` with a `subject`.
#' @return A matrix with a named row for each subject and a column for each variable. It is `NA`
#'   where a subject never has a value.
#' @references
#' Epskamp, S., Waldorp, L. J., Mottus, R. and Borsboom, D. (2018). The Gaussian graphical model in
#' cross-sectional and time-series data. \doi{10.1080/00273171.2018.1454823}
#' @seealso [lag_effects()]
#' @concept repeated measures
#' @concept within-person network
#' @examples
#' id <- rep(1:8, each = 20)
#' x <- simulate_ggm(160, ggm_design("ar1", 4), seed = 1) + id
#' subject_means(fit_ggm(x, prior_auto(), subject = id, seed = 1))
#' @export
subject_means <- function(fit) {
  fit <- check_fit(fit)
  data <- fit$data
  if (!has_subjects(data)) abort("fit", "The fit has no `subject`.")
  means <- unstandardise(mean_levels(fit), data)
  means[is.nan(group_means(data$values, as.integer(data$series$subject)))] <- NA
  structure(means, dimnames = list(levels(data$series$subject), data$names))
}

# Those means, standardised.
mean_levels <- function(fit) {
  data <- fit$data
  if (is_multilevel(fit)) return(own_levels(fit))
  if (lag_count(data) > 0) return(group_means(completed_slots(fit), slot_subjects(data$series)))
  centres <- subject_centres(data)
  layout <- latent_layout(fit)
  if (layout[["subjects"]] == 0) return(centres)
  at <- part_places(layout, "subjects")
  offsets <- matrix(pooled_mean(fit, "latent_mean", at), ncol = dimension(fit))
  centres + offsets[seq_len(nrow(centres)), , drop = FALSE]
}

# A lagged fit's standardised slots, with the posterior mean in each gap. The attribute `variances`
# has each cell's posterior variance.
completed_slots <- function(fit) {
  data <- fit$data
  z <- in_slots(standardise(data$values, data), data$series)
  gaps <- is.na(z)
  at <- latent_places(fit)[gaps]
  centres <- 0
  if (has_subjects(data)) centres <- subject_centres(data)[slot_subjects(data$series), ][gaps]
  variances <- pooled_sd(fit, "latent_mean", "latent_squares", at)^2
  structure(
    replace(z, gaps, pooled_mean(fit, "latent_mean", at) + centres),
    variances = replace(array(0, dim(z)), gaps, variances)
  )
}

# Under any draw, a subject's row has the mean  outcome + C (z - covariates) + B' (x - lagged),  for
# its covariates z and earlier rows x. This gives those three matrices, with a row for each subject,
# and the `count` of rows behind them. No draws of the subjects' means are kept, and this needs
# none.
subject_baselines <- function(fit) {
  data <- fit$data
  series <- data$series
  covariates <- fitted_covariates(fit) %||% matrix(0, data$rows, 0)
  if (lag_count(data) == 0) {
    subjects <- as.integer(series$subject)
    return(list(
      outcome = mean_levels(fit), covariates = group_means(covariates, subjects),
      lagged = matrix(0, max(subjects), 0), count = tabulate(subjects)
    ))
  }
  z <- completed_slots(fit)
  slots <- modelled_slots(series)
  subjects <- slot_subjects(series)[slots]
  tables <- list(
    outcome = z[slots, , drop = FALSE], lagged = lagged_values(z, slots, series$lags),
    covariates = slot_covariates(covariates, series)[slots, , drop = FALSE]
  )
  c(
    lapply(tables, group_means, subjects, subject_count(data), mean_weights(fit)),
    list(count = tabulate(subjects, subject_count(data)))
  )
}

# The same for each of the new rows `z`, which are in order of time, with the factor `inflation` by
# which the error in its subject's means widens its covariance.
#
# A subject that the fit does not know has a mean that its earlier new rows tell. It starts at the
# fitted subjects' mean, which counts as k rows: the variance within subjects over that between.
row_baselines <- function(fit, z, covariates, subjects) {
  known <- subject_baselines(fit)
  at <- match(subjects, levels(fit$data$series$subject))
  at[which(known$count[at] == 0)] <- NA
  found <- lapply(known[c("outcome", "covariates", "lagged")], function(x) x[at, , drop = FALSE])
  counts <- known$count[at]
  levels <- mean_levels(fit)
  between <- mean(apply(levels, 2, stats::var) / within_variances(fit))
  k <- if (is.na(between)) 1 else 1 / min(1e4, max(1e-4, between))
  z <- latent_scores(fit, z, levels)
  for (rows in split(which(is.na(at)), as.character(subjects[is.na(at)]))) {
    found$outcome[rows, ] <- running_means(z[rows, , drop = FALSE], colMeans(levels), k)
    found$lagged[rows, ] <- found$outcome[rows, rep(seq_len(ncol(z)), lag_count(fit$data))]
    if (!is.null(covariates)) {
      found$covariates[rows, ] <- running_means(covariates[rows, , drop = FALSE], 0, k)
    }
    counts[rows] <- k + seq_along(rows) - 1
  }
  c(found, list(inflation = 1 + 1 / counts))
}

within_variances <- function(fit) ifelse(is_ordinal(fit$data), 1, fit$data$variances)

# For each row, the mean of the rows before it and of k more at `start`.
running_means <- function(x, start, k) {
  before <- function(values) apply(rbind(0, values), 2, cumsum)[seq_len(nrow(x)), , drop = FALSE]
  sums <- before(replace(x, is.na(x), 0)) + k * rep(rep_len(start, ncol(x)), each = nrow(x))
  sums / (before(!is.na(x)) + k)
}

# An ordinal cell stands for the mean latent value of its category, over all subjects.
latent_scores <- function(fit, z, levels) {
  cuts <- mean_cuts(fit)
  for (j in which(is_ordinal(fit$data))) {
    sd <- sqrt(1 + mean(levels[, j]^2))
    z[, j] <- sd * category_means(cuts[[j]] / sd, z[, j], 0)
  }
  z
}
