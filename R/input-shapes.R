# Tables that are not observations by variables. Each check looks at a sample of the rows, or makes
# one pass over them, so that together they cost less than the scatter matrix.

# A table that is turned, or has a row of totals, would fail the other checks for that reason. `x`
# has the `ordinal` columns as their own numbers, or as NA.
warn_of_shape <- function(x, ordinal, ranked) {
  sample <- x[spread_evenly(nrow(x), max(200, 2 * min(ncol(x), 150))), , drop = FALSE]
  known <- colSums(!is.na(sample)) > 0
  if (sum(known) < 2) return(invisible())
  turned <- is_turned(sample)
  if (turned || has_turned_names(sample)) {
    warn("shape", "The rows of `x` look like variables. If they are, transpose it with t().")
  }
  found <- if (!turned) find_total_row(x)
  if (!turned && is.null(found)) {
    measured <- sample[, known & !ordinal, drop = FALSE]
    levels <- find_prices(utils::head(x, 1000)[, !ordinal, drop = FALSE])
    if (is.null(levels)) found <- c(find_row_sizes(measured), if (!ranked) find_skew(measured))
    found <- c(find_sums(sample[, known]), levels, found)
  }
  for (text in found) warn("shape", text)
}

# Named rows that differ from each other 4 times as much as their cells do. The ratings of one halo
# differ under 3 times as much.
is_turned <- function(x) {
  named <- ncol(x) >= 5 && mostly_match(rownames(x), "[a-z]") && !looks_like_dates(rownames(x))
  between <- stats::sd(rowMeans(x, na.rm = TRUE), na.rm = TRUE)
  named && isTRUE(between > 4 * stats::median(column_sds(t(x)), na.rm = TRUE))
}

# Headers that name dates or observations, or row names that name variables.
has_turned_names <- function(x) {
  observations <- "^(sample|subj(ect)?|patient|participant|respondent|obs|gsm|srr|tcga)[^a-z]*[0-9]"
  variables <- "^(gene|probe|ens[a-z]*g|otu|feature|var(iable)?|item)[^a-z]*[0-9]|[0-9]_(._)?at$"
  any(dated_headers(utils::head(colnames(x), 20))) || mostly_match(colnames(x), observations) ||
    mostly_match(rownames(x), variables)
}

# The first row, or one of the last three, that holds the sums or the means of the data.
find_total_row <- function(x) {
  n <- nrow(x)
  if (n < 10) return(NULL)
  for (row in c(1, n - 2:0)) {
    data <- if (row == 1) x[-1, ] else x[seq_len(row - 1), ]
    sums <- colSums(data, na.rm = TRUE)
    means <- colMeans(data, na.rm = TRUE)
    unit <- rowMeans(abs(t(utils::head(data, 50)) - means), na.rm = TRUE)
    holds <- function(values, tolerance, telling) {
      near <- stats::na.omit(abs(x[row, ] - values) <= tolerance)
      length(near) >= 2 && all(near) && any(telling, na.rm = TRUE)
    }
    summed <- holds(sums, 0.002 * (abs(sums) + unit), abs(sums) > unit)
    if (summed || holds(means, 0.01 * unit, x[row, ] != round(x[row, ]))) {
      return(paste0(
        "The ", if (row == n) "last ", "row ", quoted(rownames(x)[row] %||% row),
        " of `x` holds the ", if (summed) "totals" else "means", " of the others. Remove it."
      ))
    }
  }
}

# Columns that are a combination of others, or that add up to a constant. Any table is checked for
# all its columns at once, and a narrow one for any set of them.
find_sums <- function(x) {
  if (nrow(x) < 6 || ncol(x) < 3) return(NULL)
  found <- whole_row_relation(utils::head(x, 50))
  complete <- stats::na.omit(x)
  if (!is.null(found) || ncol(x) > min(150, nrow(complete) - 10)) return(found)
  utils::head(part_row_relations(complete), 3)
}

# What rounding may leave of an exact relation, as a share of a standard deviation.
rounding_share <- 0.06

whole_row_relation <- function(x) {
  sums <- rowSums(x, na.rm = TRUE)
  sds <- column_sds(x)
  if (isTRUE(stats::sd(sums) < rounding_share * stats::median(sds))) {
    return(paste0(
      "In each row of `x`, ", enumerate(quoted(colnames(x))), " sum to ",
      signif(zapsmall(c(mean(sums), max(sds)))[1], 3), ". Such shares have negative edges ",
      "whatever they measure. Remove one, or take the logs of their ratios to one of them."
    ))
  }
  # Where all columns are nearly alike, each is nearly the mean of the rest.
  misfits <- list("the sum" = 2 * x - sums, "the mean" = x - sums / rowSums(!is.na(x)))
  for (kind in names(misfits)) {
    misfit <- column_sds(misfits[[kind]]) / sds
    j <- which.min(misfit)
    if (isTRUE(misfit[j] < rounding_share * min(1, stats::median(misfit[-j], na.rm = TRUE)))) {
      return(name_total(colnames(x)[j], kind, colnames(x)[-j]))
    }
  }
}

# What is left of a combination that was computed, and saved to a few decimals.
exact_share <- 1e-3

# From the regressions of the columns that earlier ones all but determine. Rounding is allowed for
# only in a total of three parts or more with like weights, since a hedge or a smooth curve nearly
# determines a column too.
part_row_relations <- function(x) {
  x <- x[, !constant_columns(x), drop = FALSE]
  z <- scale(x)
  decomposed <- qr(z, tol = rounding_share)
  unlist(lapply(utils::head(decomposed$pivot[-seq_len(decomposed$rank)], 10), function(j) {
    slopes <- abs(qr.coef(decomposed, z[, j]))
    parts <- which(slopes > max(1, slopes, na.rm = TRUE) / 25)
    weights <- c(slopes[parts], 1) / attr(z, "scaled:scale")[c(parts, j)]
    alike <- sum(abs(weights / stats::median(weights) - 1) < 0.15) >= length(parts)
    named <- if (alike && length(parts) >= 3) whole_row_relation(x[, sort(c(parts, j))])
    exact <- length(parts) >= 2 && stats::sd(qr.resid(decomposed, z[, j])) < exact_share
    named %||% if (exact) name_total(colnames(x)[j], "a weighted sum", colnames(x)[parts])
  }))
}

name_total <- function(total, kind, parts) {
  paste0(
    "Column ", quoted(total), " of `x` is ", kind, " of ", enumerate(quoted(parts)),
    ". Given it, their edges are spurious. Remove it."
  )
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

# Counts that all grow with their row's total, as reads do with the depth of sequencing. Ratings and
# test scores go together too, but are bounded, and their totals vary less.
find_row_sizes <- function(x) {
  x <- x[stats::complete.cases(x), , drop = FALSE]
  counts <- nrow(x) >= 20 && ncol(x) >= 8 && min(x) >= 0 && is_whole(x)
  if (!counts || mean(colSums(x > 100) > 0) < 0.25) return(NULL)
  logs <- log1p(x)
  sizes <- rowMeans(logs)
  if (stats::sd(sizes) < 0.2) return(NULL)
  rest <- ncol(x) * sizes - logs
  correlations <- colMeans(scale(logs) * scale(rest))
  if (isTRUE(all(stats::quantile(correlations, c(0.05, 0.5), na.rm = TRUE) > c(0, 0.4)))) {
    paste0(
      "The counts in `x` all rise and fall with their rows' totals, which links them whatever ",
      "they measure. Divide by those, or take logs and pass log(rowSums(x)) in `covariates`."
    )
  }
}

# By how much further one tail reaches from the median than the other, at the 5% and 95% points.
# Seven times is a log-normal whose log has an sd of 1.2. Short columns and those of both signs get
# more room, since they are lopsided by chance. Among many ties a tail reaches at least half a step,
# and a rating from 0 to 10 has no values that are large enough to matter.
find_skew <- function(x) {
  means <- colMeans(x, na.rm = TRUE)
  lopsided <- which(abs(rowMeans(t(x) > means, na.rm = TRUE) - 0.5) > 0.12)
  skewed <- Filter(x = lopsided, function(j) {
    values <- x[!is.na(x[, j]), j]
    reach <- diff(stats::quantile(values, c(0.05, 0.5, 0.95), names = FALSE))
    distinct <- sort(unique(values))
    if (length(distinct) < max(20, length(values) / 4)) {
      step <- min(diff(distinct), Inf)
      steps <- abs(distinct - stats::median(values)) / step
      long <- max(steps) > 10.5 && sum(steps > 5.5) > 1 # a lone value may be a code
      if (length(values) < 20 || length(distinct) < 5 || !long) return(FALSE)
      reach <- pmax(reach, step / 2)
    }
    one_sign <- min(values) >= 0 || max(values) <= 0
    limit <- (if (one_sign) 7 else 20) * max(1, 50 / length(values))
    max(reach) > min(reach) * limit && (one_sign || min(reach) > 0)
  })
  if (length(skewed) == 0) return(NULL)
  paste0(
    "`x` is heavily skewed in ", name_columns(colnames(x)[skewed]),
    ", so a few large values decide the edges. Take logs, or use normal_scores(). Counts with ",
    "many zeros go in `ordinal`."
  )
}
