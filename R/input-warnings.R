# Data that can be fitted, but are probably not what the user meant.

warn_of_repeats <- function(x) {
  columns <- lapply(seq_len(ncol(x)), function(j) unname(x[, j]))
  copies <- which(duplicated(columns))
  if (length(copies) > 0) {
    original <- function(copy) Position(function(column) identical(column, copy), columns)
    first <- vapply(columns[copies], original, integer(1))
    warn(
      "`x` has duplicate columns: ",
      enumerate(paste(quoted(colnames(x)[first]), "and", quoted(colnames(x)[copies]))),
      ". They are fitted, but each pair shares its edges. Consider keeping one of each."
    )
  } else if (anyDuplicated(colnames(x))) {
    warn(
      "`x` repeats the column names ",
      enumerate(quoted(unique(colnames(x)[duplicated(colnames(x))]))),
      ", so its edges will be hard to tell apart. Consider make.unique()."
    )
  }
}

# Half the mean squared step over the variance is near 1 for independent rows, and near 0 for a
# random walk.
warn_of_prices <- function(x) {
  if (nrow(x) < 12) return(invisible())
  roughness <- colMeans(diff(x)^2, na.rm = TRUE) / (2 * apply(x, 2, stats::var, na.rm = TRUE))
  levels <- colSums(x <= 0, na.rm = TRUE) == 0 & roughness < 0.3
  if (mean(levels %in% TRUE) > 0.5) {
    warn(
      "`x` looks like price levels: most columns are positive and move little from row to row. ",
      "The model needs independent rows, so convert prices with as_returns() first."
    )
  }
}

# A code is suspect where it lies far from the rest of its column.
warn_of_missing_codes <- function(x) {
  codes <- c(-99, -99.9, -99.99, -999, -999.9, -999.99, -9999, -99999, 999, 9999, 99999)
  coded <- matrix(x %in% codes, nrow(x))
  suspect <- function(j) {
    rest <- x[!coded[, j], j]
    distance <- abs(x[coded[, j], j] - mean(rest, na.rm = TRUE))
    isTRUE(max(distance) > 5 * stats::sd(rest, na.rm = TRUE))
  }
  columns <- Filter(suspect, which(colSums(coded) > 0))
  if (length(columns) > 0) {
    warn(
      "`x` has what looks like a missing-value code (",
      toString(unique(x[, columns][coded[, columns]])),
      ") in ", name_columns(colnames(x)[columns]), ". Replace it with NA to have it imputed."
    )
  }
}
