# A number or a label for each variable, matched by name.

# One row or column of a table keeps its names, and so does a table of names and numbers.
as_named_vector <- function(x) {
  if (length(dim(x)) == 1) return(c(x))
  if (is.data.frame(x)) {
    numeric <- vapply(x, is.numeric, TRUE)
    if (identical(unname(numeric), c(FALSE, TRUE)) && is_text(x[[1]])) return(as_labels(x))
    x <- as.matrix(as.data.frame(x)[numeric])
  }
  if (length(dim(x)) != 2 || min(dim(x)) != 1 || !is.numeric(x)) return(x)
  across <- ncol(x) > 1 || (nrow(x) == 1 && is.null(rownames(x)))
  stats::setNames(as.vector(unclass(x)), if (across) colnames(x) else rownames(x))
}

# One finite number for each variable, by name where there are names.
check_per_variable <- function(x, names, name) {
  x <- as_named_vector(x)
  if (!is.numeric(x) || !all(is.finite(x)) || (is.null(names(x)) && length(x) != length(names))) {
    refuse(name, paste(length(names), "finite numbers, one for each variable"), x)
  }
  as.double(if (is.null(names(x))) x else x[match_names(names(x), names, name)])
}

check_weights <- function(weights, assets, name) {
  weights <- as_named_vector(weights)
  if (is.numeric(weights) && !is.null(names(weights))) weights[setdiff(assets, names(weights))] <- 0
  check_per_variable(weights, assets, name)
}

# A factor with the group of each variable.
check_variable_groups <- function(groups, names) {
  found <- by_variable(as_labels(groups), names, "groups")
  lacking <- is.na(found) | !nzchar(as.character(found))
  if (any(lacking)) {
    abort(
      "group", "`groups` has no group for ", enumerate(quoted(names[lacking])), ". Give each one."
    )
  }
  factor(unname(found))
}
