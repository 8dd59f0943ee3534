# The rows behind a fit, and new ones in their form.

# The fit with its rows. One that was saved in format 1, or made from a covariance matrix, has to be
# given them as `x`.
with_rows <- function(fit, x, caller) {
  if (!is.null(fit$data$values)) {
    if (!is.null(x)) abort("argument", "The fit has its own rows, so `x` is not needed.")
    return(fit)
  }
  if (is.null(x)) require_rows(fit, caller, "Pass the same rows as `x`.")
  given <- prepare_data(drop_empty_rows(new_data(new_rows(fit, x, "x")$x)), fit$settings)
  correlations <- function(data) stats::cov2cor(unpack(data$scatter, data$names))
  same <- given$rows == fit$data$rows && !is.null(given$scatter) &&
    max(abs(correlations(given) - correlations(fit$data))) < 1e-6
  if (!same) {
    abort("join", "`x` does not hold the rows that were fitted: their correlations differ.")
  }
  fit$data[c("values", "row_names")] <- given[c("values", "row_names")]
  fit
}

require_rows <- function(fit, caller, remedy = "Fit again from the rows.") {
  if (!is.null(fit$data$values)) return(invisible())
  abort(
    "fit", caller, " needs the rows, and this fit has none: it came from fit_ggm_cov(), or was ",
    "saved without them. ", remedy
  )
}

# The values with their names. Ordinal columns hold category numbers.
fitted_rows <- function(fit) data_matrix(fit$data)

# The reading of new rows (see input-reading.R), with their matrix `x` in the fit's order of columns
# and with category numbers in the ordinal ones. The fit, and no guess, says which are variables.
# `claimed` are arguments that may name further columns.
new_rows <- function(fit, newdata, name = "newdata", claimed = NULL) {
  data <- fit$data
  newdata <- as_new_table(fit, newdata, name)
  series <- data$series
  keys <- c(series$subject_name, names(series$time), unlist(Filter(is.character, claimed)))
  table <- read_table(
    newdata, name, list(keys = intersect(keys, colnames(newdata))), variables = data$names,
    known = names(data$covariates$levels)
  )
  # A few rows cannot bear out an index, so its header is enough.
  strangers <- is_variable(table) & !names(table$columns) %in% data$names
  table$roles[strangers & nzchar(table$hints)] <- "label"
  x <- as_data_matrix(code_as_fitted(table, data))
  c(table, list(x = in_fitted_order(fit, x, name)))
}

# A vector is one row, and columns without names are the fit's in order.
as_new_table <- function(fit, newdata, name) {
  if (is_vector(newdata) && length(newdata) > 0) newdata <- t(newdata)
  if (length(dim(newdata)) != 2 || !is.null(colnames(newdata))) return(newdata)
  if (ncol(newdata) != dimension(fit)) {
    refuse(name, paste("a table with the fit's", dimension(fit), "columns"), newdata)
  }
  `colnames<-`(newdata, fit$data$names)
}

in_fitted_order <- function(fit, x, name) {
  x <- x[, match_names(colnames(x), fit$data$names, name), drop = FALSE]
  far <- colSums(abs(standardise(x, fit$data)) > 1e100, na.rm = TRUE) > 0
  refuse_columns("units", far, paste(quoted(name), "is far too large in"), ". Check its units.")
  x
}

row_labels <- function(fit) fit$data$row_names %||% seq_len(fit$data$rows)

require_lags <- function(fit, caller) {
  if (lag_count(fit$data) == 0) {
    abort("fit", caller, " needs a fit with `lags`, such as `lags = 1`.")
  }
}
