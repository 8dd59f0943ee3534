# The variables of a table, and all that there is to say about their values.

max_columns <- function() {
  limit <- getOption("shrinkgraph.max_columns", 5000)
  if (!is_number(limit)) refuse("shrinkgraph.max_columns", "a number", limit)
  limit
}

check_lagged_width <- function(p, lags) {
  if (as.double(p) * lags <= max_columns()) return(invisible())
  abort(
    "width", counted(p, "variable"), " times ", format_count(lags), " `lags` is over the limit of ",
    format_count(max_columns()), " earlier values for each row. Use fewer lags, or raise the ",
    "option shrinkgraph.max_columns."
  )
}

check_width <- function(p, name, least = 2) {
  limit <- max_columns()
  if (p < least) abort("table", quoted(name), " has one variable, and needs at least 2 columns.")
  if (p <= limit) return(invisible())
  abort(
    "width", quoted(name), " has ", format_count(p), " columns, over the limit of ",
    format_count(limit), ". Time grows as p^3. If the variables are in rows, transpose it; ",
    "otherwise raise the option shrinkgraph.max_columns."
  )
}

# A list of the matrix of `values`, and the `categories` of its columns.
read_variables <- function(table, ordinal) {
  coded <- code_ordinal(table, ordinal)
  note_roles(coded)
  refuse_long_table(coded)
  x <- as_data_matrix(coded)
  categories <- coded$categories[is_variable(coded)]
  refuse_covariance(x)
  filled <- x[has_values(x), , drop = FALSE]
  if (nrow(filled) < nrow(x)) rownames(filled) <- (rownames(x) %||% seq_len(nrow(x)))[has_values(x)]
  check_rows(filled, shifted = table$is_frame && !is.null(table$index))
  remark_on_values(filled, categories)
  warn_of_categories(filled, table$columns[is_variable(coded)], categories, coded$stated)
  warn_of_short_columns(filled)
  list(values = x, categories = categories)
}

# Skew does no harm to columns that are to be `ranked`.
remark_on_values <- function(x, categories = NULL, ranked = FALSE) {
  warn_of_repeats(as_columns(x))
  numbers <- decode_numbers(x, categories)
  warn_of_shape(numbers, seq_len(ncol(x)) %in% which(lengths(categories) > 0), ranked)
  warn_of_missing_codes(as_columns(numbers), "x")
}

# One column of values, beside one that may say which variable each row is about.
refuse_long_table <- function(table) {
  values <- is_variable(table) & table$roles != "text" & !nzchar(table$suspicions)
  named <- any(table$roles == "text") || (sum(is_variable(table)) == 1 && length(table$keys) > 0)
  if (sum(values) != 1 || !named) return(invisible())
  abort(
    "table", "`x` has values only in ", name_places(table, values), ", but needs at least 2 ",
    "columns of variables. If it is long, make it wide with reshape() or tidyr::pivot_wider(). ",
    "Categories go in `ordinal`."
  )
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
check_rows <- function(x, shifted = FALSE) {
  check_width(ncol(x), "x")
  if (nrow(x) < fewest_rows) {
    abort(
      "table", "`x` has ", counted(nrow(x), "row"), " of data, but needs at least ", fewest_rows,
      ". Observations go in rows and variables in columns."
    )
  }
  counts <- colSums(!is.na(x))
  refuse_columns("column", counts < fewest_rows, "`x` has too few values in", paste0(
    ": each needs ", fewest_rows, " that are not NA. Remove it.",
    if (shifted && counts[ncol(x)] == 0) " If the file's lines end in a comma, so must its header."
  ))
  refuse_columns("column", constant_columns(x), "`x` is constant in", ". Remove it.")
}
