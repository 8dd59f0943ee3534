# Checks the data of a fit, and puts them on the scale that the prior applies to. Both entries give
# a list of `names`, `row_names`, `rows`, `center`, `scale` and, unless the chain has latent
# variables, the packed `scatter` matrix. From rows it also has their `values` in their own units,
# any `covariates` and `categories`, and what describe_volatility() finds.

check_width <- function(p, name) {
  limit <- getOption("shrinkgraph.max_columns", 5000)
  if (!is_number(limit)) refuse("shrinkgraph.max_columns", "a number", limit)
  if (p > limit) {
    abort(
      quoted(name), " has ", format_count(p), " columns, over the limit of ", format_count(limit),
      ". Memory grows as p^2 and time as p^3. If the variables are in rows, transpose it; ",
      "otherwise raise the limit with options(shrinkgraph.max_columns = ", p, ")."
    )
  }
}

check_two_columns <- function(p, name) {
  if (p < 2) abort(quoted(name), " has one numeric column, but a graph needs at least 2 columns.")
}

prepare_data <- function(x, settings, covariates = NULL, ordinal = NULL) {
  if (!is.data.frame(x)) check_width(NCOL(x), "x")
  table <- as_variable_table(x, "x")
  x <- as_data_matrix(code_ordinal(table, ordinal))
  categories <- attr(x, "categories")
  check_width(ncol(x), "x")
  check_two_columns(ncol(x), "x")
  refuse_covariance(x)
  kept <- rowSums(!is.na(x)) > 0
  market <- attr(covariates, "market")
  if (!is.null(covariates)) {
    covariates <- lapply(covariate_columns(covariates, kept, attr(x, "keys")), `[`, kept)
  }
  x <- drop_empty_rows(x, !kept)
  check_columns(x, shifted = table$is_frame && !is.null(table$index))
  warn_of_repeats(x)
  numbers <- decode_numbers(x, categories)
  warn_of_shape(numbers, seq_len(ncol(x)) %in% which(lengths(categories) > 0))
  if (is.null(warn_of_non_answers(table$columns, "x"))) warn_of_missing_codes(numbers, "x")
  warn_of_short_columns(x)
  if (!is.null(covariates)) covariates <- prepare_covariates(covariates, settings$center, market)
  describe_rows(x, settings, covariates, if (any(lengths(categories) > 0)) categories)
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
        "`covariates` determine ", name_columns(data$names[explained]), " of `x` exactly. ",
        "A column can be a variable or a covariate, but not both."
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
      "`cov` is not positive semi-definite with positive variances: see ",
      name_columns(names[diag(cov) <= 0]), ". Remove constant variables."
    )
  }
  data <- list(names = names, row_names = NULL, rows = check_count(n, "n", fewest_rows))
  data$center <- if (is.null(means)) numeric(p) else check_per_variable(means, names, "means")
  data$scale <- choose_scale(sqrt(diag(cov)), scale, names)
  lowest <- min(eigen(stats::cov2cor(cov), symmetric = TRUE, only.values = TRUE)$values)
  if (lowest < -1e-10 * p) {
    abort(
      "`cov` must be positive semi-definite, but it is indefinite: its correlations have the ",
      "eigenvalue ", signif(lowest, 2), ". Rounding and pairwise deletion cause this. Pass the ",
      "data to fit_ggm(), which imputes missing values, or repair it with Matrix::nearPD()."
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
      "The values in ", name_columns(names[extreme]), " are too large or too small to work with. ",
      "Change their units", if (!scale) ", or set `scale = TRUE`", "."
    )
  }
  if (scale) unname(spread) else rep(1, length(spread))
}

refuse_covariance <- function(x) {
  if (nrow(x) != ncol(x) || anyNA(x) || any(diag(x) <= 0)) return(invisible())
  if (all(abs(x - t(x)) <= 1e-8 * tcrossprod(sqrt(diag(x))))) {
    abort(
      "`x` is square and symmetric, so it looks like a covariance or correlation matrix. ",
      "Use fit_ggm_cov(x, n), where n is the number of rows behind it."
    )
  }
}

drop_empty_rows <- function(x, empty) {
  if (any(empty)) {
    if (is.null(rownames(x))) rownames(x) <- seq_len(nrow(x))
    inform(
      "Dropped ", counted(sum(empty), "empty row"), ": ", enumerate(rownames(x)[empty]), ".",
      class = "shrinkgraph_empty_message"
    )
  }
  if (sum(!empty) < fewest_rows) {
    abort(
      "`x` has ", counted(sum(!empty), "row"), " of data, but at least ", fewest_rows,
      " rows are needed. Observations go in rows and variables in columns."
    )
  }
  x[!empty, , drop = FALSE]
}

# read.csv() makes row names of the first column where the lines are longer than the header.
check_columns <- function(x, shifted) {
  sparse <- colSums(!is.na(x)) < fewest_rows
  if (shifted && all(is.na(x[, ncol(x)]))) {
    abort(
      "`x` has too few values in ", name_columns(colnames(x)[ncol(x)]),
      ": none. Remove it. Or, if the file's lines end in a comma and its header does not, the ",
      "names have shifted: add one."
    )
  }
  if (any(sparse)) {
    abort(
      "`x` has too few values in ", name_columns(colnames(x)[sparse]), ": each column needs ",
      fewest_rows, " that are not NA. Keep the others with x[, colSums(!is.na(x)) >= 3]."
    )
  }
  constant <- apply(x, 2, is_constant)
  if (any(constant)) {
    abort(
      "`x` is constant in ", name_columns(colnames(x)[constant]),
      ". A constant has no partial correlations: remove it."
    )
  }
}
