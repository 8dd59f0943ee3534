# Words and numbers for messages and printed output.

quoted <- function(x) paste0("`", x, "`")

one_of <- function(arguments) paste(quoted(arguments), collapse = " or ")

format_count <- function(x) formatC(x, format = "f", digits = 0, big.mark = ",")

counted <- function(n, noun) paste0(format_count(n), " ", noun, if (n != 1) "s")

percent <- function(x) paste0(signif(100 * x, 3), "%")

enumerate <- function(x, most = 5) {
  shown <- paste(utils::head(x, most), collapse = ", ")
  if (length(x) > most) paste(shown, "and", format_count(length(x) - most), "more") else shown
}

name_columns <- function(names) {
  paste(if (length(names) == 1) "column" else "columns", enumerate(quoted(names)))
}

describe <- function(x) {
  if (is.null(x)) {
    "NULL"
  } else if (is.atomic(x) && length(x) == 1) {
    if (is.character(x)) encodeString(x, quote = "\"") else format(x)
  } else if (is.matrix(x)) {
    paste("a", nrow(x), "x", ncol(x), mode(x), "matrix")
  } else {
    paste0("an object of class ", class(x)[1], " and length ", length(x))
  }
}

shorten <- function(labels, width = 16) {
  labels <- encodeString(labels)
  ifelse(nchar(labels) > width, paste0(substr(labels, 1, width - 3), "..."), labels)
}

print_fields <- function(fields) {
  if (length(fields) == 0) return(invisible())
  labels <- format(paste0(names(fields), ": "))
  indent <- strrep(" ", nchar(labels[1]))
  for (k in seq_along(fields)) {
    width <- max(40, getOption("width"))
    writeLines(strwrap(fields[[k]], width, initial = labels[k], prefix = indent))
  }
}

print_table <- function(table) {
  numbers <- vapply(table, is.numeric, logical(1))
  table[numbers] <- lapply(table[numbers], function(x) format(round(x, 2), nsmall = 2))
  table[!numbers] <- lapply(table[!numbers], shorten)
  print(table, row.names = FALSE)
}

name_periods <- function(count) if (count == 1) "one period" else counted(count, "period")
