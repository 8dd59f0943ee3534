# Reads a table of variables and says all that there is to say about it, once. Fits to some of its
# rows, as in folds, windows and groups, get those as checked_rows(), and are spared that work.

check_width <- function(p, name) {
  limit <- getOption("shrinkgraph.max_columns", 5000)
  if (!is_number(limit)) refuse("shrinkgraph.max_columns", "a number", limit)
  if (p > limit) {
    abort(
      "width", quoted(name), " has ", format_count(p), " columns, over the limit of ",
      format_count(limit), ". Memory grows as p^2 and time as p^3. If the variables are in rows, ",
      "transpose it; otherwise raise the limit with options(shrinkgraph.max_columns = ", p, ")."
    )
  }
}

check_two_columns <- function(p, name) {
  if (p < 2) {
    abort("table", quoted(name), " has one numeric column, but a graph needs at least 2 columns.")
  }
}

# A list of the matrix `x`, any `categories`, the columns of the `covariates`, and the `keys` of all
# the table's rows with a flag for whether each is `kept`. `table` is `x`, where that has been read.
read_rows <- function(x, covariates, ordinal, table = NULL) {
  if (!is.data.frame(x)) check_width(NCOL(x), "x")
  if (is.null(table)) table <- as_variable_table(x, "x")
  x <- as_data_matrix(code_ordinal(table, ordinal))
  categories <- attr(x, "categories")
  check_width(ncol(x), "x")
  check_two_columns(ncol(x), "x")
  refuse_covariance(x)
  rows <- rows_with_values(x, covariates, attr(x, "keys"))
  check_columns(rows$x, shifted = table$is_frame && !is.null(table$index))
  remark_on_values(rows$x, categories, table$columns)
  warn_of_short_columns(rows$x)
  c(rows, list(categories = if (any(lengths(categories) > 0)) categories))
}

rows_with_values <- function(x, covariates, keys) {
  kept <- rowSums(!is.na(x)) > 0
  if (!is.null(covariates)) {
    covariates <- lapply(covariate_columns(covariates, kept, keys), `[`, kept)
  }
  list(x = drop_empty_rows(x, !kept), covariates = covariates, keys = keys, kept = kept)
}

# `columns` are those of the table, which may have labels for their codes.
remark_on_values <- function(x, categories = NULL, columns = list()) {
  warn_of_repeats(x)
  numbers <- decode_numbers(x, categories)
  warn_of_shape(numbers, seq_len(ncol(x)) %in% which(lengths(categories) > 0))
  if (is.null(warn_of_non_answers(columns, "x"))) warn_of_missing_codes(numbers, "x")
}

# Part of a matrix that has been read, in place of `x` for fit_ggm() or fit_stocks(). Its ordinal
# columns hold the numbers of their `categories`.
checked_rows <- function(x, categories = NULL) {
  structure(list(x = x, categories = categories), class = "ggm_checked_rows")
}

is_checked <- function(x) inherits(x, "ggm_checked_rows")

# As read_rows(), with only what can go wrong in a part: empty rows, and columns or categories that
# have lost their values.
reread_rows <- function(checked, covariates) {
  check_width(ncol(checked$x), "x")
  rows <- rows_with_values(checked$x, covariates, NULL)
  check_columns(rows$x, shifted = FALSE)
  categories <- checked$categories
  for (j in which(lengths(categories) > 0)) {
    used <- sort(unique(rows$x[, j]))
    rows$x[, j] <- match(rows$x[, j], used)
    categories[[j]] <- categories[[j]][used]
  }
  c(rows, list(categories = if (any(lengths(categories) > 0)) categories))
}

refuse_covariance <- function(x) {
  if (nrow(x) != ncol(x) || anyNA(x) || any(diag(x) <= 0)) return(invisible())
  if (all(abs(x - t(x)) <= 1e-8 * tcrossprod(sqrt(diag(x))))) {
    abort(
      "table", "`x` is square and symmetric, so it looks like a covariance or correlation matrix. ",
      "Use fit_ggm_cov(x, n), where n is the number of rows behind it."
    )
  }
}

drop_empty_rows <- function(x, empty) {
  if (any(empty)) {
    if (is.null(rownames(x))) rownames(x) <- seq_len(nrow(x))
    inform(
      "empty", "Dropped ", counted(sum(empty), "empty row"), ": ", enumerate(rownames(x)[empty]),
      "."
    )
  }
  if (sum(!empty) < fewest_rows) {
    abort(
      "table", "`x` has ", counted(sum(!empty), "row"), " of data, but at least ", fewest_rows,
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
      "column", "`x` has too few values in ", name_columns(colnames(x)[ncol(x)]),
      ": none. Remove it. Or, if the file's lines end in a comma and its header does not, the ",
      "names have shifted: add one."
    )
  }
  if (any(sparse)) {
    abort(
      "column", "`x` has too few values in ", name_columns(colnames(x)[sparse]),
      ": each column needs ", fewest_rows, " that are not NA. Keep the others with x[, ",
      "colSums(!is.na(x)) >= 3]."
    )
  }
  constant <- constant_columns(x)
  if (any(constant)) {
    abort(
      "column", "`x` is constant in ", name_columns(colnames(x)[constant]),
      ". A constant has no partial correlations: remove it."
    )
  }
}
