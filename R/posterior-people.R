# What a multilevel fit says of each person, and of how much people differ. All is standardised.

# A matrix with a column for each of the `subjects`, of the posterior means or sds of one `part` of
# person_layout().
own_values <- function(fit, part, subjects = seq_len(subject_count(fit$data)), sds = FALSE) {
  layout <- person_layout(fit)
  places <- part_places(layout, part)
  at <- gap_count(fit$data) + c(outer(places, (subjects - 1) * sum(layout), `+`))
  values <- if (sds) {
    pooled_sd(fit, "latent_mean", "latent_squares", at)
  } else {
    pooled_mean(fit, "latent_mean", at)
  }
  matrix(values, length(places), length(subjects))
}

own_levels <- function(fit) subject_centres(fit$data) + t(own_values(fit, "mean"))

# The number of the one person that a user's `subject` names.
own_number <- function(fit, subject) {
  require_multilevel(fit, "`subject`")
  if (!is_vector(subject) || length(subject) != 1) refuse("subject", "one subject's id", subject)
  at <- match_ids(subject, levels(fit$data$series$subject))
  if (is.na(at)) abort("name", "The fit has no subject ", quoted(subject), ".")
  at
}

require_multilevel <- function(fit, caller) {
  if (is_multilevel(fit)) return(invisible())
  abort("fit", caller, " needs a multilevel fit: give `subject`, with `multilevel = TRUE`.")
}

extra_means <- function(fit, kind) pooled_mean(fit, "mean", extra_places(fit, kind))

# The posterior means of the sds of spread_names().
mean_spreads <- function(fit) vapply(spread_names(fit), extra_means, 1, fit = fit)

# The sd over people of each lagged effect.
effect_spreads <- function(fit) {
  ends <- effect_members(fit)
  unname(mean_spreads(fit)[2 * ends$lag + (ends$i != ends$j)])
}

# The size that counts as an edge. A mean over G people who differ by the sd s adds s^2 / G to the
# square of the rows' standard error. `spreads` is evaluated only for a multilevel fit.
widened_size <- function(fit, spreads) {
  if (!is_multilevel(fit) || !is.null(fit$settings$edge_size)) return(edge_size(fit))
  edge_errors * sqrt(edge_size(fit)^2 + spreads^2 / subject_count(fit$data))
}

# The covariance of people's means, with these `sds`.
between_covariance <- function(fit, sds = extra_means(fit, "between_sd")) {
  precision <- from_pairs(-extra_means(fit, "between_cor"), 1, fit$data$names)
  unname(stats::cov2cor(solve(precision))) * tcrossprod(sds)
}

# For the rows that the chains read (see data-people.R), what the covariates add to each.
own_shifts <- function(fit) {
  covariates <- centre_within(chain_covariates(fit$data), chain_subjects(fit$data))
  tcrossprod(covariates, mean_slopes(fit))
}

describe_people <- function(fit) {
  spreads <- sprintf("%.2f", mean_spreads(fit))
  within <- sqrt(fit$data$variances)
  means <- sprintf("%.2f", stats::median(extra_means(fit, "between_sd") / within))
  paste0(
    "differ by an sd of ", spreads[1], " in their partial correlations, ",
    if (lag_count(fit$data) > 0) {
      paste0(
        spreads[2], " in a variable's effect on itself, ", spreads[3], " in the other effects",
        if (lag_count(fit$data) > 1) " of lag 1", ", "
      )
    },
    "and ", means, " within-person sds in a typical mean"
  )
}
