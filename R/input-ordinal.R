# Ordinal columns. A fit keeps the `categories` of each (NULL for a continuous one), and its values
# as their numbers 1, 2, ... Categories that never occur are left out.

# The table's ordinal columns become numbers. It gains their `categories`, and the names of those
# whose order the user has `stated`.
code_ordinal <- function(table, ordinal) {
  columns <- table$columns
  stated <- vapply(columns, is.ordered, TRUE)
  possible <- FALSE
  if (isTRUE(ordinal)) {
    can_be <- function(x) is.numeric(x) || is.logical(x) || (is_text(x) && !is.null(text_order(x)))
    possible <- vapply(columns, can_be, TRUE) & (is_variable(table) | table$roles %in% text_roles)
  } else if (is.logical(ordinal) && length(ordinal) == length(columns) && !anyNA(ordinal)) {
    stated <- stated | ordinal
  } else if (!isFALSE(ordinal) && length(ordinal) > 0) {
    stated[find_columns(table, ordinal, "ordinal")] <- TRUE
  }
  table$categories <- vector("list", length(columns))
  for (j in which((stated | possible) & table$roles != "claimed")) {
    table$categories[j] <- list(categories_of(columns[[j]], names(columns)[j]))
    table$columns[[j]] <- match(columns[[j]], table$categories[[j]])
    table$roles[j] <- "variable"
    table$suspicions[j] <- ""
  }
  note_orders(table$categories, columns)
  table$stated <- names(columns)[stated]
  table
}

# The labels of text or of an unordered factor in their order, or NULL if they have none: by their
# numbers if they start with one, and otherwise only if there are two. A factor's own order counts
# unless it is merely alphabetical.
text_order <- function(x) {
  labels <- levels(factor(x))
  numbered <- all(grepl("^-?[0-9]", plain_text(labels))) && length(labels) <= 15
  scores <- scale_scores(labels)
  ranked <- !anyNA(scores) && !anyDuplicated(scores)
  if (numbered && ranked) return(labels[order(scores)])
  if (length(labels) > 2) return(NULL)
  if (ranked && is_alphabetical(labels)) labels[order(scores)] else labels
}

categories_of <- function(x, name) {
  if (is_text(x) && !is.ordered(x)) {
    labels <- text_order(x)
    if (is.null(labels)) {
      abort(
        "category", "Column ", quoted(name), " has categories without an order. ", order_advice,
        ", or pass it in `covariates`."
      )
    }
    if (!is.factor(x) || !identical(labels, levels(droplevels(x)))) x <- factor(x, labels)
  }
  if (any(x %in% c(-Inf, Inf))) abort("column", "`x` has Inf in column ", quoted(name), ".")
  sort(unique(x))
}

note_orders <- function(categories, columns) {
  taken <- lengths(categories) > 0 & vapply(columns, function(x) is_text(x) && !is.ordered(x), TRUE)
  if (!any(taken)) return(invisible())
  groups <- split(names(columns)[taken], vapply(categories[taken], name_order, ""))
  orders <- paste(names(groups), "for", vapply(groups, name_columns, ""), collapse = "; ")
  inform("order", "Took the order ", orders, ". ", order_advice, ".")
}

# Where the chain starts each cut between two categories, and whether it is one of the column's two
# anchors: the cut nearest the median, which is put at 0, and the one that best fixes the scale.
starting_cuts <- function(data) {
  cuts <- lapply(which(is_ordinal(data)), function(j) {
    counts <- tabulate(data$values[, j], length(data$categories[[j]]))
    below <- utils::head(cumsum(counts), -1) / sum(counts)
    at <- stats::qnorm(below)
    first <- which.min(abs(at))
    second <- which.max(abs(at - at[first]) * stats::dnorm(at) / sqrt(below * (1 - below)))
    cbind(at - at[first], seq_along(at) %in% c(first, second))
  })
  cuts <- do.call(rbind, c(cuts, list(matrix(0, 0, 2))))
  list(cuts = cuts[, 1], anchors = as.integer(cuts[, 2]))
}

# A matrix of values and category numbers as the user's own kinds of column. Without factors or
# logicals it stays a matrix.
decode_ordinal <- function(x, data) {
  ordinal <- which(is_ordinal(data))
  if (!all(vapply(data$categories[ordinal], is.numeric, logical(1)))) x <- as.data.frame(x)
  for (j in ordinal) x[, j] <- data$categories[[j]][x[, j]]
  x
}

# The columns of a table of new rows that the fit knows as ordinal become category numbers. A
# category that the fitted rows lack has no cuts, so it counts as the nearest that they have.
code_as_fitted <- function(table, data) {
  for (j in which(is_ordinal(data) & data$names %in% names(table$columns))) {
    known <- data$categories[[j]]
    name <- data$names[j]
    given <- table$columns[[name]]
    place <- function(x) {
      if (is.factor(known)) match(x, levels(known)) else if (is_text(x)) NA else as.double(x)
    }
    at <- rep_len(place(given), table$rows)
    has <- function(odd) paste(quoted(name), "has", enumerate(quoted(unique(given[odd]))))
    strange <- !is.finite(at) & !is.na(given)
    if (any(strange)) abort("category", has(strange), ", which is none of its categories.")
    unseen <- !at %in% c(place(known), NA)
    if (any(unseen)) inform("category", has(unseen), ", taken as the nearest category fitted.")
    table$columns[[name]] <- nearest_category(at, place(known))
  }
  table
}

# Numbers in their own units again, and NA for other categories.
decode_numbers <- function(x, categories) {
  for (j in which(lengths(categories) > 0)) {
    x[, j] <- if (is.numeric(categories[[j]])) categories[[j]][x[, j]] else NA
  }
  x
}

is_ordinal <- function(data) {
  if (is.null(data$categories)) logical(length(data$names)) else lengths(data$categories) > 0
}

# A part of the rows may lack some categories.
drop_unused_categories <- function(data) {
  for (j in which(is_ordinal(data))) {
    used <- sort(unique(data$values[, j]))
    data$values[, j] <- match(data$values[, j], used)
    data$categories[[j]] <- data$categories[[j]][used]
  }
  data
}

# The number of the nearest of the ascending values `known`.
nearest_category <- function(x, known) 1 + findInterval(x, known[-1] - diff(known) / 2)
