# What the mean of a new row rests on, besides a draw. Its "context" is a list of matrices with a
# row each: `covariates` and `lagged` values, which the draw's slopes and effects multiply, and an
# `offset`. A row's covariance is multiplied by its `inflation`. Rows whose lags are not all known
# have one distribution for all draws, which is `fixed` (see posterior-filter.R). So have all
# the rows of a multilevel fit (see posterior-beliefs.R).

# The user's new rows: a list of their matrix `x`, their standardised `covariates`, their `series`
# and their `context`.
read_new_rows <- function(fit, newdata, covariates, subject, time) {
  table <- new_rows(fit, newdata, claimed = list(subject, time))
  new <- list(x = table$x, covariates = new_covariates(fit, covariates, table$rows, table))
  new$series <- new_series(fit, table, subject, time)
  c(new, list(context = row_context(fit, new$x, new$covariates, new$series)))
}

row_context <- function(fit, x, covariates, series) {
  data <- fit$data
  if (!has_subjects(data) && lag_count(data) == 0) {
    return(list(covariates = covariates, inflation = 1))
  }
  z <- in_slots(standardise(x, data), series)
  if (!is.null(covariates)) covariates <- slot_covariates(covariates, series)
  if (is_multilevel(fit)) {
    return(context_rows(filter_people(fit, z, covariates, series), series$slot))
  }
  context <- slot_context(fit, z, covariates, levels(series$subject)[slot_subjects(series)])
  if (lag_count(data) > 0) context <- filter_slots(fit, z, context, series)
  context_rows(context, series$slot)
}

context_rows <- function(context, rows) {
  pick <- function(part) if (is.matrix(part)) part[rows, , drop = FALSE] else part[rows]
  parts <- setdiff(names(context), c("fixed", "ends"))
  context[parts] <- lapply(context[parts], pick)
  if (!is.null(context$fixed)) context$fixed <- lapply(context$fixed, pick)
  context
}

# Until the earlier rows are filled in, `lagged` holds what is to be taken from them.
slot_context <- function(fit, z, covariates, subjects) {
  if (!has_subjects(fit$data)) {
    zeros <- function(width) matrix(0, nrow(z), width)
    return(list(
      covariates = covariates, offset = zeros(ncol(z)),
      lagged = zeros(lag_count(fit$data) * ncol(z)), inflation = rep(1, nrow(z))
    ))
  }
  base <- row_baselines(fit, z, covariates, subjects)
  list(
    covariates = if (!is.null(covariates)) covariates - base$covariates, offset = base$outcome,
    lagged = -base$lagged, inflation = base$inflation
  )
}

# The series of new rows (see data-series.R), or NULL if the fit has no subjects and no lags. An
# argument that is not given comes from the columns that gave the fit's.
new_series <- function(fit, table, subject, time) {
  data <- fit$data
  if (!has_subjects(data) && !is.null(subject)) abort("fit", "The fit has no `subject`.")
  if (!has_subjects(data) && lag_count(data) == 0) return(NULL)
  if (has_subjects(data) && is.null(subject) && subject_count(data) == 1) {
    subject <- levels(data$series$subject)
  }
  given <- list(subject = subject, time = time)
  needed <- list(subject = data$series$subject_name, time = names(data$series$time))
  for (name in names(Filter(is.null, given))) {
    given[name] <- list(fitted_columns(table, needed[[name]], name, data))
  }
  table$near <- if (!is.numeric(data$series$time[[1]])) as.numeric(max(data$series$time[[1]]))
  series <- read_new_series(table, given, lag_count(data))
  if (has_subjects(data)) series$subject <- as_fitted_subjects(series$subject, data$series$subject)
  series$goes_on <- TRUE # from the fitted rows, where its times allow that
  arrange_series(series, rep(TRUE, table$rows), lag_count(data), data$series)
}

# The subjects that the fit knows get the labels that they have there.
as_fitted_subjects <- function(subjects, fitted) {
  at <- match_ids(levels(subjects), levels(fitted))
  if (anyNA(at)) warn_of_spellings(c(levels(fitted), levels(subjects)[is.na(at)]), "subjects")
  levels(subjects)[!is.na(at)] <- levels(fitted)[at[!is.na(at)]]
  subjects
}

# `given` is a list of the `subject` and the `time`. A single value of either serves for all rows.
read_new_series <- function(table, given, lags) {
  for (name in names(given)) {
    if (names_own_columns(given[[name]], table)) {
      table$claimed[[name]] <- match(given[[name]], names(table$columns))
    } else if (is_vector(given[[name]]) && length(given[[name]]) == 1) {
      given[[name]] <- unname(rep(given[[name]], table$rows))
    }
  }
  read_series(table, given$subject, given$time, lags)
}

names_own_columns <- function(given, table) {
  is.character(given) && length(given) > 0 && !anyDuplicated(given) &&
    all(given %in% names(table$columns))
}

# The columns `names` if the table has them. New rows may do without a time, and then come next,
# unless the fit had several columns for it.
fitted_columns <- function(table, names, argument, data) {
  if (names_own_columns(names, table)) return(names)
  if (length(names) == 0 || (argument == "time" && (length(names) == 1 || lag_count(data) == 0))) {
    return(NULL)
  }
  abort(
    "series", "The fit has a ", quoted(argument), ", so new rows need theirs. Give it in ",
    quoted(argument),
    if (!any(names %in% unnamed_column)) paste(", or in their", name_columns(names)), "."
  )
}
