# Permutation tests on rows that are interchangeable if their groups share one network (see
# refit-pooling.R).
#
# A fit to all the rows knows nothing of their labels, so the statistics may lean on it freely. It
# says which pairs are edges, where a difference is likeliest, and it is the centre of each group's
# estimate. That estimate has a closed form (src/permutations/networks.h), so no permutation runs a
# chain.

# The p-values for `any` difference, for the `strength`, and for each pair (`own` and `adjusted`),
# with each pair's `score` and each group's `tested_strength`. That is the strength of all the rows,
# plus the group's excess over permuted groups of its size, which have as much noise and shrinkage.
test_by_permutations <- function(reference, permutations, seed, progress) {
  real <- permutation_statistics(reference, matrix(reference$group))
  # A task's labels and networks take up to about 30 MB.
  numbers <- length(reference$group) + nrow(reference$rows)^2 * max(reference$group)
  size <- max(1, min(250, 4e6 %/% numbers))
  others <- other_splits(reference, permutations)
  if (!is.null(others)) permutations <- ncol(others)
  batches <- split(seq_len(permutations), (seq_len(permutations) - 1) %/% size)
  inputs <- Map(batches, task_seeds(seed, length(batches)), f = function(at, seed) {
    list(count = length(at), seed = seed, units = others[, at, drop = FALSE])
  })
  reference$real <- less_rounding(c(real$scores))
  found <- map_tasks(inputs, permute_some, reference, "Permutations", progress)
  all <- function(name) do.call(rbind, lapply(c(list(real), found), `[[`, name))
  share <- function(as_large) (1 + as_large) / (1 + permutations)
  largest <- sort(all("largest")[-1])
  parts <- cbind(all("one_edge"), all("many_edges"), spread_of_groups(all("along_edges")))
  list(
    # The smallest p-values dominate their harmonic mean, which has fewer ties than their minimum.
    any = rank_shares(rowSums(1 / apply(parts, 2, rank_shares)))[1],
    strength = rank_shares(spread_of_groups(all("strength")))[1],
    tested_strength = reference$strength + real$strength[1, ] - colMeans(all("strength")),
    own = share(Reduce(`+`, lapply(found, `[[`, "as_large"))),
    adjusted = share(permutations - findInterval(reference$real, largest, left.open = TRUE)),
    score = c(real$scores), permutations = permutations, enumerated = !is.null(others)
  )
}

# Statistics that are equal but for rounding are ties, and so count as at least as large.
less_rounding <- function(statistics) statistics - 1e-9 * abs(statistics)

# The share of all the permutations whose statistic is at least as large as each one's.
rank_shares <- function(statistics) {
  smaller <- findInterval(less_rounding(statistics), sort(statistics), left.open = TRUE)
  (length(statistics) - smaller) / length(statistics)
}

# chi(T) = sum_k (T_k - mean(T_k))^2 / var(T_k), from permutations x groups. Each group is measured
# against its own permutations, since a small one has other estimates than a large one.
spread_of_groups <- function(values) {
  centred <- t(values) - colMeans(values)
  colSums(centred^2 / pmax(rowMeans(centred^2), 1e-300))
}

# All that the statistics need, and that no permutation changes.
permutation_reference <- function(pooled, common, cores) {
  fit <- fit_common(pooled$rows, common, 400L)
  rows <- unname(pooled$rows)
  correlations <- fitted_correlations(fit)
  probability <- pooled_rate(fit, "edge_count")
  free <- free_pairs(fit)
  if (!any(free)) abort("argument", "`zeros` fixes every pair, which leaves nothing to compare.")
  sure <- probability^3 + 1e-9 * free
  reference <- list(
    rows = t(rows), group = pooled$group, subject = pooled$subject, pair = pooled$pair,
    cores = cores, probability = probability,
    # The chance that a difference lies at each pair: a quarter is spread evenly over them.
    weight = free / sum(free) / 4 + 0.75 * proportions(sure),
    prior_rows = ncol(rows), correlations = pack(correlations),
    variances = c(correlation_variances(rows), correlation_variances(rows %*% solve(correlations)))
  )
  reference$centre <- c(group_networks(reference, matrix(1L, nrow(rows))))
  partial <- utils::tail(reference$centre, length(free))
  reference$direction <- probability * sign(partial)
  reference$strength <- sum(probability * abs(partial))
  reference
}

# For each pair x, y of the columns of `z`, the variance of one row's influence on their
# correlation:
#   E (x y - r (x^2 + y^2) / 2)^2.
correlation_variances <- function(z) {
  z <- unit_columns(z)
  mean_product <- function(x, y) crossprod(x, y) / nrow(z)
  r <- mean_product(z, z)
  squares <- mean_product(z^2, z^2)
  cubes <- mean_product(z^2 * z, z)
  variances <- squares * (1 + r^2 / 2) - r * (cubes + t(cubes)) +
    r^2 / 4 * outer(diag(squares), diag(squares), `+`)
  pmax(variances[pair_cells(ncol(z))], 1e-12)
}

# An array of the correlations and then the partial correlations x groups x permutations.
group_networks <- function(reference, labels) {
  core_group_networks(
    reference$rows, labels, max(labels), reference$prior_rows * reference$correlations,
    reference$cores, kernel_choice()
  )
}

permute_some <- function(input, reference) {
  check_not_cancelled()
  labels <- input$units[reference$subject %||% TRUE, , drop = FALSE] %||%
    with_seed(input$seed, replicate(input$count, permute_labels(reference)))
  found <- permutation_statistics(reference, labels)
  found$as_large <- rowSums(found$scores >= reference$real)
  replace(found, "scores", NULL)
}

# A normal prior on a difference, with 9 times its sampling variance, gives a log Bayes factor of
# 9 / 10 z^2 / 2 and a constant.
bayes_factor_slope <- 0.45

# The statistics of each column of `labels`, with a row each; and `scores`, of pairs x permutations.
# They are those of the table in vignette("methods"): `squares` holds U and then V.
# A change in one entry of the precision matrix shows most clearly in that pair's plain correlation,
# so the test of any difference looks there too. Only partial correlations can say where it lies.
permutation_statistics <- function(reference, labels) {
  networks <- group_networks(reference, labels)
  count <- max(reference$group)
  weight <- reference$weight
  plain <- seq_along(weight)
  squares <- 0
  along <- strength <- matrix(0, ncol(labels), count)
  for (k in seq_len(count)) {
    own <- matrix(networks[, k, ], ncol = ncol(labels))
    rows <- outer(rep(c(0, reference$prior_rows), each = length(weight)), colSums(labels == k), `+`)
    squares <- squares + (own - reference$centre)^2 * (rows / reference$variances)
    along[, k] <- crossprod(own[plain, , drop = FALSE], reference$direction)
    strength[, k] <- crossprod(abs(own[-plain, , drop = FALSE]), reference$probability)
  }
  scores <- squares[-plain, , drop = FALSE] / 2 + log(weight)
  terms <- bayes_factor_slope * squares + log(weight)
  tops <- apply(terms, 2, max)
  list(
    scores = scores, largest = cbind(apply(scores, 2, max)),
    one_edge = cbind(tops + log(colSums(exp(terms - rep(tops, each = nrow(terms)))))),
    many_edges = crossprod(squares[plain, , drop = FALSE], weight),
    along_edges = along, strength = strength
  )
}
