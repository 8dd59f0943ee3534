# Columns on the scale that a fit gives them.

standardise <- function(x, data) {
  times <- rep.int(nrow(x), ncol(x))
  (x - rep.int(data$center, times)) / rep.int(data$scale, times)
}

unstandardise <- function(z, data) t(t(z) * data$scale + data$center)

# A column that varies only in its last bits is constant too.
is_constant <- function(x) {
  limits <- range(x, na.rm = TRUE)
  limits[2] - limits[1] <= 4 * .Machine$double.eps * max(abs(limits))
}

fewest_rows <- 3

column_sds <- function(x) sqrt(rowMeans((t(x) - colMeans(x, na.rm = TRUE))^2, na.rm = TRUE))
