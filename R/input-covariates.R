# Covariates as the columns of a design matrix. A fit keeps their `table`, their `levels` (NULL for
# a number), the `center` and `scale` of the design's columns, and its `values` in their own units.
# The table's attribute `market` is TRUE if its first column is the market's return.

# The columns of `covariates`, with a row for each of the `table`'s. Rows that are not `needed` may
# be NA. New rows have the `known` columns of a fit.
covariate_columns <- function(covariates, table, needed, known = NULL) {
  if (is.null(covariates)) return(NULL)
  if (identical(class(covariates), "list") && length(unique(lengths(covariates))) == 1) {
    covariates <- data.frame(covariates, check.names = FALSE)
  }
  read <- function(columns) read_covariates(columns, known)
  joined_columns(table, covariates, "covariates", needed, known, read)
}

# Numbers among markers become numbers, and nominal codes a factor. New rows, whose columns are
# `known`, are read as the fit's were, and without a word.
read_covariates <- function(columns, known) {
  gappy <- vapply(columns, function(x) is_text(x) && any(is_blank(x)), TRUE)
  columns[gappy] <- lapply(columns[gappy], recover_numbers)
  if (!is.null(known)) return(columns)
  nominal <- vapply(columns, is_nominal, TRUE)
  numeric <- columns[vapply(columns, is.numeric, TRUE) & !nominal]
  warn_of_non_answers(lapply(numeric, used_labels), "covariates")
  warn_of_missing_codes(numeric, "covariates")
  for (x in Filter(is_text, columns)) warn_of_spellings(levels(factor(x)), "covariate's levels")
  blank <- function(x) is_text(x) && any(is_no_answer(x) & !is.na(x))
  leveled <- nominal | vapply(columns, blank, TRUE)
  if (any(leveled)) {
    inform(
      "covariate", "In the covariate ", name_columns(names(columns)[leveled]), ", each code or ",
      "blank is a level with its own coefficient. For one slope, use as.numeric()."
    )
  }
  columns[nominal] <- lapply(columns[nominal], function(x) {
    labels <- used_labels(x)
    factor(x, as.numeric(names(labels)), paste0(labels, " (", names(labels), ")"))
  })
  columns
}

check_complete_covariates <- function(columns) {
  unknown <- lapply(columns, function(x) which(is.na(x) | x %in% c(-Inf, Inf)))
  refuse_columns(
    "covariate", lengths(unknown) > 0, "`covariates` has missing or infinite values in", paste0(
      " (row ", enumerate(unique(unlist(unknown))), "). Fill them in, drop those rows, or make ",
      "the column a variable of `x`, where they are imputed."
    )
  )
}

# The rows that have a value in each of the `columns`.
has_covariates <- function(columns) Reduce(`&`, lapply(columns, Negate(is.na)), TRUE)

covariate_levels <- function(table) lapply(table, function(x) if (!is.numeric(x)) levels(factor(x)))

# A factor gives a column for each of its levels but the first.
expand_covariates <- function(columns, levels = covariate_levels(columns)) {
  expand <- function(x, known, name) {
    if (is.null(known)) return(numeric_matrix(stats::setNames(list(x), name), "covariates"))
    # The level of a labelled code ends in that code, by which new rows may give it.
    coded <- match(x, sub(".* \\((.*)\\)$", "\\1", known))
    if (is.numeric(x)) x <- ifelse(is.na(coded), x, known[coded])
    strangers <- setdiff(as.character(x), known)
    if (length(strangers) > 0) {
      abort(
        "covariate", "The covariate ", quoted(name), " has the new level ",
        enumerate(quoted(strangers)), "."
      )
    }
    dummies <- outer(as.character(x), known[-1], "==") + 0
    colnames(dummies) <- paste0(name, known[-1])
    dummies
  }
  do.call(cbind, unname(Map(expand, columns, levels, names(columns))))
}

# What a fit keeps, from the table of their `columns`.
prepare_covariates <- function(columns, center) {
  if (is.null(columns)) return(NULL)
  check_complete_covariates(columns)
  levels <- covariate_levels(columns)
  constant <- lengths(lapply(columns, unique)) == 1 & (center | lengths(levels) > 0)
  refuse_columns("covariate", constant, "`covariates` is constant in", ". Remove it.")
  values <- expand_covariates(columns, levels)
  if (ncol(values) + center + fewest_rows - 1 > nrow(values)) {
    abort(
      "covariate", "`covariates` gives ", counted(ncol(values), "column"), " for only ",
      nrow(values), " rows. Text counts as a factor: remove any ids or labels."
    )
  }
  middle <- if (center) colMeans(values) else numeric(ncol(values))
  scale <- sqrt(colMeans(sweep(values, 2, middle)^2))
  found <- list(table = columns, levels = levels, values = values, center = middle, scale = scale)
  refuse_collinear(design_matrix(found, center, nrow(values)))
  found
}

# Whether each column of a QR decomposition is a combination of earlier ones.
is_spare <- function(decomposed) order(decomposed$pivot) > decomposed$rank

refuse_collinear <- function(design, where = NULL) {
  spare <- stats::setNames(is_spare(qr(zero_gaps(design), tol = 1e-6)), colnames(design))
  refuse_columns("covariate", spare, "`covariates` are collinear in", paste0(where, ". Remove it."))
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
        "covariate", "`covariates` are collinear in the ", sum(seen), " rows where ",
        quoted(colnames(x)[j]), " is observed, or too many for them. Merge rare levels, or remove ",
        "that column."
      )
    }
    x[seen, j] <- qr.resid(decomposed, x[seen, j])
  }
  x
}

# The standardised covariates of so many new `rows`, from `covariates` or else from the columns of
# their `table`. One row serves for all.
new_covariates <- function(fit, covariates, rows, table = list(rows = rows)) {
  known <- fit$data$covariates
  if (is.null(known)) {
    if (is.null(covariates)) return(NULL)
    abort("covariate", "The fit has no `covariates`, so none can be given here.")
  }
  names <- names(known$levels)
  several <- length(names) > 1
  if (is_vector(covariates) && several) covariates <- t(covariates)
  if (NROW(covariates) == 1 && rows > 1) table <- list(rows = 1)
  columns <- covariate_columns(covariates, table, TRUE, names)
  if (is.null(covariates)) columns <- table$columns
  by_name <- is.null(covariates) || (several && !is.null(colnames(covariates)))
  if (all(names %in% names(columns))) {
    columns <- columns[names]
  } else if (by_name || length(columns) != length(names)) {
    abort(
      "covariate", "The fit has `covariates`, so new rows need ",
      enumerate(quoted(setdiff(names, names(columns)))),
      " too. Give them in `covariates`, or as columns of `newdata`."
    )
  }
  check_complete_covariates(columns)
  values <- expand_covariates(stats::setNames(columns, names), known$levels)
  standardise(values, known)[rep_len(seq_len(nrow(values)), rows), , drop = FALSE]
}
