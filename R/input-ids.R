# Ids and labels of rows, which are compared by value, whatever their storage.

# Text that is equal where ids are: 100000 and "1e+05" are the same id, and so are 7 and "007".
# Whole numbers keep all their digits.
id_text <- function(x) {
  if (is.numeric(x)) {
    return(ifelse(is.finite(x) & x == round(x), sprintf("%.0f", as.double(x)), as_digits(x)))
  }
  text <- trimws(x)
  digits <- grepl("^[0-9]+$", text, useBytes = TRUE)
  numbers <- text_to_number(text)
  if (!anyNA(numbers[!is.na(text)])) text[!digits] <- id_text(numbers[!digits])
  replace(text, digits, sub("^0+(.)", "\\1", text[digits]))
}

# The places of the ids `x` among the text `known`.
match_ids <- function(x, known) {
  by_value <- match(id_text(x), id_text(known))
  if (is.numeric(x)) by_value else ifelse(x %in% known, match(x, known), by_value)
}

# A factor that is NA for blanks and for markers such as "n/a". Codes of SPSS or Stata get their
# labels.
label_groups <- function(groups) {
  if (is.numeric(groups)) {
    values <- sort(unique(c(groups)))
    known <- used_labels(groups)[as.character(values)]
    text <- ifelse(is.na(known), id_text(values), known)
    labels <- factor(match(groups, values), seq_along(values), make.unique(as.character(text)))
  } else {
    labels <- factor(groups)
  }
  text <- replace(levels(labels), is_no_answer(levels(labels)), NA)
  numbers <- !anyNA(text_to_number(text[!is.na(text)]))
  levels(labels) <- if (numbers) text[match(id_text(text), id_text(text))] else text
  labels
}
