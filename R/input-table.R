# Turns the tables that users hold into a named list of columns and an index of the rows.

variable_names <- function(names, p) {
  if (is.null(names)) names <- character(p)
  blank <- is.na(names) | !nzchar(names)
  names[blank] <- paste0("V", which(blank))
  names
}

as_table <- function(x, name) {
  index <- NULL
  if (inherits(x, "zoo")) {
    check_installed(if (inherits(x, "xts")) "xts" else "zoo", "A zoo or xts object")
    index <- zoo::index(x)
    x <- zoo::coredata(x)
  } else if (stats::is.ts(x)) {
    index <- ts_index(x)
    x <- unclass(x)
  }
  if (is.atomic(x) && !is.null(x) && length(dim(x)) < 2) x <- as.matrix(x)

  if (is.data.frame(x)) {
    if (is.character(attr(x, "row.names"))) index <- row.names(x)
    columns <- as.list(x)
  } else if (is.matrix(x) && is.atomic(x)) {
    if (is.null(index)) index <- rownames(x)
    columns <- lapply(seq_len(ncol(x)), function(j) unname(x[, j]))
  } else {
    refuse(name, "a matrix, data frame, ts, zoo or xts", x)
  }
  names(columns) <- variable_names(colnames(x), length(columns))
  nested <- vapply(columns, is_nested, logical(1))
  if (any(nested)) {
    abort(
      quoted(name), " holds a list or a matrix in ", name_columns(names(columns)[nested]),
      ". Give each variable a plain column."
    )
  }
  list(columns = columns, index = index, rows = nrow(x))
}

is_nested <- function(column) (is.list(column) && !is_time(column)) || NCOL(column) > 1

# Monthly and quarterly series get the last day of each period, and others keep their times.
ts_index <- function(x) {
  times <- as.numeric(stats::time(x))
  if (!stats::frequency(x) %in% c(4, 12) || times[1] < 1000) return(times)
  month_end(round(12 * times) + 12 / stats::frequency(x) - 1)
}

# The numbers that write.csv() puts in a first column without a header.
is_row_counter <- function(column, name) {
  name %in% c("X", "V1", "...1", "Unnamed: 0", "Unnamed..0") && is.numeric(column) &&
    length(column) > 2 && isTRUE(column[1] <= 1 && all(diff(column) == 1))
}

# Binds numeric columns into a matrix, and explains any other column.
numeric_matrix <- function(columns, name) {
  usable <- vapply(columns, function(x) is.numeric(x) || all(is.na(x)), logical(1))
  if (!all(usable)) {
    first <- which(!usable)[1]
    others <- names(columns)[!usable][-1]
    column <- columns[[first]]
    content <- paste0(class(column)[1], " values. Remove it, or convert it with as.numeric()")
    abort(
      "Column ", quoted(names(columns)[first]), " of ", quoted(name), " holds ",
      if (is_text(column)) explain_text(column) else content, ".",
      if (length(others) > 0) paste0(" Also not numeric: ", name_columns(others), ".")
    )
  }
  values <- as.double(unlist(lapply(columns, as.double), use.names = FALSE))
  matrix(values, ncol = length(columns), dimnames = list(NULL, names(columns)))
}

# The one column that dates or labels the rows, or NA.
find_label_column <- function(columns) {
  dated <- find_date_column(columns)
  if (!is.na(dated)) return(dated)
  keys <- header_key(names(columns))
  named <- keys %in% c("id", "name", "label", "row", "rowname", "rownames", "rn", "sample")
  for (j in which(named | seq_along(columns) == 1)) {
    if (is_label_column(columns[[j]])) return(j)
  }
  NA_integer_
}

is_label_column <- function(column) {
  is_text(column) && !anyDuplicated(column[!is_missing_text(column)]) && !looks_numeric(column)
}

# A numeric matrix whose row names come from the table's index or from its date or label column.
as_data_matrix <- function(x, name) {
  table <- as_table(x, name)
  if (is.data.frame(x) && ncol(x) > 0 && is_row_counter(table$columns[[1]], names(x)[1])) {
    inform("Column ", quoted(names(x)[1]), " only numbers the rows, so it is left out.")
    table$columns[[1]] <- NULL
  }
  label <- find_label_column(table$columns)
  if (!is.na(label)) {
    table$index <- table$columns[[label]]
    table$columns[[label]] <- NULL
  }
  if (length(table$columns) == 0) abort(quoted(name), " has no numeric columns.")
  x <- numeric_matrix(table$columns, name)
  if (!is.null(table$index)) rownames(x) <- as.character(table$index)
  infinite <- colSums(is.infinite(x)) > 0
  if (any(infinite)) {
    abort(
      quoted(name), " has Inf in ", name_columns(colnames(x)[infinite]),
      ". Replace it with a number, or with NA to have it imputed."
    )
  }
  x
}
