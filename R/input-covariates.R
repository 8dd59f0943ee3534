# Covariates as the columns of a design matrix. A fit keeps their `table`, their `levels` (NULL for
# a number), the `center` and `scale` of the design's columns, and its `values` in their own units.
# The table's attribute `market` is TRUE if its first column is the market's return.

# The columns of `covariates`, with a row for each of the data's. Those have these `keys` (see
# input-keys.R), and a flag each for whether it is `needed`. The columns `known` are never keys.
covariate_columns <- function(covariates, needed, keys = NULL, known = NULL) {
  if (isTRUE(attr(covariates, "read"))) return(c(covariates))
  lone <- is.null(dim(covariates)) && !inherits(covariates, "zoo")
  if (lone && is.atomic(covariates)) {
    index <- if (!anyDuplicated(names(covariates)) && !anyNA(names(covariates))) names(covariates)
    covariates <- data.frame(covariate = unname(covariates), row.names = index)
  }
  if (lone && is.list(covariates) && length(unique(lengths(covariates))) == 1) {
    covariates <- data.frame(covariates, check.names = FALSE)
  }
  table <- as_clean_table(covariates, "covariates")
  columns <- table$columns
  kinds <- covariate_kinds(table, keys, known)
  own <- c(columns[kinds != "covariate"], index_key(table$index))
  at <- match_rows(keys, own, length(needed), table$rows, "covariates")
  refuse_unmatched(at, needed, keys, own, "covariates")
  left <- kinds == "key"
  if (all(left)) {
    abort(
      "covariate", "`covariates` has only dates, ids or labels. For a trend use as.numeric(), and ",
      "for groups factor()."
    )
  }
  unused <- setdiff(seq_len(sum(kinds != "covariate")), attr(at, "used"))
  note_index_columns(intersect(names(own)[unused], names(columns)[left]))
  lapply(read_covariates(columns[!left], known), `[`, c(at))
}

# Columns that have been matched to the data and remarked on, as a table that needs neither again.
as_read <- function(columns, market = NULL) {
  structure(list2DF(columns), market = market, read = TRUE)
}

# Each column is a "key", a "covariate", or "both": groups or a lone trend that the data have too.
covariate_kinds <- function(table, keys, known) {
  columns <- table$columns
  roles <- column_roles(table)
  shared <- header_key(names(columns)) %in% setdiff(header_key(names(keys)), "")
  distinct <- !vapply(columns, anyDuplicated, 1L)
  # A few new rows may each have another level of a factor.
  naming <- roles == "text" & (is.null(known) | length(columns) > length(known))
  key <- roles %in% c("date", "clock") | (roles == "id" & (distinct | shared)) |
    (distinct & (shared | naming))
  trend <- roles %in% c("step", "counter") & length(columns) == 1
  key <- key & !trend & !names(columns) %in% known
  ifelse(key, "key", ifelse(shared, "both", "covariate"))
}

# Numbers among markers become numbers, and nominal codes a factor. New rows, whose columns are
# `known`, are read as the fit's were, and without a word.
read_covariates <- function(columns, known) {
  columns <- lapply(columns, function(x) {
    numbers <- if (is_text(x) && any(is_blank(x))) recover_numbers(x)
    if (is.numeric(numbers)) numbers else x
  })
  if (!is.null(known)) return(columns)
  nominal <- vapply(columns, is_nominal, TRUE)
  numeric <- vapply(columns, is.numeric, TRUE) & !nominal
  if (is.null(warn_of_non_answers(columns[numeric], "covariates")) && any(numeric)) {
    warn_of_missing_codes(numeric_matrix(columns[numeric], "covariates"), "covariates")
  }
  if (any(nominal)) {
    inform(
      "covariate", "The labels of ", name_columns(names(columns)[nominal]),
      " do not read like a scale, so each code gets its own coefficient. For one slope, use ",
      "as.numeric()."
    )
  }
  blank <- vapply(columns, function(x) is_text(x) && any(is_no_answer(x) & !is.na(x)), TRUE)
  if (any(blank)) {
    inform(
      "covariate", "Blank cells in the covariate ", name_columns(names(columns)[blank]),
      " are a level of their own."
    )
  }
  columns[nominal] <- lapply(columns[nominal], function(x) {
    labels <- used_labels(x)
    factor(x, as.numeric(names(labels)), paste0(labels, " (", names(labels), ")"))
  })
  columns
}

check_complete_covariates <- function(columns) {
  unknown <- vapply(columns, function(x) sum(is.na(x) | x %in% c(-Inf, Inf)), numeric(1))
  if (any(unknown > 0)) {
    first <- columns[[which(unknown > 0)[1]]]
    abort(
      "covariate", "`covariates` has missing or infinite values in ",
      name_columns(names(columns)[unknown > 0]), " (row ",
      enumerate(which(is.na(first) | first %in% c(-Inf, Inf))), "). They are not imputed: fill ",
      "them in, drop those rows, or make the column a variable of `x`."
    )
  }
}

# A factor gives a column for each of its levels but the first.
expand_covariates <- function(columns, levels) {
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

# `columns` have lost the rows that the data have lost.
prepare_covariates <- function(columns, center, market) {
  check_complete_covariates(columns)
  levels <- lapply(columns, function(x) if (!is.numeric(x)) levels(factor(x)))
  constant <- vapply(columns, function(x) length(unique(x)) == 1, logical(1))
  if (any(constant & (center | lengths(levels) > 0))) {
    abort(
      "covariate", "`covariates` is constant in ", name_columns(names(columns)[constant]),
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
      "covariate", "`covariates` gives ", counted(ncol(values), "column"), " for ", nrow(values),
      " rows, which leaves too little to estimate a graph. Text counts as a factor: remove any ",
      "ids or labels."
    )
  }
  design <- design_matrix(covariates, center, nrow(values))
  decomposed <- qr(replace(design, is.nan(design), 0), tol = 1e-6)
  if (decomposed$rank < ncol(design)) {
    abort(
      "covariate", "`covariates` are collinear: the others", if (center) " and the mean",
      " determine ",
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
        "covariate", "`covariates` are collinear in the ", sum(seen), " rows where ",
        quoted(colnames(x)[j]), " is observed, or too many for them. Merge rare levels, or remove ",
        "that column."
      )
    }
    x[seen, j] <- qr.resid(decomposed, x[seen, j])
  }
  x
}

# The standardised covariates of new rows, from `covariates` or else from the columns of `newdata`.
new_covariates <- function(fit, covariates, rows, newdata = NULL, keys = NULL) {
  known <- fit$data$covariates
  if (is.null(known)) {
    if (!is.null(covariates)) {
      abort("covariate", "The fit has no `covariates`, so none can be given here.")
    }
    return(NULL)
  }
  names <- names(known$levels)
  if (is.null(covariates)) {
    if (!all(names %in% colnames(newdata))) {
      abort(
        "covariate", "The fit has `covariates`, so new rows need ", enumerate(quoted(names)),
        " too. Give them in `covariates`, or as columns of `newdata`."
      )
    }
    covariates <- list2DF(as_clean_table(newdata, "newdata")$columns[names])
    keys <- NULL
  }
  several <- length(names) > 1
  if (is.atomic(covariates) && several && is.null(dim(covariates))) {
    covariates <- t(covariates)
  }
  given <- if (NROW(covariates) == 1) 1 else rows
  columns <- covariate_columns(covariates, rep(TRUE, given), if (given == rows) keys, names)
  if (all(names %in% names(columns))) {
    columns <- columns[names]
  } else if (length(columns) != length(names) || (several && !is.null(colnames(covariates)))) {
    abort("name", "`covariates` lacks ", enumerate(quoted(setdiff(names, names(columns)))), ".")
  }
  check_complete_covariates(columns)
  values <- expand_covariates(stats::setNames(columns, names), known$levels)
  standardise(values, known)[rep_len(seq_len(given), rows), , drop = FALSE]
}
