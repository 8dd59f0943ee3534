# Puts the data of a fit on the scale that the prior applies to. Both entries give
# a list of `names`, `row_names`, `rows`, `center`, `scale` and, unless the chain has latent
# variables, the packed `scatter` matrix. From rows it also has their `values` in their own units,
# any `covariates` and `categories`, and what describe_volatility() finds.

prepare_data <- function(x, settings, covariates = NULL, ordinal = NULL) {
  rows <- if (is_checked(x)) reread_rows(x, covariates) else read_rows(x, covariates, ordinal)
  if (!is.null(covariates)) {
    covariates <- prepare_covariates(rows$covariates, settings$center, attr(covariates, "market"))
  }
  describe_rows(rows$x, settings, covariates, rows$categories)
}

# From rows that have passed the checks.
describe_rows <- function(x, settings, covariates, categories) {
  data <- list(names = colnames(x), row_names = rownames(x), rows = nrow(x), values = unname(x))
  data$covariates <- covariates
  data$categories <- categories
  ordinal <- is_ordinal(data)
  if (any(ordinal)) check_ordinal_settings(settings)
  data$center <- if (settings$center) unname(colMeans(x, na.rm = TRUE)) else numeric(ncol(x))
  residuals <- centred <- sweep(x, 2, data$center)
  design <- design_matrix(covariates, settings$center, nrow(x))
  if (!is.null(covariates)) {
    residuals[, !ordinal] <- regress_columns(centred[, !ordinal, drop = FALSE], design)
    explained <- colSums(residuals^2, na.rm = TRUE) < 1e-20 * colSums(centred^2, na.rm = TRUE)
    if (any(explained)) {
      abort(
        "covariate", "`covariates` determine ", name_columns(data$names[explained]),
        " of `x` exactly. A column can be a variable or a covariate, but not both."
      )
    }
  }
  spread <- sqrt(colSums(residuals^2, na.rm = TRUE) / pmax(1, colSums(!is.na(x)) - ncol(design)))
  data$scale <- replace(choose_scale(spread, settings$scale, data$names), ordinal, 1)
  data$center[ordinal] <- 0
  data <- c(data, describe_volatility(
    t(t(residuals) / data$scale), ncol(design), half_life_for(settings, nrow(x))
  ))
  if (!any(is_heavy_tailed(settings), anyNA(x), !is.null(covariates), ordinal)) {
    data$scatter <- pack(crossprod(standardise(x, data)))
  }
  data
}

prepare_covariance <- function(cov, n, means, center, scale) {
  check_width(NCOL(cov), "cov")
  cov <- check_symmetric(cov, "cov")
  p <- ncol(cov)
  check_two_columns(p, "cov")
  names <- variable_names(if (is.null(colnames(cov))) rownames(cov) else colnames(cov), p)
  if (any(diag(cov) <= 0)) {
    abort(
      "matrix", "`cov` is not positive semi-definite with positive variances: see ",
      name_columns(names[diag(cov) <= 0]), ". Remove constant variables."
    )
  }
  data <- list(names = names, row_names = NULL, rows = check_count(n, "n", fewest_rows))
  data$center <- if (is.null(means)) numeric(p) else check_per_variable(means, names, "means")
  data$scale <- choose_scale(sqrt(diag(cov)), scale, names)
  lowest <- min(eigen(stats::cov2cor(cov), symmetric = TRUE, only.values = TRUE)$values)
  if (lowest < -1e-10 * p) {
    abort(
      "matrix", "`cov` must be positive semi-definite, but it is indefinite: its correlations ",
      "have the eigenvalue ", signif(lowest, 2), ". Rounding and pairwise deletion cause this. ",
      "Pass the data to fit_ggm(), which imputes missing values, or repair it with ",
      "Matrix::nearPD()."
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
  extreme <- !(spread > 1 / limit & spread < limit)
  if (any(extreme)) {
    abort(
      "units", "The values in ", name_columns(names[extreme]),
      " are too large or too small to work with. Change their units",
      if (!scale) ", or set `scale = TRUE`", "."
    )
  }
  if (scale) unname(spread) else rep(1, length(spread))
}
