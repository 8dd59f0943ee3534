# Whether an item's categories are in order, judged from the other columns, in any language.
#
# Let u be the first canonical variate: the combination of the other columns that best separates the
# K categories, with variance 1 within them. Its means m_k, over n_k rows, have the sum of squares
# B = sum n_k (m_k - m)^2. An isotonic regression of the means, in the better direction, loses L of
# that. If the categories cut one latent variable in their order, L is noise.

# Noise stays under `base` + `slope` (columns + K), and a wrong order loses over a `share` of B.
# The check takes up to so many `rows` and `categories`, and the `columns` that go best with the
# item. These were chosen on simulated surveys.
order_rule <- list(base = 12, slope = 2, share = 0.1, rows = 2500, categories = 15, columns = 6)

# For the categories 1 to K in `item`: whether their order is `wrong`, whether it is `right` (both
# are FALSE where the values cannot tell), and their `means` of u. `z` has all columns standardised,
# with 0 in their gaps, and the item as its column `own`.
judge_order <- function(item, z, own) {
  seen <- !is.na(item)
  counts <- tabulate(item)
  room <- min(order_rule$columns, ncol(z) - 1, sum(seen) %/% 10)
  testable <- room > 0 && min(counts) > 0 && mean(counts) >= 10 &&
    length(counts) %in% 3:order_rule$categories
  if (!testable) return(list(wrong = FALSE, right = FALSE))
  means <- rowsum(z, replace(item, !seen, length(counts) + 1))[seq_along(counts), ] / counts
  best <- setdiff(order(-colSums(counts * means^2)), own)[seq_len(room)]
  means <- means[, best, drop = FALSE]
  within <- stats::cov(z[seen, best] - means[item[seen], , drop = FALSE]) + diag(1e-3, room)
  whitened <- sweep(means, 2, counts %*% means / sum(seen)) %*% solve(chol(within))
  means <- drop(whitened %*% svd(sqrt(counts) * whitened)$v[, 1])

  loss <- min(isotonic_loss(means, counts), isotonic_loss(-means, counts))
  between <- sum(counts * means^2)
  noise <- order_rule$base + order_rule$slope * (room + length(counts))
  monotone <- loss <= order_rule$share * between
  list(wrong = !monotone && loss > noise, right = monotone && between > noise, means = means)
}

# By pooling adjacent violators. Two means that are pooled lose n1 n2 / (n1 + n2) (m1 - m2)^2.
isotonic_loss <- function(means, counts) {
  k <- match(TRUE, diff(means) < 0)
  if (is.na(k)) return(0)
  pair <- k + 0:1
  loss <- prod(counts[pair]) / sum(counts[pair]) * diff(means[pair])^2
  means[k] <- stats::weighted.mean(means[pair], counts[pair])
  counts[k] <- sum(counts[pair])
  loss + isotonic_loss(means[-(k + 1)], counts[-(k + 1)])
}

# Checks the ordinal columns of `x` and those with labelled codes. `columns` are the same as they
# were given. The user has said that those named in `stated` are in order.
warn_of_categories <- function(x, columns, categories = list(), stated = NULL) {
  labels <- lapply(columns, used_labels)
  items <- union(which(lengths(categories) > 0), which(lengths(labels) > 0))
  if (length(items) == 0) return(invisible())
  x <- unname(x)
  rows <- spread_evenly(nrow(x), order_rule$rows)
  z <- scale(x[rows, , drop = FALSE])
  z[!is.finite(z)] <- 0
  disorder <- nominal <- character()
  for (j in items) {
    name <- names(columns)[j]
    values <- sort(unique(columns[[j]]))
    verdict <- judge_order(match(x[rows, j], sort(unique(x[, j]))), z, j)
    reasons <- c(
      if (is_missorted(values)) "are merely alphabetical",
      if (verdict$wrong) paste("seem to run", name_order(values[order(verdict$means)]))
    )
    if (length(reasons) > 0) disorder[name] <- paste(reasons, collapse = ", and ")
    if (!verdict$right && !name %in% stated && is_nominal(columns[[j]])) {
      nominal[name] <- paste("may be no scale:", enumerate(shorten(labels[[j]], 24)))
    }
  }
  warn_of_items("order", disorder, paste0(order_advice, ". Nominal ones go in `covariates`."))
  warn_of_items("code", nominal, "Pass them in `covariates`, or name them in `ordinal`.")
  warn_of_non_answers(labels[items], "x")
}

warn_of_items <- function(kind, reasons, remedy) {
  if (length(reasons) == 0) return(invisible())
  warn(
    kind, "The categories of ", name_columns(names(reasons)), " may be out of order, and are ",
    "fitted as given. Those of ", quoted(names(reasons)[1]), " ", reasons[1], ". ", remedy
  )
}
