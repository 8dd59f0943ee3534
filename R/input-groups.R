# The groups of a table's rows.

fewest_group_rows <- 10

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
