# Checks the data of a fit, and puts them on the scale that the prior applies to. Both entries give
# a list of `names`, `row_names`, `rows`, `center`, `scale`, and either the packed `scatter` matrix
# or, where the chain has latent variables, the `values` in their own units.

fewest_rows <- 3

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

prepare_data <- function(x, center, scale, heavy_tailed) {
  if (!is.data.frame(x)) check_width(NCOL(x), "x")
  x <- as_data_matrix(x, "x")
  check_width(ncol(x), "x")
  check_two_columns(ncol(x), "x")
  refuse_covariance(x)
  x <- drop_empty_rows(x)
  check_columns(x)
  warn_of_repeats(x)
  warn_of_prices(x)
  warn_of_turned_table(x)
  warn_of_missing_codes(x)

  data <- list(names = colnames(x), row_names = rownames(x), rows = nrow(x))
  data$center <- if (center) unname(colMeans(x, na.rm = TRUE)) else numeric(ncol(x))
  squares <- colSums(sweep(x, 2, data$center)^2, na.rm = TRUE)
  data$scale <- choose_scale(sqrt(squares / (colSums(!is.na(x)) - center)), scale, data$names)
  if (heavy_tailed || anyNA(x)) {
    data$values <- unname(x)
  } else {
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
  data
}

standardise <- function(x, data) t((t(x) - data$center) / data$scale)

# One finite number for each variable, by name where there are names.
check_per_variable <- function(x, names, name) {
  if (!is.numeric(x) || !all(is.finite(x)) || (is.null(names(x)) && length(x) != length(names))) {
    refuse(name, paste(length(names), "finite numbers, one for each variable"), x)
  }
  as.double(if (is.null(names(x))) x else x[match_names(names(x), names, name)])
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

drop_empty_rows <- function(x) {
  empty <- rowSums(!is.na(x)) == 0
  if (any(empty)) {
    if (is.null(rownames(x))) rownames(x) <- seq_len(nrow(x))
    inform("Dropped ", counted(sum(empty), "empty row"), ": ", enumerate(rownames(x)[empty]), ".")
  }
  if (sum(!empty) < fewest_rows) {
    abort(
      "`x` has ", counted(sum(!empty), "row"), " of data, but at least ", fewest_rows,
      " rows are needed. Observations go in rows and variables in columns."
    )
  }
  x[!empty, , drop = FALSE]
}

# A column that varies only in its last bits is constant too.
is_constant <- function(x) {
  limits <- range(x, na.rm = TRUE)
  limits[2] - limits[1] <= 4 * .Machine$double.eps * max(abs(limits))
}

check_columns <- function(x) {
  sparse <- colSums(!is.na(x)) < fewest_rows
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
