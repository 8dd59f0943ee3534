# Cells and headers that are text. Nothing here depends on the locale or the encoding.

is_text <- function(column) is.character(column) || is.factor(column)

# Text in any encoding, valid or not, as trimmed ASCII that is safe to match against.
plain_text <- function(x) {
  x <- gsub("\xc2\xa0|\xef\xbb\xbf", " ", as.character(x), useBytes = TRUE)
  trimws(iconv(x, "latin1", "ASCII", sub = "?"))
}

is_missing_text <- function(x) {
  markers <- c("", "na", "n/a", "nan", "null", "none", "-", "--", ".")
  text <- tolower(plain_text(x))
  is.na(x) | text %in% markers | grepl("^#(n/a|div/0!|value!|ref!|num!|name\\?|null!)", text)
}

text_to_number <- function(x) suppressWarnings(as.numeric(plain_text(x)))

is_blank <- function(x) {
  if (!is_text(x)) return(is.na(x))
  distinct <- unique(x)
  blank <- distinct[is_missing_text(distinct)]
  if (length(blank) == 0) logical(length(x)) else x %in% blank
}

# Up to 200 of a column's distinct texts, without the missing ones.
sample_text <- function(x) {
  for (cells in list(utils::head(x, 1000), x)) {
    text <- plain_text(utils::head(unique(cells), 220))
    text <- utils::head(text[!is_missing_text(text)], 200)
    if (length(text) > 0) break
  }
  text
}

# Whether most of a text column's cells are numbers in some dress.
looks_numeric <- function(column) {
  text <- sample_text(column)
  pattern <- "^([A-Z]{1,2}[$])?[-+($? ]*[0-9.,][0-9.,' ]*(e[-+]?[0-9]+)?[ %?)]*$"
  length(text) == 0 || mean(grepl(pattern, text)) > 0.5
}

# A column of numbers that markers such as "null", one currency sign or thousands separators turned
# into text. Any other column stays as it is. In "1,234" alone the comma may be a decimal one.
recover_numbers <- function(column) {
  if (!is_text(column)) return(column)
  distinct <- unique(column)
  known <- !is_missing_text(distinct)
  text <- plain_text(distinct[known])
  currency <- "^([A-Z]{1,2}[$]|[$?]+) *| *[$?]+$"
  signs <- unique(regmatches(text, regexpr(currency, text)))
  if (length(signs) == 1) text <- sub(currency, "", text)
  grouped <- grepl("^[0-9]{1,3}(,[0-9]{3})+(\\.[0-9]*)?$", text)
  if (any(grouped & grepl("[.]|,.*,", text)) || identical(signs, "$")) {
    text[grouped] <- gsub(",", "", text[grouped], fixed = TRUE)
  }
  numbers <- suppressWarnings(as.numeric(text))
  if (anyNA(numbers)) column else numbers[match(column, distinct[known])]
}

# `modelled` says whether the table is that of a fit, where text has other uses.
explain_text <- function(column, modelled) {
  cells <- as.character(column[!is_missing_text(column)])
  text <- plain_text(cells)
  odd <- which(is.na(text_to_number(text)))[1]
  if (is.na(odd)) {
    return(paste0(
      "numbers stored as text or as an unordered factor. Convert them with ",
      "as.numeric(as.character())", if (modelled) ", or pass the column in `covariates`"
    ))
  }
  example <- describe(cells[odd])
  summed <- grepl("^(grand )?(totals?|sum|mean|average)\\W*$", tolower(text[odd]))
  if (summed && looks_numeric(column)) {
    paste0(example, ", which starts a row of totals or means. Remove that row")
  } else if (!looks_numeric(column)) {
    paste0(
      "text, such as ", example, ". Remove the column",
      if (modelled) ", pass it in `covariates`, or make it an ordered factor"
    )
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
