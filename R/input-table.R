# Turns the tables that users hold into a named list of plain `columns` and an `index` of the rows.

as_table <- function(x, name) {
  index <- NULL
  if (inherits(x, "zoo")) {
    check_installed(if (inherits(x, "xts")) "xts" else "zoo", "A zoo or xts object")
    index <- zoo::index(x)
    x <- zoo::coredata(x)
  } else if (stats::is.ts(x)) {
    index <- ts_index(x)
    x <- unclass(x)
  }
  if (is.atomic(x) && !is.null(x) && length(dim(x)) < 2) x <- as.matrix(plain_column(x))

  if (is.data.frame(x)) {
    if (is.character(attr(x, "row.names"))) index <- row.names(x)
    columns <- lapply(as.list(x), plain_column)
  } else if (is.matrix(x) && is.atomic(x)) {
    if (is.null(index)) index <- rownames(x)
    columns <- lapply(seq_len(ncol(x)), function(j) unname(x[, j]))
  } else {
    refuse(name, "a matrix, data frame, ts, zoo or xts", x)
  }
  names(columns) <- variable_names(colnames(x), length(columns))
  check_plain(columns, name)
  check_separator(columns, index, name)
  list(columns = columns, index = index, rows = nrow(x), is_frame = is.data.frame(x), name = name)
}

check_plain <- function(columns, name) {
  nested <- vapply(columns, function(column) is.list(column) || NCOL(column) > 1, logical(1))
  if (any(nested)) {
    abort(
      "table", quoted(name), " holds a list or a matrix in ", name_columns(names(columns)[nested]),
      ". Give each variable a plain column."
    )
  }
}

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
  format <- substr(c(notes[["format.stata"]], notes[["format.spss"]], "")[1], 1, 3)
  months <- c("%tm" = 1, "%tq" = 3, "%th" = 6)[format]
  if (!is.na(months)) return(month_end(12 * 1960 + months * (c(x) + 1) - 1))
  if (format == "%tw") return(make_date(1960 + x %/% 52, 1, 7) + 7 * (c(x) %% 52))
  if (format %in% c("MOY", "QYR", "WKY")) return(as.Date("1582-10-14") + c(x) %/% 86400)
  x
}

# A file that was read with the wrong separator keeps whole lines in its first cells, or in its row
# names where decimal commas cut each line in two.
check_separator <- function(columns, index, name) {
  texts <- lapply(Filter(is_text, c(list(index), columns)), sample_text)
  for (separator in c(";", "\t", "|", if (length(columns) == 1) ",")) {
    pattern <- paste0("[", separator, "]\"?[-$]?[0-9]")
    is_joined <- function(text) {
      if (separator == ",") text <- text[!looks_like_dates(text) & !looks_numeric(text)]
      length(text) > 0 && mean(grepl(pattern, text)) > 0.5
    }
    joined <- Filter(is_joined, texts)
    if (length(joined) > (length(columns) > 2)) {
      abort(
        "table", quoted(name), " has several values in one cell, as in ", describe(joined[[1]][1]),
        ", so its file has another separator. Read it with `sep` = ", describe(separator),
        if (separator == ";") ", and with dec = \",\" if it has decimal commas", ".",
        if (length(columns) == 1) " If a title stands above the header, pass over it with `skip`."
      )
    }
  }
}

# Binds numeric columns into a matrix, and explains any other column.
numeric_matrix <- function(columns, name) {
  usable <- vapply(columns, function(x) is.numeric(x) || all(is.na(x)), logical(1))
  if (!all(usable)) {
    first <- which(!usable)[1]
    others <- names(columns)[!usable][-1]
    column <- columns[[first]]
    content <- paste0(class(column)[1], " values. Remove it, or convert it with as.numeric()")
    if (is.logical(column) && name == "x") {
      content <- "logical values. Name it in `ordinal`, or remove it"
    }
    abort(
      "column", "Column ", quoted(names(columns)[first]), " of ", quoted(name), " holds ",
      if (is_text(column)) explain_text(column, name == "x") else content, ".",
      if (length(others) > 0) paste0(" Also not numeric: ", name_columns(others), ".")
    )
  }
  values <- as.double(unlist(lapply(columns, as.double), use.names = FALSE))
  dim(values) <- c(length(columns[[1]]), length(columns))
  colnames(values) <- names(columns)
  values
}

# The positions of the columns that the argument `argument` names or numbers. A name may be spelt as
# in the file, before read.csv() changed it.
find_columns <- function(table, wanted, argument) {
  names <- names(table$columns)
  if (!(is.character(wanted) || is.numeric(wanted)) || length(wanted) == 0 || anyNA(wanted)) {
    refuse(argument, "the name or number of a column", wanted)
  }
  unlist(lapply(wanted, function(one) {
    found <- which(if (is.numeric(one)) seq_along(names) == one else names == one)
    if (length(found) == 0 && is.character(one)) {
      found <- which(header_key(names) == header_key(one))
    }
    if (length(found) > 0) return(found)
    abort(
      "name", quoted(argument), " names ", quoted(one), ", which is not a column of ",
      quoted(table$name), ".", suggest(as.character(one), names)
    )
  }))
}
