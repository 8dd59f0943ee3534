#' @rdname generics
#' @importFrom stats update
#' @export
update.ggm_fit <- function(object, ..., x = NULL) {
  fit <- check_fit(object)
  changes <- list(...)
  check_known_arguments(dot_names(...), names(fit_arguments()))
  arguments <- refit_arguments(fit)
  data <- fit$data
  if (is.null(x) && is.null(data$values)) {
    by_row <- c("df", "half_life", "covariates", "ordinal", "center", "subject", "time", "lags")
    if (any(by_row %in% names(changes))) with_rows(fit, NULL, "That update()")
    arguments[names(changes)] <- changes
    cov <- unpack(data$scatter, data$names) * tcrossprod(data$scale) / degrees_of_freedom(fit)
    return(do.call(function(...) fit_ggm_cov(cov, data$rows, ..., means = data$center), arguments))
  }
  renewed <- !is.null(x)
  if (!renewed) {
    x <- decode_ordinal(fitted_rows(fit), data)
  } else {
    # New rows may have their columns in another order.
    if (!is.null(arguments$ordinal)) arguments$ordinal <- data$names[arguments$ordinal]
    if (!is.null(arguments$zeros)) arguments$zeros <- matrix(data$names[arguments$zeros], ncol = 2)
    arguments[c("subject", "time")] <- series_columns(data$series, names(changes))
    if (!is.null(data$covariates) && !"covariates" %in% names(changes)) {
      abort(
        "covariate", "The fit has covariates, so new rows in `x` need their own `covariates`, or ",
        "NULL."
      )
    }
  }
  table <- data$covariates$table
  if (!is.null(table)) arguments$covariates <- as_read(c(table), attr(table, "market"))
  arguments[names(changes)] <- changes
  if (renewed && fit$settings$refreshed) {
    read <- read_returns(x, arguments = arguments["covariates"])
    warn_of_percent(read$x, "x", read$timeline)
    open <- open_rows(read$x, read, arguments$covariates)
    x <- open$x
    arguments$covariates <- open$covariates
  }
  do.call(function(...) fit_ggm(x, ...), arguments)
}

# `subject` and `time` for another table: the names of the columns that the fit took them from.
series_columns <- function(series, changed) {
  columns <- list(subject = series$subject_name, time = names(series$time))
  for (name in setdiff(names(columns), changed)) {
    if (unnamed_column[["given"]] %in% columns[[name]]) {
      abort(
        "series", "The fit has a ", quoted(name), ", so new rows in `x` need their own, or NULL."
      )
    }
  }
  lapply(columns, function(names) if (!any(names %in% unnamed_column)) names)
}
