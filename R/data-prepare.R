# Puts a ggm_data on the scale that the prior applies to. It gains the `center` and `scale` of its
# columns, its covariates' design, what describe_volatility() finds and, unless the chain has latent
# variables, the packed `scatter` matrix.

prepare_data <- function(data, settings) {
  check_rows(data_matrix(data))
  data <- drop_unused_categories(data)
  data$covariates <- covariates <- prepare_covariates(data$covariates$table, settings$center)
  x <- data_matrix(data)
  series <- data$series
  ordinal <- is_ordinal(data)
  check_series_length(data)
  data$center <- if (settings$center) unname(colMeans(x, na.rm = TRUE)) else numeric(ncol(x))
  centred <- sweep(x, 2, data$center)
  design <- design_matrix(covariates, has_intercept(data, settings), nrow(x))
  if (has_subjects(data)) {
    centred <- centre_within_subjects(centred, series, "column", "`x`")
    design <- centre_within_subjects(design, series, "covariate", "`covariates`")
  }
  residuals <- covariate_residuals(centred, design, !ordinal & !is.null(covariates))
  width <- ncol(design) + subject_count(data)
  spread <- sqrt(colSums(residuals^2, na.rm = TRUE) / pmax(1, colSums(!is.na(x)) - width))
  if (lag_count(data) > 0) spread <- spread * innovation_shares(residuals, series)
  data$scale <- replace(choose_scale(spread, settings$scale, data$names), ordinal, 1)
  data$center[ordinal] <- 0
  standardised <- t(t(residuals) / data$scale)[has_values(x), , drop = FALSE]
  volatility <- describe_volatility(standardised, width, settings$half_life)
  data[names(volatility)] <- volatility
  if (lag_count(data) > 0) data <- describe_lags(data, t(t(centred) / data$scale))
  if (!is.null(covariates) && !is.null(series)) {
    where <- ", within subjects or without the rows that start a run"
    refuse_collinear(chain_tables(data, settings)$design, where)
  }
  latent <- c(
    is_heavy_tailed(settings), anyNA(x), !is.null(covariates), ordinal, settings$multilevel
  )
  if (!any(latent) && lag_count(data) == 0) {
    data$scatter <- pack(crossprod(chain_tables(data, settings)$data))
  }
  data
}

# `centred` with these `columns` regressed on the design.
covariate_residuals <- function(centred, design, columns) {
  if (!any(columns)) return(centred)
  residuals <- centred
  residuals[, columns] <- regress_columns(centred[, columns, drop = FALSE], design)
  explained <- colSums(residuals^2, na.rm = TRUE) < 1e-20 * colSums(centred^2, na.rm = TRUE)
  refuse_columns(
    "covariate", explained, "`covariates` determine", " exactly. It cannot be in both tables."
  )
  residuals
}

# Results are mapped back through products of two scales, which must stay within a double. Without
# scaling, the entries of Omega must also fit the floats of the batch means.
choose_scale <- function(spread, scale, names) {
  limit <- if (scale) 1e140 else 1e15
  refuse_columns(
    "units", stats::setNames(!(spread > 1 / limit & spread < limit), names),
    "The values are too large or too small in",
    paste0(". Change their units", if (!scale) ", or set `scale = TRUE`", ".")
  )
  if (scale) unname(spread) else rep(1, length(spread))
}
