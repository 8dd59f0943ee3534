# Puts the data of a fit on the scale that the prior applies to. Both entries give
# a list of `names`, `row_names`, `rows`, `center`, `scale` and, unless the chain has latent
# variables, the packed `scatter` matrix. From rows it also has their `values` in their own units,
# any `covariates`, `categories` and `series`, and what describe_volatility() finds.

prepare_data <- function(x, settings, covariates = NULL, ordinal = NULL, subject = NULL,
                         time = NULL) {
  lags <- settings$lags
  if (is_checked(x)) {
    table <- list(rows = nrow(x$x), keys = if (lags > 0) list(label_key(rownames(x$x))))
  } else {
    if (!is.data.frame(x)) check_width(NCOL(x), "x", least = 0)
    table <- read_table(x, "x", list(covariates = covariates, subject = subject, time = time))
  }
  series <- read_series(table, subject, time, lags)
  # In a series, an empty row is a row of gaps.
  if (lags > 0) table$keeps <- is_placed(series)
  rows <- if (is_checked(x)) {
    reread_rows(x, covariates, table)
  } else {
    read_rows(table, covariates, ordinal)
  }
  if (!is.null(series)) series <- arrange_series(series, rows$kept, lags)
  if (!is.null(covariates)) {
    covariates <- prepare_covariates(rows$covariates, settings$center, attr(covariates, "market"))
  }
  data <- describe_rows(rows$x, settings, covariates, rows$categories, series)
  if (!is_checked(x)) warn_of_dependence(rows, table, series, covariates$values)
  data
}

# From rows that have passed the checks.
describe_rows <- function(x, settings, covariates, categories, series = NULL) {
  data <- list(names = colnames(x), row_names = rownames(x), rows = nrow(x), values = unname(x))
  data$covariates <- covariates
  data$series <- series
  if (any(lengths(categories) > 0)) data$categories <- categories
  ordinal <- is_ordinal(data)
  if (any(ordinal)) check_ordinal_settings(settings)
  check_series(data, settings)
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
  standardised <- t(t(residuals) / data$scale)[rowSums(!is.na(x)) > 0, , drop = FALSE]
  data <- c(data, describe_volatility(standardised, width, half_life_for(settings, nrow(x))))
  if (lag_count(data) > 0) data <- describe_lags(data, t(t(centred) / data$scale))
  check_series_design(data, settings)
  latent <- c(is_heavy_tailed(settings), anyNA(x), !is.null(covariates), ordinal)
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

prepare_covariance <- function(cov, n, means, center, scale) {
  check_width(NCOL(cov), "cov")
  cov <- check_symmetric(cov, "cov")
  p <- ncol(cov)
  names <- variable_names(if (is.null(colnames(cov))) rownames(cov) else colnames(cov), p)
  flat <- stats::setNames(diag(cov) <= 0, names)
  refuse_columns("matrix", flat, "`cov` has no positive variance in", ". Remove it.")
  data <- list(names = names, row_names = NULL, rows = check_count(n, "n", fewest_rows))
  data$center <- if (is.null(means)) numeric(p) else check_per_variable(means, names, "means")
  data$scale <- choose_scale(sqrt(diag(cov)), scale, names)
  lowest <- min(eigen(stats::cov2cor(cov), symmetric = TRUE, only.values = TRUE)$values)
  if (lowest < -1e-10 * p) {
    abort(
      "matrix", "`cov` is indefinite, with the eigenvalue ", signif(lowest, 2),
      " as correlations. Rounding and pairwise deletion cause this. Pass the data to fit_ggm(), ",
      "or see Matrix::nearPD()."
    )
  }
  data$scatter <- pack(cov / outer(data$scale, data$scale)) * (data$rows - center)
  data$variances <- unname(diag(cov)) / data$scale^2
  data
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
