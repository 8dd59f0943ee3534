# Columns on the scale that a fit gives them.

standardise <- function(x, data) {
  times <- rep.int(nrow(x), ncol(x))
  (x - rep.int(data$center, times)) / rep.int(data$scale, times)
}

unstandardise <- function(z, data) t(t(z) * data$scale + data$center)

# Each column over its root mean square.
unit_columns <- function(z) z / rep(sqrt(colMeans(z^2)), each = nrow(z))

# A column that varies only in its last bits is constant too.
is_constant <- function(x) {
  limits <- c(min(x, na.rm = TRUE), max(x, na.rm = TRUE))
  limits[2] - limits[1] <= 4 * .Machine$double.eps * max(abs(limits))
}

# Row names would be copied with each column.
as_columns <- function(x) {
  values <- unname(x)
  stats::setNames(lapply(seq_len(ncol(x)), function(j) values[, j]), colnames(x))
}

constant_columns <- function(x) vapply(as_columns(x), is_constant, TRUE)

fewest_rows <- 3

column_sds <- function(x) sqrt(rowMeans((t(x) - colMeans(x, na.rm = TRUE))^2, na.rm = TRUE))

# Up to `most` of the numbers from 1 to `count`, evenly spread.
spread_evenly <- function(count, most) round(seq(1, count, length.out = min(most, count)))
