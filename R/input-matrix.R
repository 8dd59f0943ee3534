# A table of variables as a numeric matrix, whose row names come from its index or from a column.

# With `variables`, those columns are kept whatever they look like, and nothing is remarked on.
# The table's `keys` (see input-keys.R) and any `categories` become attributes.
as_data_matrix <- function(table, variables = NULL) {
  name <- table$name
  columns <- table$columns
  roles <- column_roles(table)
  numeric <- vapply(columns, is.numeric, logical(1))
  if (!is.null(variables)) {
    roles[numeric & index_kind(names(columns)) != "" & roles != "date"] <- "id"
    roles[names(columns) %in% variables] <- "variable"
  }
  roles[table$fixed] <- "variable"
  label <- label_column(table, roles)
  index <- roles %in% c("clock", "date") | (numeric & roles %in% c("step", "id")) |
    are_labels(table, roles) | seq_along(columns) %in% label
  keys <- c(columns[index & roles != "clock"], index_key(table$index))
  if (!is.na(label)) table$index <- columns[[label]]
  if (is.null(variables)) {
    plain <- seq_along(columns) %in% label & (!numeric | index_kind(names(columns)) == "date")
    note_index_columns(names(columns)[index & !plain])
    warn_of_index_columns(names(columns)[roles %in% c("part", doubtful_roles)], name)
  }
  x <- variable_matrix(columns[!index], name)
  if (!is.null(table$index)) rownames(x) <- as.character(table$index)
  structure(x, categories = table$categories[!index], keys = keys)
}

# Columns of text that name the rows: nearly all their values differ, or their header says so.
are_labels <- function(table, roles) {
  headed <- grepl(
    "\\b(name|surname|label|e ?mail|id|address|phone|comments?|notes?)$",
    header_words(names(table$columns))
  )
  found <- roles == "text"
  found[found] <- vapply(which(found), FUN.VALUE = TRUE, function(j) {
    values <- table$columns[[j]][!is.na(table$columns[[j]])]
    distinct <- length(unique(values))
    distinct >= 5 && distinct >= length(values) * if (headed[j]) 0.2 else 0.9
  })
  found
}

# The one column that dates or names the rows, or NA.
label_column <- function(table, roles) {
  columns <- table$columns
  headed <- index_kind(names(columns)) %in% c("id", "counter") |
    header_key(names(columns)) %in% c("name", "label")
  is_distinct <- function(j) !anyDuplicated(columns[[j]][!is_blank(columns[[j]])])
  numbered <- roles %in% c("step", "id") & !is_blank_header(names(columns)) & is.null(table$index)
  named <- roles == "text" & (headed | cumsum(roles != "id") == 1)
  c(date_candidates(table, roles), Find(is_distinct, c(which(named), which(numbered))), NA)[1]
}

warn_of_index_columns <- function(names, name) {
  if (length(names) == 0) return(invisible())
  warn(
    "index", "In ", quoted(name), ", ", name_columns(names), " may be an index of the rows (a ",
    "date, a year or an id) rather than a measurement. It is kept as a variable: remove it if it ",
    "is none."
  )
}

variable_matrix <- function(columns, name) {
  if (length(columns) == 0) abort("table", quoted(name), " has no numeric columns.")
  x <- numeric_matrix(columns, name)
  infinite <- colSums(is.infinite(x)) > 0
  if (any(infinite)) {
    abort(
      "column", quoted(name), " has Inf in ", name_columns(colnames(x)[infinite]),
      ". Replace it with a number, or with NA to have it imputed."
    )
  }
  x
}
