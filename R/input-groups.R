# The groups of a table's rows.

fewest_group_rows <- 10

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
