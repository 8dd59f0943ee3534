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
  if (nrow(x) < 12 || ncol(x) == 0) return(invisible())
  roughness <- colMeans(diff(x)^2, na.rm = TRUE) / (2 * apply(x, 2, stats::var, na.rm = TRUE))
  levels <- colSums(x <= 0, na.rm = TRUE) == 0 & roughness < 0.3
  if (mean(levels %in% TRUE) > 0.5) {
    warn(
      "`x` looks like price levels: most columns are positive and move little from row to row. ",
      "The model needs independent rows, so convert prices with as_returns() first."
    )
  }
}

warn_of_turned_table <- function(x) {
  if (!any(dated_headers(utils::head(colnames(x), 20)))) return(invisible())
  warn("The columns of `x` are named by dates. If its variables are in rows, transpose it.")
}

# Surveys and data vendors write a missing value as nines, or nearly so, such as 99, -999, 98 and
# -99.99. Such a code is suspect where it lies far beyond all the rest of its column. One digit, and
# -1, are codes only beside a short scale of whole numbers.
warn_of_missing_codes <- function(x) {
  nines <- c(outer(10^(2:9), 1:3, `-`), 77, 88, 777, 888, 99.9, 99.99, 999.9, 999.99, 9999.9)
  codes <- c(nines, -nines, 9, -(7:9), -1)
  coded <- matrix(x %in% codes, nrow(x))
  suspects <- lapply(which(colSums(coded) > 0), function(j) {
    rest <- x[!coded[, j] & !is.na(x[, j]), j]
    found <- unique(x[coded[, j], j])
    if (length(rest) < 3) return(NULL)
    beyond <- pmax(found - max(rest), min(rest) - found)
    far <- beyond > 0 & abs(found - mean(rest)) > 5 * stats::sd(rest)
    scale <- is_whole(rest) && min(rest) == 1 && max(rest) <= 7 && length(rest) >= 20
    repeated <- vapply(found, function(code) sum(x[, j] == code, na.rm = TRUE) > 1, logical(1))
    found[ifelse(abs(found) < 10, scale & beyond > 1 & repeated, far)]
  })
  columns <- which(colSums(coded) > 0)[lengths(suspects) > 0]
  if (length(columns) > 0) {
    warn(
      "`x` has what looks like a missing-value code (", toString(unique(unlist(suspects))),
      ") in ", name_columns(colnames(x)[columns]), ". Replace it with NA to have it imputed."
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
    "`x` has too few observed values to trust in ",
    enumerate(paste0(quoted(colnames(x)), " (", colSums(!is.na(x)), " of ", nrow(x), ")")[short]),
    ". Such a column can take false edges and a false variance. Consider dropping it.",
    class = "shrinkgraph_short_column_warning"
  )
}
