# Matrices: their checkers, matching by name, gaps, and blocks of a covariance.

check_square <- function(x, name) {
  if (is.data.frame(x) || isS4(x)) x <- as.matrix(x)
  if (!is.matrix(x) || !(is.numeric(x) || is.logical(x)) || nrow(x) != ncol(x) || nrow(x) == 0) {
    refuse(name, "a square numeric matrix", x)
  }
  if (!all(is.finite(x))) {
    column <- variable_names(colnames(x), ncol(x))[colSums(!is.finite(x)) > 0]
    abort(
      "matrix", quoted(name), " has NA or infinite entries in ", name_columns(column),
      ". Replace them."
    )
  }
  x
}

# Symmetry is judged on the correlation scale, so that units do not matter.
check_symmetric <- function(x, name, tolerance = 1e-8) {
  x <- check_square(x, name)
  size <- sqrt(abs(diag(x)))
  uneven <- which(abs(x - t(x)) > tolerance * outer(size, size), arr.ind = TRUE)
  if (nrow(uneven) > 0) {
    abort(
      "matrix", quoted(name), " must be symmetric, but entries [", toString(uneven[1, ]), "] and [",
      toString(rev(uneven[1, ])), "] differ. If that is rounding, average it with its transpose."
    )
  }
  (x + t(x)) / 2
}

# solve() leaves an asymmetry that grows with the condition number.
check_positive_definite <- function(x, name) {
  x <- check_square(x, name)
  rounding <- if (all(x == t(x))) 0 else nrow(x) * .Machine$double.eps / rcond(x + 0)
  x <- check_symmetric(x, name, min(0.01, max(1e-8, rounding)))
  if (is.null(tryCatch(chol(x), error = function(e) NULL))) {
    abort(
      "matrix", quoted(name), " must be positive definite, but it has an eigenvalue at or below ",
      "zero. Increase its diagonal."
    )
  }
  x
}

# Puts the names `given` in the order of `wanted`, and refuses strangers and absentees.
match_names <- function(given, wanted, name) {
  if (identical(given, wanted)) return(seq_along(wanted))
  absent <- setdiff(wanted, given)
  if (length(absent) > 0) abort("name", quoted(name), " lacks ", enumerate(quoted(absent)), ".")
  strangers <- setdiff(given, wanted)
  if (length(strangers) > 0) {
    abort("name", quoted(name), " has ", enumerate(quoted(strangers)), ", which the data do not.")
  }
  if (anyDuplicated(given) || anyDuplicated(wanted)) {
    abort(
      "name", "Names repeat, so ", quoted(name), " must follow the order of the data's columns."
    )
  }
  match(wanted, given)
}

# A square matrix in the order of the names `wanted`, if those are its names. Any other stays.
order_by_name <- function(x, wanted, name) {
  given <- matrix_names(x)
  if (is.null(wanted) || !setequal(given, wanted)) return(x)
  order <- match_names(given, wanted, name)
  x[order, order, drop = FALSE]
}

variable_numbers <- function(variables, names, argument) {
  found <- match(variables, if (is.numeric(variables)) seq_along(names) else names)
  absent <- variables[is.na(found)]
  if (length(absent) > 0) {
    abort(
      "name", "There is no variable ", enumerate(quoted(absent)), ", as ", quoted(argument),
      " has it.", suggest(as.character(absent[1]), names)
    )
  }
  if (!is.numeric(variables) && any(variables %in% names[duplicated(names)])) {
    abort("name", "The variables' names repeat, so give ", quoted(argument), " by column number.")
  }
  found
}

check_nodes <- function(nodes, names) {
  if (!is.atomic(nodes) || length(nodes) == 0) {
    refuse("nodes", "names or numbers of variables", nodes)
  }
  unique(variable_numbers(nodes, names, "nodes"))
}

# The elements of `x` for the `shown` variables: by name if it has names, and otherwise by place.
by_variable <- function(x, names, argument, shown = seq_along(names)) {
  if (!is.atomic(x) || (is.null(names(x)) && length(x) != length(names))) {
    refuse(argument, paste("given for each of the", length(names), "variables"), x)
  }
  if (is.null(names(x))) return(x[shown])
  absent <- setdiff(names[shown], names(x))
  if (length(absent) > 0) abort("name", quoted(argument), " lacks ", enumerate(quoted(absent)), ".")
  x[match(names[shown], names(x))]
}

variable_names <- function(names, p) {
  if (is.null(names)) names <- character(p)
  blank <- is.na(names) | !nzchar(names)
  names[blank] <- paste0("V", which(blank))
  names
}

# The row numbers of `z`, grouped by where their gaps are.
gap_patterns <- function(z) {
  split(seq_len(nrow(z)), apply(is.na(z), 1, function(gaps) toString(which(gaps))))
}

zero_gaps <- function(x) if (anyNA(x)) replace(x, is.na(x), 0) else x

# The regression of the `others` on the `given` variables, from the covariance S of all:
#   slopes = S_gg^-1 S_go,  explained = S_og slopes,  residual = S_oo - explained.
regress_block <- function(covariance, given, others = -given) {
  root <- chol(covariance[given, given])
  half <- backsolve(root, covariance[given, others, drop = FALSE], transpose = TRUE)
  explained <- crossprod(half)
  list(
    slopes = backsolve(root, half), explained = explained,
    residual = covariance[others, others, drop = FALSE] - explained
  )
}

has_values <- function(x) rowSums(!is.na(x)) > 0

matrix_names <- function(x) colnames(x) %||% rownames(x)

# The gaps m of a centred normal row given its seen cells o, from the `columns` m of its precision
# matrix. Their mean is x_o slopes, where
#   covariance = Omega_mm^-1,  slopes = -Omega_om covariance.
given_seen_cells <- function(columns, gaps) {
  root <- chol(columns[gaps, , drop = FALSE])
  covariance <- chol2inv(root)
  slopes <- -columns[!gaps, , drop = FALSE] %*% covariance
  list(covariance = covariance, slopes = slopes, log_det = -2 * sum(log(diag(root))))
}

# R with R' R = covariance, which may be singular.
covariance_root <- function(covariance) {
  spectrum <- eigen(covariance, symmetric = TRUE)
  sqrt(pmax(spectrum$values, 0)) * t(spectrum$vectors)
}
