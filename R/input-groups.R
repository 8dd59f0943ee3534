# The groups of a table's rows.

fewest_group_rows <- 10

# What read_rows() gives, with the factor `group` for its rows.
read_grouped_rows <- function(x, groups, covariates, ordinal) {
  table <- read_table(x, "x", list(groups = groups, covariates = covariates))
  # A column of the same file has lost its extra header rows too.
  if (length(table$top) > 0 && NROW(groups) == NROW(x)) groups <- utils::tail(groups, table$rows)
  rows <- read_rows(table, covariates, ordinal)
  labels <- joined_columns(table, groups, "groups", rows$kept, "group", function(columns) {
    if (length(columns) > 1) refuse("groups", "a label for each row", groups)
    lapply(columns, label_groups)
  })
  rows$group <- check_group_labels(labels[[1]], rows$kept)
  rows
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
      enumerate(lacking), ". Drop those rows, or make them a group."
    )
  }
  labels <- droplevels(labels[kept])
  sizes <- c(table(labels))
  if (length(sizes) < 2) abort("group", "`groups` has only the group ", quoted(names(sizes)), ".")
  warn_of_spellings(names(sizes), "groups")
  small <- paste0(quoted(names(sizes)), " (", sizes, ")")[sizes < fewest_group_rows]
  if (length(small) == 0) return(labels)
  abort(
    "group", "Each group needs ", fewest_group_rows, " rows, and `groups` has too few in ",
    enumerate(small), ". Merge small groups, or drop their rows."
  )
}
