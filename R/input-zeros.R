# Pairs that are known not to be linked, as their ascending numbers among all pairs.

check_zeros <- function(zeros, names) {
  if (is.null(zeros)) return(NULL)
  p <- length(names)
  if (is.data.frame(zeros) && all(vapply(zeros, is.logical, logical(1)))) zeros <- as.matrix(zeros)
  if (is.matrix(zeros) && is.logical(zeros)) {
    if (any(dim(zeros) != p) || anyNA(zeros)) {
      refuse("zeros", paste("a", p, "x", p, "matrix without NA, or a table of pairs"), zeros)
    }
    if (any(colnames(zeros) %in% names)) match_names(colnames(zeros), names, "zeros")
    zeros <- order_by_name(zeros, names, "zeros")
    if (any(zeros != t(zeros)) && any(zeros[upper.tri(zeros)]) && any(zeros[lower.tri(zeros)])) {
      abort("argument", "`zeros` must be symmetric, or fill only one triangle.")
    }
    ends <- which(zeros & row(zeros) != col(zeros), arr.ind = TRUE)
  } else {
    ends <- zero_pairs(zeros, names)
  }
  pairs <- sort(unique(as.integer(packed_index(p, ends[, 1], ends[, 2]) - p)))
  if (length(pairs) > 0) pairs
}

zero_pairs <- function(zeros, names) {
  if (NCOL(zeros) != 2) refuse("zeros", "a logical matrix, or pairs in two columns", zeros)
  ends <- do.call(cbind, lapply(as.data.frame(zeros), variable_numbers, names, "zeros"))
  same <- names[ends[ends[, 1] == ends[, 2], 1]]
  if (length(same) > 0) abort("argument", "`zeros` pairs ", quoted(same[1]), " with itself.")
  ends
}

# The same pairs as a named logical matrix.
zero_matrix <- function(zeros, names) {
  from_pairs(seq_len(pair_count(length(names))) %in% zeros, FALSE, names)
}

# Those among some `columns`, by their new numbers.
subset_zeros <- function(zeros, names, columns) {
  if (is.null(zeros)) return(NULL)
  check_zeros(unname(zero_matrix(zeros, names)[columns, columns, drop = FALSE]), names[columns])
}
