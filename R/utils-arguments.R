# Conditions, and checkers that return the cleaned value.

abort <- function(..., class = NULL) {
  stop(errorCondition(paste0(...), class = c(class, "shrinkgraph_error")))
}

warn <- function(..., class = NULL) {
  warning(warningCondition(paste0(...), class = c(class, "shrinkgraph_warning")))
}

inform <- function(...) message(..., domain = NA)

quoted <- function(x) paste0("`", x, "`")

format_count <- function(x) formatC(x, format = "f", digits = 0, big.mark = ",")

counted <- function(n, noun) paste0(format_count(n), " ", noun, if (n != 1) "s")

percent <- function(x) paste0(signif(100 * x, 3), "%")

enumerate <- function(x, most = 5) {
  shown <- paste(utils::head(x, most), collapse = ", ")
  if (length(x) > most) paste(shown, "and", format_count(length(x) - most), "more") else shown
}

name_columns <- function(names) {
  paste(if (length(names) == 1) "column" else "columns", enumerate(quoted(names)))
}

describe <- function(x) {
  if (is.null(x)) {
    "NULL"
  } else if (is.atomic(x) && length(x) == 1) {
    if (is.character(x)) encodeString(x, quote = "\"") else format(x)
  } else if (is.matrix(x)) {
    paste("a", nrow(x), "x", ncol(x), mode(x), "matrix")
  } else {
    paste0("an object of class ", class(x)[1], " and length ", length(x))
  }
}

refuse <- function(name, needed, x, remedy = NULL) {
  abort(quoted(name), " must be ", needed, ", not ", describe(x), ".", remedy)
}

suggest <- function(word, choices) {
  distance <- utils::adist(word, choices, ignore.case = TRUE)[1, ]
  if (isTRUE(min(distance, Inf) <= 2)) {
    paste0(" Did you mean ", quoted(choices[which.min(distance)]), "?")
  }
}

is_number <- function(x) is.numeric(x) && length(x) == 1 && !is.na(x)

is_string <- function(x) is.character(x) && length(x) == 1 && !is.na(x)

check_flag <- function(x, name) {
  if (!isTRUE(x) && !isFALSE(x)) refuse(name, "TRUE or FALSE", x)
  isTRUE(x)
}

check_count <- function(x, name, least = 1) {
  if (!is_number(x) || x < least || x != round(x) || x > .Machine$integer.max) {
    refuse(name, paste("a whole number from", format_count(least), "to 2^31 - 1"), x)
  }
  as.integer(x)
}

check_positive <- function(x, name) {
  if (!is_number(x) || x < 1e-30 || x > 1e30) {
    refuse(name, "a positive number (between 1e-30 and 1e30)", x)
  }
  as.double(x)
}

check_fraction <- function(x, name) {
  if (!is_number(x) || x <= 0 || x >= 1) refuse(name, "a number between 0 and 1", x)
  as.double(x)
}

check_choice <- function(x, name, choices) {
  if (identical(x, choices)) return(choices[1])
  found <- if (is_string(x)) pmatch(x, choices) else NA
  if (is.na(found)) {
    needed <- paste("one of", paste0("\"", choices, "\"", collapse = ", "))
    refuse(name, needed, x, if (is_string(x)) suggest(x, choices))
  }
  choices[found]
}

check_choices <- function(x, name, choices) {
  if (length(x) == 0) check_choice(x, name, choices)
  unique(vapply(x, check_choice, "", name, choices))
}

check_known_arguments <- function(given, known) {
  unknown <- setdiff(given, known)
  if (length(unknown) == 0) return(invisible())
  if (!nzchar(unknown[1])) abort("An unnamed argument is left over. Name it, or remove it.")
  hint <- suggest(unknown[1], known)
  if (is.null(hint)) hint <- paste0(" The arguments are ", enumerate(quoted(known), 20), ".")
  abort("There is no argument ", quoted(unknown[1]), ".", hint)
}

dot_names <- function(...) if (is.null(...names())) character(...length()) else ...names()

# Refuses whatever reached the caller's `...`.
check_no_dots <- function(...) {
  known <- setdiff(names(formals(sys.function(sys.parent()))), "...")
  check_known_arguments(dot_names(...), known)
}

check_installed <- function(package, purpose) {
  if (!requireNamespace(package, quietly = TRUE)) {
    abort(purpose, " needs the ", package, " package. Run install.packages(\"", package, "\").")
  }
}

check_square <- function(x, name) {
  if (is.data.frame(x) || isS4(x)) x <- as.matrix(x)
  if (!is.matrix(x) || !(is.numeric(x) || is.logical(x)) || nrow(x) != ncol(x) || nrow(x) == 0) {
    refuse(name, "a square numeric matrix", x)
  }
  if (!all(is.finite(x))) {
    column <- variable_names(colnames(x), ncol(x))[colSums(!is.finite(x)) > 0]
    abort(quoted(name), " has NA or infinite entries in ", name_columns(column), ". Replace them.")
  }
  x
}

# Symmetry is judged on the correlation scale, so that units do not matter.
check_symmetric <- function(x, name) {
  x <- check_square(x, name)
  size <- sqrt(abs(diag(x)))
  uneven <- which(abs(x - t(x)) > 1e-8 * outer(size, size), arr.ind = TRUE)
  if (nrow(uneven) > 0) {
    abort(
      quoted(name), " must be symmetric, but entries [", toString(uneven[1, ]), "] and [",
      toString(rev(uneven[1, ])), "] differ. If that is rounding, average it with its transpose."
    )
  }
  (x + t(x)) / 2
}

check_positive_definite <- function(x, name) {
  x <- check_symmetric(x, name)
  if (is.null(tryCatch(chol(x), error = function(e) NULL))) {
    abort(
      quoted(name), " must be positive definite, but it has an eigenvalue at or below zero. ",
      "Increase its diagonal."
    )
  }
  x
}
