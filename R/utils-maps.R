# A "map" is a square matrix that carries rows from one covariance to another. It is dense, or else
# diag(scale) + left right', where `left` and `right` have few columns or none.

new_map <- function(scale, left = matrix(0, length(scale), 0), right = left) {
  list(scale = scale, left = left, right = right)
}

# A dense A with A from A' = to. Symmetric roots of the correlations make it the same in any units
# and in any order of the columns.
transport_map <- function(from, to) {
  power <- function(covariance, exponent) {
    found <- eigen(stats::cov2cor(covariance), symmetric = TRUE)
    found$vectors %*% (pmax(found$values, 1e-15)^exponent * t(found$vectors))
  }
  power(to, 1 / 2) %*% power(from, -1 / 2) * outer(sqrt(diag(to)), 1 / sqrt(diag(from)))
}

# The map times the columns of `x`.
apply_map <- function(map, x) {
  if (is.matrix(map)) return(map %*% x)
  if (ncol(map$left) == 0) map$scale * x else map$scale * x + map$left %*% crossprod(map$right, x)
}

transpose_map <- function(map) {
  if (is.matrix(map)) t(map) else new_map(map$scale, map$right, map$left)
}

# diag(scale) times a map that is not dense.
scale_map <- function(scale, map) new_map(scale * map$scale, scale * map$left, map$right)

# By Woodbury's identity. A dense map may be ill-conditioned through its units alone.
invert_map <- function(map) {
  if (is.matrix(map)) return(solve(map, tol = 0))
  if (ncol(map$left) == 0) return(new_map(1 / map$scale))
  left <- map$left / map$scale
  core <- diag(ncol(left)) + crossprod(map$right, left)
  new_map(1 / map$scale, -left %*% solve(core), map$right / map$scale)
}

# A S A', for the map A and a symmetric S.
sandwich <- function(map, s) {
  if (!is.matrix(map) && ncol(map$left) == 0) return(s * tcrossprod(map$scale))
  turned <- apply_map(map, t(apply_map(map, s)))
  (turned + t(turned)) / 2
}
