# Cells and headers that are text. Nothing here depends on the locale or the encoding.

is_text <- function(column) is.character(column) || is.factor(column)

# Text in any encoding, valid or not, as trimmed ASCII that is safe to match against.
plain_text <- function(x) {
  x <- gsub("\xc2\xa0|\xef\xbb\xbf", " ", as.character(x), useBytes = TRUE)
  # A typographic minus must not pass for a currency sign, which recover_numbers() drops.
  x <- gsub("\xe2\x88\x92|\xe2\x80\x93|^\x96", "-", x, useBytes = TRUE)
  trimws(iconv(x, "latin1", "ASCII", sub = "?"))
}

# The place of the first pattern that each text matches, or NA.
first_match <- function(text, patterns) {
  found <- rep(NA_integer_, length(text))
  for (k in rev(seq_along(patterns))) found[grepl(patterns[k], text, perl = TRUE)] <- k
  found
}

mostly_match <- function(text, pattern, share = 0.8) {
  length(text) > 0 && mean(grepl(pattern, tolower(plain_text(utils::head(text, 200))))) > share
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

is_distinct <- function(x) !anyDuplicated(x[!is_blank(x)])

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
  pattern <- "^([a-z]{1,2}[$])?[-+($?< ]*[0-9.,][0-9.,' ]*(e[-+]?[0-9]+)?[ %?)]*$"
  length(text) == 0 || mostly_match(text, pattern, 0.5)
}

# A column of numbers that markers such as "null", one currency sign or thousands separators turned
# into text. Any other column stays as it is. In "1,234" alone the comma may be a decimal one.
recover_numbers <- function(column) {
  if (!is_text(column)) return(column)
  distinct <- unique(column)
  known <- !is_missing_text(distinct)
  text <- plain_text(distinct[known])
  negative <- grepl("^[A-Z$?]* *-", text)
  text[negative] <- sub("-", "", text[negative], fixed = TRUE)
  currency <- "^([A-Z]{1,2}[$]|[$?]+) *| *[$?]+$"
  signs <- unique(regmatches(text, regexpr(currency, text)))
  if (length(signs) == 1) text <- sub(currency, "", text)
  grouped <- grepl("^[0-9]{1,3}(,[0-9]{3})+(\\.[0-9]*)?$", text)
  if (any(grouped & grepl("[.]|,.*,", text)) || identical(signs, "$")) {
    text[grouped] <- gsub(",", "", text[grouped], fixed = TRUE)
  }
  numbers <- suppressWarnings(as.numeric(text)) * ifelse(negative, -1, 1)
  # Ids may differ in more digits than a number holds.
  merges <- anyDuplicated(numbers[which(abs(numbers) >= 2^53)]) > 0
  if (anyNA(numbers) || merges) column else numbers[match(column, distinct[known])]
}

# What text among numbers may be, by the first pattern that its first odd cell matches.
cell_remedies <- c(
  "^[<>]|^(bdl|b?lo[dq]|n.?d.?)$" = paste(
    "beyond a limit of detection. Such cells are not missing at random: put the limit in their",
    "place, and use normal_scores()"
  ),
  "^(grand )?(totals?|sum|mean|average)\\W*$" = "the start of a row of totals. Remove that row",
  "%" = "a number with a percent sign. Remove that, and divide by 100",
  "[0-9],[0-9]" = "a number with a decimal comma or a separator. Remove that, or use dec = \",\"",
  "." = "text. Remove the cells or the column, or list them in `na.strings` when reading the file"
)

# `modelled` says whether the table is that of a fit, where other columns have their uses.
explain_cells <- function(column, modelled) {
  cells <- as.character(column[!is_missing_text(column)])
  odd <- if (is_text(column)) cells[is.na(text_to_number(cells))][1] else NA
  uses <- if (modelled) ". Categories go in `ordinal` or in `covariates`"
  convert <- if (is.factor(column)) "as.numeric(as.character())" else "as.numeric()"
  if (is.na(odd)) return(paste0(class(column)[1], " values. Convert them with ", convert, uses))
  remedy <- cell_remedies[first_match(tolower(plain_text(odd)), names(cell_remedies))]
  paste0(describe(odd), ", which is ", remedy, if (!looks_numeric(column)) uses)
}

# read.csv() takes Ford and AT&T alone for FALSE and TRUE.
as_tickers <- function(x) {
  if (is.logical(x)) return(ifelse(x, "T", "F"))
  tickers <- if (is.numeric(x)) as_digits(x) else as.character(x)
  padded <- grepl("^ | $", tickers, useBytes = TRUE)
  tickers[padded] <- trimws(tickers[padded])
  tickers
}

as_digits <- function(x) ifelse(is.na(x), NA_character_, sprintf("%.15g", as.double(x)))

is_alphabetical <- function(labels) {
  identical(labels, sort(labels)) || identical(labels, sort(labels, method = "radix"))
}

warn_of_spellings <- function(labels, what) {
  keys <- gsub("[-. /_]", "", toupper(iconv(labels, "latin1", "ASCII", sub = "byte")))
  twins <- labels[keys %in% keys[duplicated(keys)] & is.na(text_to_number(labels))]
  if (length(twins) == 0) return(invisible())
  warn(
    "spelling", "The ", what, " ", enumerate(quoted(twins)), " differ only in case or spaces or ",
    "punctuation, and are kept apart. If they are one, spell it one way."
  )
}
