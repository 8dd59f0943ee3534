# The groups of a table's rows.

fewest_group_rows <- 10

# What read_rows() gives, with the factor `group` for its rows.
read_grouped_rows <- function(x, groups, covariates, ordinal) {
  table <- as_variable_table(x, "x")
  if (length(dim(groups)) == 2 && ncol(groups) == 1) {
    groups <- as_table(groups, "groups")$columns[[1]]
  }
  if (is_string(groups)) {
    at <- find_columns(table, groups, "groups")[1]
    groups <- table$columns[[at]]
    ordinal <- without_column(ordinal, table, at)
    table$columns[[at]] <- NULL
  }
  if (!is.atomic(groups) || length(groups) < 2 || length(dim(groups)) > 1) {
    refuse("groups", "a column's name, or a label for each row of `x`", groups)
  }
  labels <- label_groups(plain_column(groups))
  # A column of the same file has lost its extra header rows too.
  if (length(labels) == NROW(x)) labels <- utils::tail(labels, table$rows)
  rows <- read_rows(x, covariates, ordinal, table)
  own <- if (!anyDuplicated(names(labels))) index_key(names(labels))
  at <- match_rows(rows$keys, own, table$rows, length(labels), "groups")
  refuse_unmatched(at, rows$kept, rows$keys, own, "groups")
  rows$group <- check_group_labels(unname(labels[c(at)]), rows$kept)
  rows
}

# `ordinal` for a table that is to lose the column `at`.
without_column <- function(ordinal, table, at) {
  if (is.logical(ordinal) && length(ordinal) == length(table$columns)) return(ordinal[-at])
  if (is.logical(ordinal) || length(ordinal) == 0) return(ordinal)
  chosen <- setdiff(find_columns(table, ordinal, "ordinal"), at)
  chosen - (chosen > at)
}

# A factor that is NA for blanks and for markers such as "n/a". Codes of SPSS or Stata get their
# labels.
label_groups <- function(groups) {
  labels <- factor(groups, exclude = c(NA, if (is.numeric(groups)) NaN))
  text <- levels(labels)
  if (!is.null(attr(groups, "value_labels"))) {
    known <- used_labels(groups)[text]
    text <- make.unique(ifelse(is.na(known), text, known))
  }
  levels(labels) <- replace(text, is_no_answer(text), NA)
  labels
}

check_group_labels <- function(labels, kept) {
  lacking <- which(is.na(labels) & kept)
  if (length(lacking) > 0) {
    abort(
      "group", "`groups` has a missing label in ", counted(length(lacking), "row"), ": ",
      enumerate(lacking), ". Drop those rows, or give them a group of their own."
    )
  }
  labels <- droplevels(labels[kept])
  sizes <- c(table(labels))
  if (length(sizes) < 2) {
    abort(
      "group", "`groups` has only the group ", quoted(names(sizes)), ", but a comparison needs two."
    )
  }
  spelling <- tolower(trimws(plain_text(names(sizes))))
  alike <- spelling %in% spelling[duplicated(spelling)] &
    !grepl("[^ -~]", names(sizes), useBytes = TRUE)
  if (any(alike)) {
    warn(
      "spelling", "`groups` has labels that differ only in case or spaces: ",
      enumerate(encodeString(names(sizes)[alike], quote = "\"")), ". Each is a group of its own."
    )
  }
  small <- sizes < fewest_group_rows
  if (any(small)) {
    abort(
      "group", "Each group needs at least ", fewest_group_rows,
      " rows, and `groups` has too few in ",
      enumerate(paste0(quoted(names(sizes)), " (", sizes, ")")[small]),
      ". Merge small groups, or drop their rows."
    )
  }
  labels
}
