# A "map" is the square matrix diag(scale) + left right', where `left` and `right` have few columns
# or none. So it turns a covariance or a precision matrix in O(p^2).

new_map <- function(scale, left = matrix(0, length(scale), 0), right = left) {
  list(scale = scale, left = left, right = right)
}

# The map times the columns of `x`.
apply_map <- function(map, x) {
  if (ncol(map$left) == 0) map$scale * x else map$scale * x + map$left %*% crossprod(map$right, x)
}

transpose_map <- function(map) new_map(map$scale, map$right, map$left)

compose_maps <- function(second, first) {
  new_map(
    second$scale * first$scale, cbind(second$scale * first$left, second$left),
    cbind(first$right, apply_map(transpose_map(first), second$right))
  )
}

# By Woodbury's identity.
invert_map <- function(map) {
  if (ncol(map$left) == 0) return(new_map(1 / map$scale))
  left <- map$left / map$scale
  core <- diag(ncol(left)) + crossprod(map$right, left)
  new_map(1 / map$scale, -left %*% solve(core), map$right / map$scale)
}

# A S A', for the map A and a symmetric S.
sandwich <- function(map, s) {
  if (ncol(map$left) == 0) return(s * tcrossprod(map$scale))
  turned <- apply_map(map, t(apply_map(map, s)))
  (turned + t(turned)) / 2
}
