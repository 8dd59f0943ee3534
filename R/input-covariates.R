# Covariates as the columns of a design matrix. A fit keeps their `table`, their `levels` (NULL for
# a number), the `center` and `scale` of the design's columns, and its `values` in their own units.
# The table's attribute `market` is TRUE if its first column is the market's return.

# Rows go by position, so any `labels` that both tables have must agree.
covariate_columns <- function(covariates, rows, labels = NULL) {
  lone <- is.null(dim(covariates)) && !inherits(covariates, "zoo")
  if (lone && is.atomic(covariates)) covariates <- data.frame(covariate = covariates)
  if (lone && is.list(covariates) && length(unique(lengths(covariates))) == 1) {
    covariates <- data.frame(covariates, check.names = FALSE)
  }
  table <- as_table(covariates, "covariates")
  if (table$rows != rows) {
    abort("`covariates` has ", counted(table$rows, "row"), ", but the data have ", rows, ".")
  }
  dated <- vapply(table$columns, is_time, logical(1))
  own <- as.character(c(table$columns[dated], list(table$index))[[1]])
  if (any(own %in% labels) && !identical(own, labels)) {
    abort(
      "The rows of `covariates` are not those of the data: ", describe(own[own != labels][1]),
      " stands beside ", describe(labels[own != labels][1]), ". Put them in the same order."
    )
  }
  if (all(dated)) abort("`covariates` has no numbers or factors. For a trend, use as.numeric().")
  note_left_out(names(table$columns)[dated], paste(c("holds", "hold"), "dates"))
  table$columns[!dated]
}

check_complete_covariates <- function(columns) {
  unknown <- vapply(columns, function(x) sum(is.na(x) | x %in% c(-Inf, Inf)), numeric(1))
  if (any(unknown > 0)) {
    first <- columns[[which(unknown > 0)[1]]]
    abort(
      "`covariates` has missing or infinite values in ", name_columns(names(columns)[unknown > 0]),
      " (row ", enumerate(which(is.na(first) | first %in% c(-Inf, Inf))), "). They are not ",
      "imputed: fill them in, drop those rows, or make the column a variable of `x`."
    )
  }
}

# A factor gives a column for each of its levels but the first.
expand_covariates <- function(columns, levels) {
  expand <- function(x, known, name) {
    if (is.null(known)) return(numeric_matrix(stats::setNames(list(x), name), "covariates"))
    strangers <- setdiff(as.character(x), known)
    if (length(strangers) > 0) {
      abort(
        "The covariate ", quoted(name), " has the new level ", enumerate(quoted(strangers)), "."
      )
    }
    dummies <- outer(as.character(x), known[-1], "==") + 0
    colnames(dummies) <- paste0(name, known[-1])
    dummies
  }
  do.call(cbind, unname(Map(expand, columns, levels, names(columns))))
}

# `columns` have lost the rows that the data have lost.
prepare_covariates <- function(columns, center, market) {
  check_complete_covariates(columns)
  levels <- lapply(columns, function(x) if (!is.numeric(x)) levels(factor(x)))
  constant <- vapply(columns, function(x) length(unique(x)) == 1, logical(1))
  if (any(constant & (center | lengths(levels) > 0))) {
    abort(
      "`covariates` is constant in ", name_columns(names(columns)[constant]),
      ", which is collinear with the mean. Remove it."
    )
  }
  values <- expand_covariates(columns, levels)
  middle <- if (center) colMeans(values) else numeric(ncol(values))
  spread <- sqrt(colMeans(sweep(values, 2, middle)^2))
  covariates <- list(
    table = structure(list2DF(columns), market = market), levels = levels, values = values,
    center = middle, scale = spread
  )
  if (ncol(values) + center + fewest_rows - 1 > nrow(values)) {
    abort(
      "`covariates` gives ", counted(ncol(values), "column"), " for ", nrow(values),
      " rows, which leaves too little to estimate a graph. Text counts as a factor: remove any ",
      "ids or labels."
    )
  }
  design <- design_matrix(covariates, center, nrow(values))
  decomposed <- qr(replace(design, is.nan(design), 0), tol = 1e-6)
  if (decomposed$rank < ncol(design)) {
    abort(
      "`covariates` are collinear: the others", if (center) " and the mean", " determine ",
      name_columns(colnames(design)[decomposed$pivot[(decomposed$rank + 1):ncol(design)]]),
      ". Remove it."
    )
  }
  covariates
}

# The intercept, if there is one, and the standardised covariates.
design_matrix <- function(covariates, center, rows, values = covariates$values) {
  cbind(matrix(1, rows, center), if (!is.null(covariates)) standardise(values, covariates))
}

# The residuals of each column's observed values. Flat priors need every coefficient to be
# estimable.
regress_columns <- function(x, design) {
  complete <- colSums(is.na(x)) == 0
  x[, complete] <- qr.resid(qr(design), x[, complete, drop = FALSE])
  for (j in which(!complete)) {
    seen <- !is.na(x[, j])
    decomposed <- qr(design[seen, , drop = FALSE], tol = 1e-6)
    if (decomposed$rank < ncol(design) || sum(seen) < ncol(design) + 2) {
      abort(
        "`covariates` are collinear in the ", sum(seen), " rows where ", quoted(colnames(x)[j]),
        " is observed, or too many for them. Merge rare levels, or remove that column."
      )
    }
    x[seen, j] <- qr.resid(decomposed, x[seen, j])
  }
  x
}

# The standardised covariates of new rows, from `covariates` or else from the columns of `newdata`.
new_covariates <- function(fit, covariates, rows, newdata = NULL) {
  known <- fit$data$covariates
  if (is.null(known)) {
    if (!is.null(covariates)) abort("The fit has no `covariates`, so none can be given here.")
    return(NULL)
  }
  names <- names(known$levels)
  if (is.null(covariates)) {
    if (!all(names %in% colnames(newdata))) {
      abort(
        "The fit has `covariates`, so new rows need ", enumerate(quoted(names)),
        " too. Give them in `covariates`, or as columns of `newdata`."
      )
    }
    covariates <- as.data.frame(newdata)[names]
  }
  several <- length(names) > 1
  if (is.atomic(covariates) && several && is.null(dim(covariates))) {
    covariates <- t(covariates)
  }
  given <- NROW(covariates)
  columns <- covariate_columns(covariates, if (given == 1) 1 else rows)
  if (all(names %in% names(columns))) {
    columns <- columns[names]
  } else if (length(columns) != length(names) || (several && !is.null(colnames(covariates)))) {
    abort("`covariates` lacks ", enumerate(quoted(setdiff(names, names(columns)))), ".")
  }
  check_complete_covariates(columns)
  values <- expand_covariates(stats::setNames(columns, names), known$levels)
  standardise(values, known)[rep_len(seq_len(given), rows), , drop = FALSE]
}
