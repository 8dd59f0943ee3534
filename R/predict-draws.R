# New rows under each of many stored draws.

# Calls use(k, given) for the k-th of the draws `numbers`, with what condition_gaussian() gives for
# the standardised rows `z` in their `context` (see posterior-context.R). Ordinal columns take
# random numbers, from a seed of their own.
for_each_draw <- function(fit, z, context, numbers, use) {
  fixed <- fixed_cells(context, z)
  if (is_multilevel(fit)) return(for (k in seq_along(numbers)) use(k, fixed))
  ordinal <- any(is_ordinal(fit$data))
  groups <- if (!ordinal) gap_patterns(z)
  coming <- next_predictive(fit)
  # A dense map turns a few rows faster than it turns each draw.
  vectors <- nrow(z) + sum(is.na(z[vapply(groups, min, 1), ]))
  turn <- if (is.matrix(coming$map) && !ordinal && vectors < ncol(z)) t(invert_map(coming$map))
  turned <- if (!is.null(turn)) list(turn = turn, turn_log_det = 2 * c(determinant(turn)$modulus))
  read <- draw_reader(coming, mapped = is.null(turn))
  widths <- sqrt(context$inflation)
  with_seed(if (ordinal) 1, for (k in seq_along(numbers)) {
    predictive <- c(read(numbers[k]), turned)
    means <- row_means(predictive, context, nrow(z))
    given <- if (ordinal) {
      condition_ordinal(predictive, z, means, widths)
    } else {
      condition_gaussian(predictive, z, means, groups, widths)
    }
    for (name in names(fixed)) {
      known <- !is.na(fixed[[name]])
      given[[name]][known] <- fixed[[name]][known]
    }
    use(k, given)
  })
}

# The distributions that are the same under all draws, in the form of condition_gaussian().
fixed_cells <- function(context, z) {
  lapply(context$fixed, function(part) if (is.matrix(part)) part[is.na(z)] else part)
}
