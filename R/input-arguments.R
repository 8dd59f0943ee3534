# Arguments that name columns of a table, or hold a value for each of its rows.

# What stands for the name of a column that is none of the table's.
unnamed_column <- c(given = "(given)", dates = "(dates)", rows = "(rows)")

# The columns that the argument `name` names or holds, passed through `read`.
argument_columns <- function(table, given, name, read) {
  known <- if (name == "time") seq_len(NCOL(given)) else 1
  columns <- joined_columns(table, given, name, FALSE, known, read)
  if (is.null(table$claimed[[name]])) names(columns)[] <- unnamed_column[["given"]]
  columns
}

# A list of one factor.
read_ids <- function(table, given, name) {
  argument_columns(table, given, name, function(columns) {
    if (length(columns) > 1) refuse(name, "one column, or an id for each row", given)
    if (is.double(columns[[1]]) && any(abs(unclass(columns[[1]])) >= 2^53, na.rm = TRUE)) {
      warn(
        "spelling", "The ids in ", quoted(name), " have more digits than a number holds, so some ",
        "may have merged. Read them as text."
      )
    }
    ids <- lapply(columns, label_groups)
    warn_of_spellings(levels(ids[[1]]), paste("ids in", quoted(name)))
    ids
  })
}
