# Turns the tables that users hold into a named list of plain `columns` and an `index` of the rows.
# A data frame's whole numbers are often left over from sorting or filtering. They label nothing,
# and are kept apart as `row_numbers`.

as_table <- function(x, name) {
  if (inherits(x, "POSIXlt")) x <- as.POSIXct(x)
  table <- list(name = name, is_frame = is.data.frame(x), is_vector = is_vector(x))
  if (inherits(x, "zoo")) {
    check_installed(if (inherits(x, "xts")) "xts" else "zoo", "A zoo or xts object")
    table$index <- zoo::index(x)
    x <- zoo::coredata(x)
  } else if (stats::is.ts(x)) {
    table$index <- ts_index(x)
    x <- matrix(x, NROW(x), dimnames = dimnames(x))
  }
  if (is.data.frame(x)) {
    labels <- if (.row_names_info(x) > 0) attr(x, "row.names")
    columns <- lapply(as.list(x), plain_column)
  } else if (is.matrix(x) && is.atomic(x)) {
    labels <- rownames(x)
    columns <- as_columns(x)
  } else if (is_vector(x)) {
    labels <- names(x)
    columns <- list(`dim<-`(unname(plain_column(x)), NULL))
  } else {
    refuse(name, "a matrix, data frame, vector, ts, zoo or xts", x)
  }
  numbered <- is.integer(labels) && !looks_like_dates(labels)
  if (is.null(table$index)) table[[if (numbered) "row_numbers" else "index"]] <- labels
  names(columns) <- variable_names(if (length(dim(x)) == 2) colnames(x), length(columns))
  refuse_columns(
    "table", vapply(columns, function(x) is.list(x) || NCOL(x) > 1, TRUE),
    paste(quoted(name), "holds a list or a matrix in"), ". Give each variable a plain column."
  )
  check_separator(columns, table$index, name)
  c(table, list(columns = columns, rows = NROW(x)))
}

is_vector <- function(x) is.atomic(x) && !is.null(x) && length(dim(x)) < 2

# Monthly and quarterly series get the last day of each period, and others keep their times.
ts_index <- function(x) {
  times <- as.numeric(stats::time(x))
  if (!stats::frequency(x) %in% c(4, 12) || times[1] < 1000) return(times)
  month_end(round(12 * times) + 12 / stats::frequency(x) - 1)
}

# Applies what haven notes in attributes, whether or not it is loaded: SPSS's missing codes, and the
# kinds of date that it leaves as numbers. The labels of codes stay, as `value_labels`.
plain_column <- function(x) {
  if (inherits(x, "POSIXlt")) return(as.POSIXct(x))
  if (inherits(x, "integer64")) {
    check_installed("bit64", "A column of 64-bit integers")
    return(recover_numbers(as.character(x)))
  }
  notes <- attributes(x)
  if (inherits(x, c("haven_labelled", "labelled_spss"))) {
    attributes(x) <- NULL
    limits <- notes[["na_range"]]
    x[x %in% notes[["na_values"]]] <- NA
    if (length(limits) == 2) x[which(x >= limits[1] & x <= limits[2])] <- NA
  }
  labels <- c(notes[["labels"]], notes[["value.labels"]])
  if (is.numeric(x) && !is.null(names(labels))) {
    attr(x, "value_labels") <- stats::setNames(suppressWarnings(as.double(labels)), names(labels))
  }
  if (!is.numeric(x) || is.null(notes)) return(x)
  format <- substr(notes[["format.stata"]] %||% notes[["format.spss"]] %||% "", 1, 3)
  months <- c("%tm" = 1, "%tq" = 3, "%th" = 6)[format]
  if (!is.na(months)) return(month_end(12 * 1960 + months * (c(x) + 1) - 1))
  if (format == "%tw") return(make_date(1960 + x %/% 52, 1, 7) + 7 * (c(x) %% 52))
  if (format %in% c("MOY", "QYR", "WKY")) return(as.Date("1582-10-14") + c(x) %/% 86400)
  x
}

# A file that was read with the wrong separator keeps whole lines in its first cells, or in its row
# names where decimal commas cut each line in two.
check_separator <- function(columns, index, name) {
  lone <- length(columns) == 1
  has_separator <- function(x) is_text(x) && any(grepl("[;\t|,]", x, perl = TRUE, useBytes = TRUE))
  texts <- lapply(Filter(has_separator, c(list(index), columns)), sample_text)
  for (separator in c(";", "\t", "|", if (lone) ",")) {
    joined <- Filter(x = texts, function(text) {
      mostly_match(text, paste0("[", separator, "]\"?[-$]?[0-9]"), 0.5) &&
        (separator != "," || !(looks_like_dates(text) || looks_numeric(text)))
    })
    if (length(joined) <= (length(columns) > 2)) next
    abort(
      "table", quoted(name), " has several values in one cell, as in ", describe(joined[[1]][1]),
      ". Read its file with the separator `sep` = ", describe(separator),
      if (separator == ";") " and maybe dec = \",\"", if (lone) ", and any title with `skip`", "."
    )
  }
}

# Binds numeric columns into a matrix, and explains any other column.
numeric_matrix <- function(columns, name) {
  odd <- Filter(function(x) !is.numeric(x) && !all(is.na(x)), columns)
  if (length(odd) > 0) {
    abort(
      "column", "Column ", quoted(names(odd)[1]), " of ", quoted(name), " holds ",
      explain_cells(odd[[1]], name == "x"), ".",
      if (length(odd) > 1) paste0(" Also not numeric: ", name_columns(names(odd)[-1]), ".")
    )
  }
  values <- unlist(lapply(columns, as.double), use.names = FALSE)
  matrix(values, length(columns[[1]]), length(columns), dimnames = list(NULL, names(columns)))
}

# The places of the columns, or of the assets, that `argument` names or numbers. A name may be spelt
# as in the file, before read.csv() changed it.
find_columns <- function(table, wanted, argument, names = base::names(table$columns)) {
  if (!(is.character(wanted) || is.numeric(wanted)) || length(wanted) == 0 || anyNA(wanted)) {
    refuse(argument, "the name or number of a column", wanted)
  }
  found <- lapply(wanted, function(one) {
    at <- which(one == if (is.numeric(one)) seq_along(names) else names)
    if (length(at) > 0) at else which(header_key(names) == header_key(one))
  })
  absent <- wanted[lengths(found) == 0]
  if (length(absent) == 0) return(unlist(found))
  misspelt <- if (is.numeric(wanted)) absent else setdiff(wanted, names)
  abort(
    "name", enumerate(quoted(misspelt)), if (length(misspelt) == 1) " is" else " are", " not in ",
    quoted(table$name), ", so ", quoted(argument), " is not a column.",
    suggest(as.character(absent[1]), names)
  )
}

# `reason` has a form for one column and, if that differs, one for several.
note_left_out <- function(names, reason) {
  if (length(names) == 0) return(invisible())
  reason <- if (length(names) == 1) paste(reason[1], "and is") else paste(rev(reason)[1], "and are")
  inform("left_out", "The ", name_columns(names), " ", reason, " left out.")
}

note_index_columns <- function(names) {
  note_left_out(names, c("only numbers or labels the rows,", "only number or label the rows,"))
}

name_places <- function(table, at) name_columns(names(table$columns)[at])

# The `argument` that settles it may be NULL.
refuse_ambiguous <- function(table, at, what, argument = NULL, optional = FALSE) {
  abort(
    "ambiguity", "Cannot tell whether to take the ", what, " of ", quoted(table$name), " from ",
    name_places(table, at), ". ",
    if (is.null(argument)) "Keep only one" else paste("Name them with", one_of(argument)),
    if (optional) ", or set that to FALSE if there are none", "."
  )
}

note_choice <- function(table, at, what, argument) {
  inform(
    "reading", "Took the ", what, " from ", name_places(table, at), ". Set ", quoted(argument),
    " to change that."
  )
}

# Stops if any of the named flags is `bad`, and puts those columns between `problem` and `remedy`.
refuse_columns <- function(kind, bad, problem, remedy) {
  if (any(bad)) abort(kind, problem, " ", name_columns(names(bad)[bad]), remedy)
}

number_matrix <- function(columns, name) numeric_matrix(lapply(columns, recover_numbers), name)
