# Checkers of arguments, which return the cleaned value.

# Base R has this from version 4.4 on.
`%||%` <- function(x, otherwise) if (is.null(x)) otherwise else x

is_number <- function(x) is.numeric(x) && length(x) == 1 && !is.na(x)

is_string <- function(x) is.character(x) && length(x) == 1 && !is.na(x)

check_flag <- function(x, name) {
  if (!isTRUE(x) && !isFALSE(x)) refuse(name, "TRUE or FALSE", x)
  isTRUE(x)
}

check_count <- function(x, name, least = 1, most = .Machine$integer.max) {
  if (!is_number(x) || x < least || x != round(x) || x > most) {
    limit <- if (most == .Machine$integer.max) "2^31 - 1" else format_count(most)
    refuse(name, paste("a whole number from", format_count(least), "to", limit), x)
  }
  as.integer(x)
}

# Far above any real use, so that a slip is refused at once and does not run for hours.
size_limits <- list(lagged_horizon = 1e4, risk_horizon = 1e5, permutations = 1e6)

# The option mc.cores may be 0, which asks for no further ones.
check_cores <- function(cores) {
  if (identical(cores, getOption("mc.cores")) && isTRUE(cores == 0)) return(1L)
  check_count(cores, "cores")
}

check_positive <- function(x, name) {
  if (!is_number(x) || x < 1e-30 || x > 1e30) {
    refuse(name, "a positive number (between 1e-30 and 1e30)", x)
  }
  as.double(x)
}

# Inf will do.
check_at_least <- function(x, name, least) {
  if (!is_number(x) || x < least) refuse(name, paste("a number of at least", least), x)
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
  if (!nzchar(unknown[1])) {
    abort("argument", "An unnamed argument is left over. Name it, or remove it.")
  }
  hint <- suggest(unknown[1], known)
  if (is.null(hint)) hint <- paste0(" The arguments are ", enumerate(quoted(known), 20), ".")
  abort("argument", "There is no argument ", quoted(unknown[1]), ".", hint)
}

dot_names <- function(...) if (is.null(...names())) character(...length()) else ...names()

# Refuses whatever reached the caller's `...`.
check_no_dots <- function(...) {
  known <- setdiff(names(formals(sys.function(sys.parent()))), "...")
  check_known_arguments(dot_names(...), known)
}

check_installed <- function(package, purpose) {
  if (!requireNamespace(package, quietly = TRUE)) {
    abort(
      "package", purpose, " needs the ", package, " package. Run install.packages(\"", package,
      "\")."
    )
  }
}

named_list <- function(value, name) stats::setNames(list(value), name)
