#' @rdname generics
#' @importFrom stats update
#' @export
update.ggm_fit <- function(object, ..., x = NULL) {
  fit <- check_fit(object)
  changes <- list(...)
  check_known_arguments(dot_names(...), c(fit_argument_names(), if (!is.null(x)) "market"))
  settings <- change_settings(fit$settings, changes)
  data <- if (is.null(x)) own_data(fit, changes, settings) else read_like(fit, x, changes, settings)
  fit_data(data, settings, fit_arguments(changes))
}

# The fit's own data, read again only if the `changes` bear on that.
own_data <- function(fit, changes, settings) {
  data <- fit$data
  given <- list(ordinal = which(is_ordinal(data)))
  if (!is.null(data$zeros)) given$zeros <- do.call(cbind, pair_members(data$zeros))
  given[names(changes)] <- changes
  reading <- c("covariates", "ordinal", "subject", "time", "lags")
  if (is.null(data$values)) {
    if (any(c(reading, "df", "half_life", "center") %in% names(changes))) {
      require_rows(fit, "That update()", "Pass the same rows as `x`.")
    }
    cov <- unpack(data$scatter, data$names) * tcrossprod(data$scale) / degrees_of_freedom(fit)
    return(read_covariance(cov, data$rows, data$center, given$zeros, settings))
  }
  if (!any(c(reading, "zeros") %in% names(changes))) return(subset_data(data))
  reread_data(data, given, settings)
}

# The new rows `x`, read as the fit's were. They may have their columns in another order.
read_like <- function(fit, x, changes, settings) {
  data <- fit$data
  given <- series_columns(data$series, names(changes))
  if (any(is_ordinal(data))) given$ordinal <- data$names[is_ordinal(data)]
  ends <- data$names[unlist(pair_members(data$zeros))]
  if (length(ends) > 0) given$zeros <- matrix(ends, ncol = 2)
  given[names(changes)] <- changes
  market <- renewed_market(fit, changes, colnames(x))
  if (!is.null(market)) return(read_stocks(x, market, given, settings))
  if (!is_dynamic(fit$settings)) return(read_data(x, given, settings))
  table <- read_returns(x, arguments = given["covariates"])
  warn_of_percent(table$x, "x", table$timeline)
  open <- open_data(returns_data(table$x, table, given))
  reread_data(open, replace(given, "covariates", NULL), settings)
}

# The market for new rows with these `columns`: the one that is given, or else the fit's own column.
# Any other covariates must be given again.
renewed_market <- function(fit, changes, columns) {
  own <- market_name(fit)
  given <- "market" %in% names(changes)
  market <- changes[["market"]]
  if (!given && !"covariates" %in% names(changes) && isTRUE(own %in% columns)) market <- own
  settled <- !is.null(own) && (given || !is.null(market))
  if (length(fit$data$covariates$table) > settled && !"covariates" %in% names(changes)) {
    abort(
      "covariate", "The fit has covariates, so new rows in `x` need their own ",
      if (!is.null(own) && !settled) "`market` or ", "`covariates`, or NULL."
    )
  }
  market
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
