# A packed symmetric matrix is its diagonal followed by its "pairs": the strict upper triangle by
# columns. The core's parameter vector starts with packed Omega.

pair_count <- function(p) p * (p - 1) / 2

packed_size <- function(p) p + pair_count(p)

pair_cells <- function(p) sequence(seq_len(p - 1), from = p * seq_len(p - 1) + 1)

pack <- function(x) c(diag(x, names = FALSE), x[pair_cells(nrow(x))])

packed_index <- function(p, i, j) ifelse(i == j, i, p + pair_count(pmax(i, j) - 1) + pmin(i, j))

# The row `i` and column `j` of the k-th pairs.
pair_members <- function(k) {
  j <- ceiling((1 + sqrt(1 + 8 * k)) / 2)
  list(i = k - pair_count(j - 1), j = j)
}

from_pairs <- function(pairs, diagonal, names) {
  p <- length(names)
  x <- matrix(diagonal[1], p, p)
  x[pair_cells(p)] <- pairs
  x <- t(x)
  x[pair_cells(p)] <- pairs
  diag(x) <- diagonal
  dimnames(x) <- list(names, names)
  x
}

unpack <- function(packed, names) {
  p <- length(names)
  from_pairs(packed[(p + 1):packed_size(p)], packed[seq_len(p)], names)
}
