# Tables that are not observations by variables. Each check looks at a sample of the rows, or makes
# one pass over them, so that together they cost less than the scatter matrix.

# Warns of the first cause that it finds, since that may bring on the others. `x` has the `ordinal`
# columns as their own numbers, or as NA.
warn_of_shape <- function(x, ordinal) {
  count <- min(nrow(x), max(200, 2 * min(ncol(x), 150)))
  sample <- x[unique(round(seq(1, nrow(x), length.out = count))), , drop = FALSE]
  known <- colSums(!is.na(sample)) > 0
  if (sum(known) < 2) return(invisible())
  found <- find_turned(sample[, known])
  if (length(found) == 0) found <- find_total_row(x)
  if (length(found) == 0) found <- find_sums(sample[, known])
  if (length(found) == 0) found <- find_prices(utils::head(x, 1000)[, !ordinal, drop = FALSE])
  if (length(found) == 0) found <- find_skew(sample[, known & !ordinal, drop = FALSE])
  for (text in found) warn("shape", text)
}

# Headers that name observations, row names that name variables, or named rows that differ from each
# other far more than their cells do.
find_turned <- function(x) {
  remedy <- " If its variables are in rows, transpose it with t()."
  if (any(dated_headers(utils::head(colnames(x), 20)))) {
    return(paste0("The columns of `x` are named by dates.", remedy))
  }
  most <- function(names, pattern) {
    length(names) > 0 && mean(grepl(pattern, tolower(plain_text(utils::head(names, 50))))) > 0.8
  }
  observations <- "^(sample|subj(ect)?|patient|participant|respondent|obs|gsm|srr|tcga)[^a-z]*[0-9]"
  variables <- "^(gene|probe|ens[a-z]*g|otu|feature|var(iable)?|item)[^a-z]*[0-9]|[0-9]_(._)?at$"
  if (most(colnames(x), observations) || most(rownames(x), variables)) {
    return(paste0("The columns of `x` seem to be observations, by its names.", remedy))
  }
  named <- most(rownames(x), "[a-z]") && !looks_like_dates(rownames(x)) && ncol(x) >= 5
  spread <- function(values) stats::var(c(values), na.rm = TRUE)
  if (named && isTRUE(spread(rowMeans(x, na.rm = TRUE)) > 0.8 * spread(x))) {
    paste0("The rows of `x` each have their own level, and its columns are all alike.", remedy)
  }
}

# The first row, or one of the last three, that holds the sums or the means of the data.
find_total_row <- function(x) {
  n <- nrow(x)
  if (n < 10) return(NULL)
  edge <- c(1, n - 2:0)
  sums <- colSums(x, na.rm = TRUE) - colSums(x[edge, ], na.rm = TRUE)
  counts <- (if (anyNA(x)) colSums(!is.na(x)) else n) - colSums(!is.na(x[edge, ]))
  some <- x[2:min(50, n - 3), ]
  unit <- rowMeans(abs(t(some) - sums / counts), na.rm = TRUE)
  for (row in edge) {
    others <- x[if (row == 1) edge[-1] else edge[edge < row], , drop = FALSE]
    total <- sums + colSums(others, na.rm = TRUE)
    holds <- function(values, tolerance) {
      sum(!is.na(x[row, ] + unit)) >= 2 && all(abs(x[row, ] - values) <= tolerance, na.rm = TRUE)
    }
    summed <- holds(total, 0.002 * (abs(total) + unit)) && any(abs(total) > unit, na.rm = TRUE)
    means <- total / (counts + colSums(!is.na(others)))
    averaged <- holds(means, 0.01 * unit) && any(x[row, ] != round(x[row, ]), na.rm = TRUE)
    if (summed || averaged) {
      return(paste0(
        "The ", if (row == n) "last ", "row ", quoted(c(rownames(x)[row], row)[1]),
        " of `x` holds the ", if (summed) "totals" else "means",
        " of the others, and is no observation. Remove it."
      ))
    }
  }
}

# Columns that are the sum or the mean of others, or that add up to a constant. Any table is checked
# for all its columns at once, and a narrow one for any set of them.
find_sums <- function(x) {
  p <- ncol(x)
  complete <- x[stats::complete.cases(x), , drop = FALSE]
  if (nrow(x) < 6) return(NULL)
  relations <- whole_row_relations(utils::head(x, 50))
  if (length(relations) == 0 && p <= 150 && nrow(complete) >= p + 10) {
    relations <- part_row_relations(complete)
  }
  names <- quoted(colnames(x))
  vapply(utils::head(relations, 3), FUN.VALUE = "", function(found) {
    if (is.null(found$total)) {
      return(paste0(
        "In each row of `x`, ", enumerate(names[found$parts]), " sum to ",
        signif(found$constant, 3),
        ". Such shares have negative edges whatever they measure. Remove one, or take the logs of ",
        "their ratios to one of them."
      ))
    }
    paste0(
      "Column ", names[found$total], " of `x` is the ", found$kind, " of ",
      enumerate(names[found$parts]), ". Given it, their edges are all negative. Remove it."
    )
  })
}

# What rounding may leave of an exact relation, as a share of a standard deviation.
rounding_share <- 0.06

whole_row_relations <- function(x) {
  sums <- rowSums(x, na.rm = TRUE)
  sds <- column_sds(x)
  if (ncol(x) > 2 && isTRUE(stats::sd(sums) < rounding_share / 3 * stats::median(sds))) {
    return(list(list(parts = seq_len(ncol(x)), constant = zapsmall(c(mean(sums), max(sds)))[1])))
  }
  # Where all columns are nearly alike, each is nearly the mean of the rest.
  misfits <- list(sum = column_sds(2 * x - sums), mean = column_sds(x - sums / rowSums(!is.na(x))))
  for (kind in names(misfits)[seq_len(2 * (ncol(x) > 2))]) {
    misfit <- misfits[[kind]] / sds
    j <- which.min(misfit)
    if (isTRUE(misfit[j] < rounding_share * min(1, stats::median(misfit[-j], na.rm = TRUE)))) {
      return(list(list(total = j, kind = kind, parts = seq_len(ncol(x))[-j])))
    }
  }
}

# From the regressions of the columns that earlier ones all but determine.
part_row_relations <- function(x) {
  sds <- pmax(column_sds(x), 1e-300)
  z <- standardise(x, list(center = colMeans(x), scale = sds))
  decomposed <- qr(z, tol = rounding_share)
  Filter(length, lapply(decomposed$pivot[-seq_len(decomposed$rank)], function(j) {
    slopes <- replace(-qr.coef(decomposed, z[, j]), j, 1)
    members <- which(abs(slopes) > max(abs(slopes), na.rm = TRUE) / 25)
    if (length(members) >= 3) name_relation(slopes[members] / sds[members], members, x, sds)
  }))
}

# `weights` times the columns `members` is constant. Items may be reversed in a total, which must
# have three parts or more: two are as often a hedge as a mistake.
name_relation <- function(weights, members, x, sds) {
  weights <- weights / stats::median(abs(weights))
  unit <- abs(abs(weights) - 1) < 0.15
  lone <- which(sign(weights) != sign(sum(sign(weights))))
  if (all(unit) && length(lone) == 0) {
    return(list(parts = members, constant = mean(rowSums(x[, members]))))
  }
  if (length(lone) > 1) lone <- which.max(sds[members])
  total <- if (all(unit)) lone else which(!unit)
  parts <- members[-total]
  averaged <- abs(abs(weights[total[1]]) / length(parts) - 1) < 0.15
  if (length(total) == 1 && length(parts) >= 3 && (all(unit) || averaged)) {
    list(total = members[total], kind = if (all(unit)) "sum" else "mean", parts = parts)
  }
}

# Half the mean squared step over the variance is near 1 for independent rows, and near 3 / n for a
# random walk. Rows that are sorted by a column, or by groups, are smooth too: the first has a
# monotone column, and the second jumps between its groups or stands still within them.
find_prices <- function(x) {
  if (nrow(x) < 12 || ncol(x) == 0) return(NULL)
  steps <- diff(x)
  roughness <- colMeans(steps^2, na.rm = TRUE) / (2 * column_sds(x)^2)
  rises <- colMeans(steps > 0, na.rm = TRUE)
  falls <- colMeans(steps < 0, na.rm = TRUE)
  levels <- colSums(x <= 0, na.rm = TRUE) == 0 & roughness < min(0.3, 15 / nrow(x)) &
    rises + falls > 0.5
  sorted <- mean(pmin(rises, falls) == 0, na.rm = TRUE)
  smooth <- sum(levels, na.rm = TRUE)
  if (smooth > ncol(x) / 2 && (smooth > 3 || isTRUE(sorted == 0 || sorted >= 0.5))) {
    paste0(
      "`x` looks like price levels: most columns are positive and move little from row to row. ",
      "The model needs independent rows, so convert prices with as_returns() first."
    )
  }
}

# By how much further one tail reaches from the median than the other, at the 5% and 95% points.
# Seven times is a log-normal whose log has an sd of 1.2. Columns of both signs get more room, since
# heavy tails are lopsided by chance.
find_skew <- function(x) {
  means <- colMeans(x, na.rm = TRUE)
  lopsided <- which(abs(rowMeans(t(x) > means, na.rm = TRUE) - 0.5) > 0.12)
  skewed <- Filter(x = lopsided, function(j) {
    values <- x[!is.na(x[, j]), j]
    if (length(values) < 50 || length(unique(values)) < max(20, length(values) / 4)) return(FALSE)
    reach <- diff(stats::quantile(values, c(0.05, 0.5, 0.95), names = FALSE))
    one_sign <- min(values) >= 0 || max(values) <= 0
    max(reach) > min(reach) * (if (one_sign) 7 else 20) && (one_sign || min(reach) > 0)
  })
  if (length(skewed) == 0) return(NULL)
  paste0(
    "`x` is heavily skewed in ", name_columns(colnames(x)[skewed]),
    ", so a few large values decide the edges. Take logs, or use normal_scores()."
  )
}
