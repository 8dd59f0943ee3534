# Reading: from what a user gives to a ggm_data. It does all the guessing, and says all that there
# is to say about the data.

# `given` has arguments of fit_ggm(). In their place, `known` may have the columns of `covariates`,
# a `subject` or a `time` that have been read before.
read_data <- function(x, given, settings, known = list()) {
  if (!is.data.frame(x)) check_width(NCOL(x), "x", least = 0)
  table <- read_table(x, "x", given[c("covariates", "subject", "time")])
  series <- read_series(table, given$subject, given$time, settings$lags, known)
  if (!is.null(series)) table <- suspect_counters(table, subject_numbers(series, table$rows))
  rows <- read_rows(table, given, if (settings$lags > 0) is_placed(series), known$covariates)
  if (settings$lags > 0) {
    check_lagged_width(length(rows$data$names), settings$lags)
    rows <- drop_twins(rows, series)
  }
  data <- rows$data
  if (!is.null(series)) data$series <- arrange_series(series, rows$kept, settings$lags)
  if (settings$lags > 0 && is.null(known$time)) note_unused_times(table, data$series, rows$kept)
  design <- prepare_covariates(data$covariates$table, settings$center)$values
  warn_of_dependence(data, design, table, rows$kept)
  data
}

# A list of the `data`, still without a series, and a flag for whether each of the table's rows is
# `kept`. An empty row that is `placed` in a series is a row of gaps, if it has its covariates.
read_rows <- function(table, given, placed = NULL, covariates = NULL) {
  x <- read_variables(table, given$ordinal)
  filled <- has_values(x$values)
  columns <- covariates %||% covariate_columns(given$covariates, table, filled)
  kept <- filled | (placed %||% FALSE) & has_covariates(columns)
  data <- new_data(
    x$values, x$categories, columns, market = isTRUE(attr(covariates, "market")),
    zeros = check_zeros(given$zeros, colnames(x$values))
  )
  list(data = drop_empty_rows(data, kept), kept = kept)
}

# The rows that are kept then have their old numbers for names, if they had none.
drop_empty_rows <- function(data, kept = has_values(data$values)) {
  if (all(kept)) return(data)
  data$row_names <- data$row_names %||% as.character(seq_len(data$rows))
  empty <- data$row_names[!kept]
  inform("empty", "Dropped ", counted(length(empty), "empty row"), ": ", enumerate(empty), ".")
  subset_data(data, kept)
}

# Data without rows, which come with their scale.
read_covariance <- function(cov, n, means, zeros, settings) {
  check_width(NCOL(cov), "cov")
  cov <- check_symmetric(cov, "cov")
  p <- ncol(cov)
  names <- variable_names(matrix_names(cov), p)
  flat <- stats::setNames(diag(cov) <= 0, names)
  refuse_columns("matrix", flat, "`cov` has no positive variance in", ". Remove it.")
  data <- list(names = names, row_names = NULL, rows = check_count(n, "n", fewest_rows))
  data$center <- check_per_variable(means %||% numeric(p), names, "means")
  data$scale <- choose_scale(sqrt(diag(cov)), settings$scale, names)
  lowest <- min(eigen(stats::cov2cor(cov), symmetric = TRUE, only.values = TRUE)$values)
  if (lowest < -1e-10 * p) {
    abort(
      "matrix", "`cov` is indefinite, with the eigenvalue ", signif(lowest, 2),
      " as correlations. Rounding and pairwise deletion cause this. Pass the data to fit_ggm(), ",
      "or see Matrix::nearPD()."
    )
  }
  dof <- if (settings$center) data$rows - 1 else data$rows
  data$scatter <- pack(cov / tcrossprod(data$scale)) * dof
  data$variances <- unname(diag(cov)) / data$scale^2
  data$zeros <- check_zeros(zeros, names)
  structure(data, class = "ggm_data")
}

# Reads the variables of `data` again, for the arguments in `given`. It keeps the covariates, the
# subjects and the times that those do not mention.
reread_data <- function(data, given, settings) {
  series <- data$series
  known <- list(covariates = data$covariates$table, time = series$time)
  known$subject <- if (has_subjects(data)) named_list(series$subject, series$subject_name)
  x <- decode_ordinal(data_matrix(data), data)
  read_data(x, given, settings, known[setdiff(names(known), names(given))])
}
