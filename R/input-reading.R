#' How tables are read, checked and matched
#'
#' Every function reads a table in the same way: it finds the *keys*, which say which row is which,
#' and takes the other columns as variables. [as_returns()] describes tables of prices, and
#' [shrinkgraph-conditions] the classes of the warnings below.
#'
#' @section Keys and variables:
#' Keys are row names, the index of a zoo or xts, and columns of dates, times, ids or names. A
#' numeric column is a key only if its header suggests one and its values bear that out: evenly
#' spaced under `time`, or whole under `id`. It is then left out, with a message. One that merely
#' looks like an index stays a variable, with a warning. The order of the rows never decides which
#' columns are variables.
#'
#' Blanks, markers such as `"n/a"` and `"."`, and SPSS's missing codes are missing cells. Extra
#' header rows, a title above the header and an empty last column are left out, with a message.
#'
#' @section Matching rows:
#' `covariates`, a `market` and `groups` are matched to the rows of the data by the first of these
#' that the two tables allow. The second table may have further rows, but may lack none.
#'
#' 1. **Columns under the same name, and dates or times,** all at once. Those named in `subject` and
#'    `time` count too. Ids are compared by value, so 7 and `"007"` are the same.
#'    Times that have a zone are compared as instants, and others by their clocks. Weekly, monthly,
#'    quarterly or yearly rows need only fall in the same period. If a zone could change the match,
#'    a warning says so. The row names of [as_returns()] have no zone, so give it intraday tables in
#'    one zone.
#' 2. **Ids or row names with values in common.** Numeric row names are matched with each other, and
#'    with a column only if neither holds just 1 to n, since they may be left over from sorting.
#' 3. **Position.** If one table has keys that are out of order, or both have keys with nothing in
#'    common, this draws a warning. Names that have no order do not draw it beside a bare vector.
#'    To avoid it, keep everything in one table and name the columns.
#'
#' A `market` must have the time step of the returns. `covariates` at a finer step give the value
#' of each row's own date, with a warning.
#'
#' @section Matching names:
#' Weights, bounds, shocks and the groups of variables may be a named vector or a table. A table is
#' matched by the column or the row names that hold the most tickers, or by the headers of its one
#' row. If several columns could hold the values, that is an error. Text beside the numbers is
#' ignored, unless it could change what positions mean; see [as_positions()].
#'
#' @section Checks of the values:
#' These are warnings, and change nothing:
#'
#' * a column that is the total, the mean or an exact weighted sum of others, and shares that add up
#'   to a constant. Sums of only some columns are looked for in tables of up to 150;
#' * a row of totals or means, variables in rows, and price levels;
#' * counts that all grow with their row's total;
#' * heavy skew, from 20 rows (see [normal_scores()]);
#' * a number far off its column's scale, such as 8 beside 0 to 3;
#' * returns, a market or limits that seem to be in percent.
#'
#' @section The order of categories:
#' An ordinal or labelled item with 3 to 15 categories is checked against the six columns that go
#' best with it, in any language. Their first canonical variate should rise or fall with the
#' categories. The fit warns if an isotonic regression of its \eqn{K} means loses over a tenth of
#' their sum of squares, and more than \eqn{12 + 2 (6 + K)}. `vignette("evidence")` gives how
#' often that catches a scrambled order.
#'
#' English labels serve where the values cannot tell. They raise a warning for levels that are
#' merely alphabetical, for an answer such as "Don't know", and for codes that may be no scale. They
#' also say which of two categories given as text is the higher, and whether labelled codes among
#' the `covariates` get one slope or a coefficient each; a message gives the order or the
#' coefficients.
#'
#' @name shrinkgraph-tables
NULL

# The one reading of a user's table. To what as_table() gives, it adds
#   roles, suspicions  what each column is (input-roles.R)
#   keys               what tells its rows apart, of which kind and at which step (input-keys.R)
#   timeline           the key that orders the rows, if it is read with `dates` (input-timeline.R)
#   claimed            for each of the `arguments` that names columns of it, their places
# Fits, joins and backtests ask these, and look at no header for themselves.

# `dates` is NULL, or a list of the user's `date` and `order`. In new rows, a fit says which columns
# are `variables` and which others are `known`, whatever a few of their values suggest.
read_table <- function(x, name, arguments = list(), dates = NULL, variables = NULL, known = NULL) {
  table <- clean_cells(as_clean_table(x, name))
  naming <- Filter(function(given) names_columns(given, table), arguments)
  table$claimed <- Map(find_columns, wanted = naming, names(naming), MoreArgs = list(table = table))
  table$claimed$known <- which(names(table$columns) %in% c(variables, known))
  table <- find_keys(find_roles(table), dates)
  table$roles[names(table$columns) %in% variables] <- "variable"
  table
}

# Text is either the names of columns, or a value for each row.
names_columns <- function(given, table) {
  if (!is.character(given) || !is.null(dim(given)) || length(given) == 0) return(FALSE)
  named <- given %in% names(table$columns)
  few <- is.null(names(given)) && !anyDuplicated(given) && length(given) < length(table$columns)
  length(given) == 1 || (all(named) && !anyDuplicated(given)) ||
    ((any(named) || few) && length(given) != table$rows)
}

# The variables as a numeric matrix, with the rows' labels.
as_data_matrix <- function(table) {
  columns <- table$columns[is_variable(table)]
  if (length(columns) == 0) abort("table", quoted(table$name), " has no numeric columns.")
  x <- numeric_matrix(columns, table$name)
  refuse_columns(
    "column", colSums(is.infinite(x)) > 0, paste(quoted(table$name), "is infinite, with Inf in"),
    ". Replace it with a number, or with NA."
  )
  at <- label_column(table)
  labels <- if (is.na(at)) table$index else table$columns[[at]]
  if (!is.null(labels)) rownames(x) <- as.character(labels)
  x
}

# Text counts, so that it is refused by name.
is_variable <- function(table) table$roles %in% c("variable", "part", "text")

# The one column that dates or names the rows, or NA.
label_column <- function(table) {
  numbered <- table$roles %in% c("period", "id") & nzchar(table$headers) & is.null(table$index)
  distinct <- Filter(function(j) is_distinct(table$columns[[j]]), which(numbered))
  c(date_columns(table), which(table$roles == "name"), distinct, NA)[1]
}

# Says which columns are no variables, and which are kept though they may be none.
note_roles <- function(table) {
  names <- names(table$columns)
  plain <- !vapply(table$columns, is.numeric, TRUE) | table$hints == "date"
  obvious <- table$roles == "claimed" | (plain & seq_along(names) %in% label_column(table))
  note_index_columns(names[!is_variable(table) & !obvious])
  warn_of_suspects(table, is_variable(table) & nzchar(table$suspicions))
}

warn_of_suspects <- function(table, suspect, remedy = "remove it if it is none") {
  if (!any(suspect)) return(invisible())
  warn(
    "index", "In ", quoted(table$name), ", ", name_places(table, suspect),
    " may be an index of the rows, such as a year or an id. It is kept as a variable: ", remedy, "."
  )
}
