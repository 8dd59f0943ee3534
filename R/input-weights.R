# A number or a label for each variable, matched by name.

# A table as a vector, named by whichever column or row names hold the most of the `known` names, or
# by the headers of its one row. One column must be left for the values, which are `numeric` or else
# labels. Anything but a table stays as it is.
as_named_vector <- function(x, known, name, numeric = TRUE,
                            table = read_named_table(x, known, name, numeric)) {
  if (length(dim(x)) != 2) return(if (length(dim(x)) == 1) c(x) else x)
  key <- table$key
  at <- table$values
  if (length(at) == 0) return(x)
  values <- table$columns[at]
  if (numeric) values <- as.data.frame(number_matrix(values, name))
  by_header <- any(is.null(key), length(at) > 1, names(values) %in% known)
  if (table$rows == 1 && by_header && !any(known %in% key$names)) {
    return(stats::setNames(unlist(values), if (!is.null(colnames(x))) names(table$columns)[at]))
  }
  if (length(at) > 1) refuse_ambiguous(table, at, "values")
  stats::setNames(values[[1]], key$names)
}

# The table, with its `key` (see find_names()) and the places of what could be its `values`.
read_named_table <- function(x, known, name, numeric = TRUE) {
  table <- find_roles(as_table(if (is.data.frame(x)) without_blanks(x) else x, name))
  table$key <- find_names(table, known, numeric)
  at <- setdiff(seq_along(table$columns), table$key$columns)
  measured <- table$roles[at] %in% c("variable", if (!numeric) text_roles)
  if (numeric) measured <- measured & !vapply(table$columns[at], is.logical, TRUE)
  c(table, list(values = if (any(measured)) at[measured] else at))
}

without_blanks <- function(x) {
  as.data.frame(x)[!Reduce(`&`, lapply(x, is_blank), TRUE), !is_empty_artefact(x), drop = FALSE]
}

# The `names` in a table and the `columns` that hold them, or NULL. Beside numbers, text is taken
# for names even if none is known, so that they are refused and not passed over.
find_names <- function(table, known, numeric) {
  candidates <- lapply(c(table$columns, list(c(table$index, table$row_numbers))), as_tickers)
  found <- vapply(candidates, function(names) sum(known %in% names), 1)
  at <- which(found == max(found, 1))
  rivals <- at[at <= length(table$columns)]
  if (length(unique(candidates[rivals])) > 1) refuse_ambiguous(table, rivals, "names")
  textual <- c(table$roles %in% text_roles, is.character(table$index))
  if (length(at) == 0 && (numeric || length(table$columns) > 1)) at <- which(textual)[1]
  if (!is.na(at[1])) list(names = candidates[[at[1]]], columns = at)
}

# A label for each variable. A list has the members of each group, as qgraph takes them.
as_labels <- function(x, names) {
  if (all(c("node", "community") %in% colnames(x))) x <- x[, c("node", "community")]
  if (!is.list(x) || is.data.frame(x)) return(as_named_vector(x, names, "groups", numeric = FALSE))
  members <- unlist(lapply(x, variable_numbers, names, "groups"))
  if (anyDuplicated(members)) {
    abort("group", "`groups` lists ", quoted(names[members[duplicated(members)][1]]), " twice.")
  }
  labels <- if (is.null(names(x))) seq_along(x) else variable_names(names(x), length(x))
  factor(rep(labels, lengths(x)), unique(labels))[match(seq_along(names), members)]
}

# One finite number for each variable, by name where there are names.
check_per_variable <- function(x, names, name) {
  x <- as_named_vector(x, names, name)
  if (!is.numeric(x) || !all(is.finite(x)) || (is.null(names(x)) && length(x) != length(names))) {
    refuse(name, paste(length(names), "finite numbers, one for each variable"), x)
  }
  as.double(if (is.null(names(x))) x else x[match_names(names(x), names, name)])
}

check_weights <- function(weights, assets, name) {
  weights <- as_named_vector(weights, assets, name)
  if (is.numeric(weights) && !is.null(names(weights))) weights[setdiff(assets, names(weights))] <- 0
  check_per_variable(weights, assets, name)
}

# A factor with the group of each variable.
check_variable_groups <- function(groups, names) {
  found <- by_variable(as_labels(groups, names), names, "groups")
  lacking <- is.na(found) | !nzchar(as.character(found))
  if (any(lacking)) {
    abort(
      "group", "`groups` has no group for ", enumerate(quoted(names[lacking])), ". Give each one."
    )
  }
  factor(unname(found))
}
