# Data that can be fitted, but are probably not what the user meant.

warn_of_repeats <- function(columns) {
  names <- quoted(names(columns))
  copies <- which(duplicated(columns))
  first <- vapply(columns[copies], function(x) Position(function(y) identical(x, y), columns), 1L)
  if (length(copies) > 0) {
    warn(
      "duplicate", "`x` has duplicate columns: ",
      enumerate(paste(names[first], "and", names[copies])),
      ". Each pair shares its edges. Consider keeping one of each."
    )
  } else if (anyDuplicated(names)) {
    repeated <- enumerate(unique(names[duplicated(names)]))
    warn("duplicate", "`x` repeats the column names ", repeated, ". Consider make.unique().")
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
