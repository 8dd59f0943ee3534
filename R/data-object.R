# A "ggm_data" is what reading gives, and what a fit starts from and keeps:
#   names, row_names, rows  of the matrix of `values`, which is in the user's units
#   categories              for each ordinal column, whose values number them (input-ordinal.R)
#   covariates              a list with their `table` (input-covariates.R)
#   series                  whose each row is, and when (data-series.R)
#   zeros                   the pairs that are known not to be linked (input-zeros.R)
# The last four may be absent. A fit adds the scale that its prior applies to (data-prepare.R).

# `covariates` is a list of columns. If `market`, the first is the market's return.
new_data <- function(x, categories = NULL, covariates = NULL, market = FALSE, series = NULL,
                     zeros = NULL) {
  data <- list(names = colnames(x), row_names = rownames(x), rows = nrow(x), values = unname(x))
  if (any(lengths(categories) > 0)) data$categories <- categories
  data$series <- series
  data$zeros <- zeros
  with_covariates(structure(data, class = "ggm_data"), covariates, market)
}

with_covariates <- function(data, columns, market = FALSE) {
  data$covariates <- if (length(columns) > 0) {
    list(table = structure(list2DF(as.list(columns)), market = if (market) TRUE))
  }
  data
}

# Some `rows` and `columns`, by flags or by numbers, without what a fit has added.
subset_data <- function(data, rows = TRUE, columns = TRUE) {
  new_data(
    data_matrix(data)[rows, columns, drop = FALSE], data$categories[columns],
    covariates = lapply(data$covariates$table, `[`, rows), market = has_market(data),
    series = if (!is.null(data$series)) subset_series(data$series, rows),
    zeros = subset_zeros(data$zeros, data$names, columns)
  )
}

data_matrix <- function(data) structure(data$values, dimnames = list(data$row_names, data$names))

has_market <- function(data) isTRUE(attr(data$covariates$table, "market"))

# Each level of a factor becomes a column, so that all parts of the rows have the same ones.
with_numeric_covariates <- function(data) {
  if (is.null(data$covariates)) return(data)
  with_covariates(data, as_columns(expand_covariates(data$covariates$table)))
}

# Without those numeric covariates that these rows cannot estimate. Any level of a factor, the first
# too, may occur only in other rows.
without_spare_covariates <- function(data, center) {
  varying <- Filter(Negate(is_constant), data$covariates$table)
  if (length(varying) == 0) return(with_covariates(data, NULL))
  decomposed <- qr(scale(as.matrix(varying), center), tol = 1e-6)
  with_covariates(data, varying[!is_spare(decomposed)])
}
