# Reads a table of variables and says all that there is to say about it, once. Fits to some of its
# rows, as in folds, windows and groups, get those as checked_rows(), and are spared that work.

check_width <- function(p, name, least = 2) {
  limit <- getOption("shrinkgraph.max_columns", 5000)
  if (!is_number(limit)) refuse("shrinkgraph.max_columns", "a number", limit)
  if (p < least) abort("table", quoted(name), " has one variable, and needs at least 2 columns.")
  if (p <= limit) return(invisible())
  abort(
    "width", quoted(name), " has ", format_count(p), " columns, over the limit of ",
    format_count(limit), ". Time grows as p^3. If the variables are in rows, transpose it; ",
    "otherwise raise the option shrinkgraph.max_columns."
  )
}

# From a table that has been read, a list of the matrix `x`, any `categories`, the columns of the
# `covariates`, and a flag for whether each of the table's rows is `kept`.
read_rows <- function(table, covariates, ordinal) {
  coded <- code_ordinal(table, ordinal)
  note_roles(coded)
  x <- as_data_matrix(coded)
  categories <- coded$categories[is_variable(coded)]
  refuse_covariance(x)
  rows <- rows_with_values(x, covariates, table)
  remark_on_values(rows$x, categories)
  warn_of_categories(rows$x, table$columns[is_variable(coded)], categories, coded$stated)
  warn_of_short_columns(rows$x)
  c(rows, list(categories = categories))
}

# Empty rows are dropped, unless the table `keeps` them and they have their covariates.
rows_with_values <- function(x, covariates, table) {
  check_width(ncol(x), "x")
  kept <- rowSums(!is.na(x)) > 0
  covariates <- covariate_columns(covariates, table, kept)
  if (any(table$keeps)) kept <- kept | Reduce(`&`, lapply(covariates, Negate(is.na)), table$keeps)
  if (!all(kept)) {
    rownames(x) <- rownames(x, do.NULL = FALSE, prefix = "")
    empty <- rownames(x)[!kept]
    inform("empty", "Dropped ", counted(length(empty), "empty row"), ": ", enumerate(empty), ".")
  }
  x <- x[kept, , drop = FALSE]
  if (nrow(x) < fewest_rows) {
    abort(
      "table", "`x` has ", counted(nrow(x), "row"), " of data, but needs at least ", fewest_rows,
      ". Observations go in rows and variables in columns."
    )
  }
  check_columns(x, shifted = isTRUE(table$is_frame) && !is.null(table$index))
  list(x = x, covariates = lapply(covariates, `[`, kept), kept = kept)
}

# Skew does no harm to columns that are to be `ranked`.
remark_on_values <- function(x, categories = NULL, ranked = FALSE) {
  warn_of_repeats(as_columns(x))
  numbers <- decode_numbers(x, categories)
  warn_of_shape(numbers, seq_len(ncol(x)) %in% which(lengths(categories) > 0), ranked)
  warn_of_missing_codes(as_columns(numbers), "x")
}

# Part of a matrix that has been read, in place of `x` for fit_ggm() or fit_stocks(). Its ordinal
# columns hold the numbers of their `categories`.
checked_rows <- function(x, categories = NULL) {
  structure(list(x = x, categories = categories), class = "ggm_checked_rows")
}

is_checked <- function(x) inherits(x, "ggm_checked_rows")

# As read_rows(), with only what can go wrong in a part: empty rows, and columns or categories that
# have lost their values.
reread_rows <- function(checked, covariates, table) {
  rows <- rows_with_values(checked$x, covariates, table)
  categories <- checked$categories
  for (j in which(lengths(categories) > 0)) {
    used <- sort(unique(rows$x[, j]))
    rows$x[, j] <- match(rows$x[, j], used)
    categories[[j]] <- categories[[j]][used]
  }
  c(rows, list(categories = categories))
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

# read.csv() makes row names of the first column where the lines are longer than the header.
check_columns <- function(x, shifted) {
  counts <- colSums(!is.na(x))
  refuse_columns("column", counts < fewest_rows, "`x` has too few values in", paste0(
    ": each needs ", fewest_rows, " that are not NA. Remove it.",
    if (shifted && counts[ncol(x)] == 0) " If the file's lines end in a comma, so must its header."
  ))
  refuse_columns("column", constant_columns(x), "`x` is constant in", ". Remove it.")
}
