# Cells and headers that are text. Nothing here depends on the locale or the encoding.

is_text <- function(column) is.character(column) || is.factor(column)

# Text in any encoding, valid or not, as trimmed ASCII that is safe to match against.
plain_text <- function(x) {
  x <- gsub("\xc2\xa0|\xef\xbb\xbf", " ", as.character(x), useBytes = TRUE)
  trimws(iconv(x, "latin1", "ASCII", sub = "?"))
}

# A header without its case, spacing and punctuation. read.csv() may leave "X." for a leading mark.
header_key <- function(names) {
  gsub("[^a-z0-9]", "", tolower(sub("^X\\.(U\\.FEFF)?\\.*", "", plain_text(names))))
}

is_missing_text <- function(x) {
  markers <- c("", "na", "n/a", "nan", "null", "none", "-", "--", ".")
  text <- tolower(plain_text(x))
  is.na(x) | text %in% markers | grepl("^#(n/a|div/0!|value!|ref!|num!|name\\?|null!)", text)
}

text_to_number <- function(x) suppressWarnings(as.numeric(plain_text(x)))

# Whether most of a text column's cells are numbers in some dress.
looks_numeric <- function(column) {
  text <- plain_text(column[!is_missing_text(column)])
  length(text) == 0 || mean(grepl("^[-+($? ]*[0-9.,][0-9.,' ]*(e[-+]?[0-9]+)?[ %?)]*$", text)) > 0.5
}

explain_text <- function(column) {
  cells <- as.character(column[!is_missing_text(column)])
  text <- plain_text(cells)
  odd <- which(is.na(text_to_number(text)))[1]
  if (is.na(odd)) return("numbers stored as text. Convert them with as.numeric(as.character())")
  example <- describe(cells[odd])
  if (!looks_numeric(column)) {
    paste0("text, such as ", example, ". Remove the column, or code it as numbers")
  } else if (grepl("%", text[odd], fixed = TRUE)) {
    paste0("numbers with a percent sign, such as ", example, ". Remove it and divide by 100")
  } else if (grepl("[0-9],[0-9]", text[odd])) {
    paste0(
      "numbers with a decimal comma or a thousands separator, such as ", example,
      ". Read the file with dec = \",\", or remove the separators"
    )
  } else {
    paste0(
      "numbers mixed with text, such as ", example,
      ". Remove the text, or list it in `na.strings` when reading the file"
    )
  }
}
