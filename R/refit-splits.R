# The ways to give the rows of a test of groups other labels. A "unit" is a subject, or else a row.

# Among the rows, among whole subjects, or within each pair.
permute_labels <- function(reference) {
  group <- reference$group
  subject <- reference$subject
  if (!is.null(subject)) return(sample(group[match(seq_len(max(subject)), subject)])[subject])
  if (is.null(reference$pair)) return(sample(group))
  replace(group, order(reference$pair, stats::runif(length(group))), group[order(reference$pair)])
}

# Units x splits: every way to label the units but the real one, or NULL if those are over `most`.
other_splits <- function(reference, most) {
  real <- reference$group
  subject <- reference$subject
  if (!is.null(subject)) real <- real[match(seq_len(max(subject)), subject)]
  blocks <- split(seq_along(real), reference$pair %||% 1)
  sizes <- tabulate(real[blocks[[1]]])
  each <- exp(lfactorial(sum(sizes)) - sum(lfactorial(sizes)))
  if (round(each^length(blocks)) > most + 1) return(NULL)
  ways <- arrangements(sizes)
  choices <- expand.grid(rep(list(seq_len(ncol(ways))), length(blocks)))
  splits <- matrix(0L, length(real), nrow(choices))
  for (k in seq_along(blocks)) splits[blocks[[k]], ] <- ways[, choices[[k]]]
  splits[, colSums(splits != real) > 0, drop = FALSE]
}

# A column for each order of the labels 1, 2, ..., of which there are so many `sizes`.
arrangements <- function(sizes) {
  if (length(sizes) == 1) return(matrix(1L, sizes))
  last <- length(sizes)
  rest <- arrangements(sizes[-last])
  do.call(cbind, utils::combn(sum(sizes), sizes[last], simplify = FALSE, FUN = function(places) {
    ways <- matrix(last, sum(sizes), ncol(rest))
    ways[-places, ] <- rest
    ways
  }))
}
