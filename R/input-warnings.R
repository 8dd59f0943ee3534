# Data that can be fitted, but are probably not what the user meant.

warn_of_repeats <- function(x) {
  columns <- lapply(seq_len(ncol(x)), function(j) unname(x[, j]))
  copies <- which(duplicated(columns))
  if (length(copies) > 0) {
    original <- function(copy) Position(function(column) identical(column, copy), columns)
    first <- vapply(columns[copies], original, integer(1))
    warn(
      "duplicate", "`x` has duplicate columns: ",
      enumerate(paste(quoted(colnames(x)[first]), "and", quoted(colnames(x)[copies]))),
      ". They are fitted, but each pair shares its edges. Consider keeping one of each."
    )
  } else if (anyDuplicated(colnames(x))) {
    warn(
      "duplicate", "`x` repeats the column names ",
      enumerate(quoted(unique(colnames(x)[duplicated(colnames(x))]))),
      ", so its edges will be hard to tell apart. Consider make.unique()."
    )
  }
}

# With few values of its own, a column's imputed cells are free to stand in for whatever the other
# columns have in common.
is_short <- function(x) colSums(!is.na(x)) < min(20, nrow(x) / 2)

warn_of_short_columns <- function(x) {
  short <- is_short(x)
  if (!any(short)) return(invisible())
  warn(
    "short_column", "`x` has too few observed values to trust in ",
    enumerate(paste0(quoted(colnames(x)), " (", colSums(!is.na(x)), " of ", nrow(x), ")")[short]),
    ". Such a column can take false edges and a false variance. Consider dropping it."
  )
}
