# What a header says of its column. A header only hints: input-roles.R weighs it against the values.

# A header as lower-case words. read.csv() may leave "X." for a leading mark.
header_words <- function(names) {
  text <- sub("^X\\.(U\\.FEFF)?\\.*", "", plain_text(names))
  tolower(trimws(gsub("[^A-Za-z0-9]+", " ", gsub("([a-z])([A-Z])", "\\1 \\2", text))))
}

header_key <- function(names) gsub(" ", "", header_words(names), fixed = TRUE)

any_of <- function(...) paste0("(", paste(c(...), collapse = "|"), ")")

# What readers put for an empty header.
is_blank_header <- function(names) {
  grepl("^(X(\\.?[0-9]+|\\.)?|V[0-9]+|\\.\\.\\.[0-9]+|Unnamed[:.][ .].*|)$", plain_text(names))
}

year_words <- any_of("f?year", "yr", "yyyy", "fy", "jahr", "ann?ee", "ann?o")
month_words <- any_of("month", "mon", "mm", "monat", "mois", "mes")
day_words <- any_of("day", "dd", "tag", "jour", "dia")
period_words <- any_of(
  year_words, month_words, day_words, "week", "quarter", "qtr", "hour", "period", "wave"
)

# The first that matches counts.
hint_patterns <- c(
  date = paste0("^", any_of(
    "dates?", "date ?time", "time ?stamp", "data ?date", "caldt", "yyyymm", "yyyymmdd"
  ), "$"),
  dated = "dates?\\b|\\b(datum|fecha|data|dt|datetime|timestamp|epoch|unix)\\b|caldt$",
  measure = "\\b(age|birth\\w*|born|yob|byear|built|dose|size|weight|height|income|score)\\b",
  period = paste0("^", period_words, "$"),
  timed = paste0("\\b", any_of(period_words, "time", "zeit"), "\\b|^t$"),
  occasion = paste0(
    "^", any_of(period_words, "beep", "prompt", "occasion", "burst", "when", "stamp", "elapsed"),
    "(no|nr|num|number)?$"
  ),
  id = paste0("\\bid\\b|^", any_of(
    "l?perm(no|co)", "gvkey", "cusip", "cik", "seqn", "subject", "participant", "respondent",
    "(case|row|sec|user|subj|subject|hh|p|s|u)id"
  ), "$"),
  counter = "\\b(index|idx|obs|row|rn|rownames?|no|nr|num|number|nummer|case|code|serial|sample)$",
  name = "^(name|label)$",
  label = "\\b(name|surname|label|e ?mail|address|phone|comments?|notes?)$"
)

# T is a ticker. ID_1 and ID_2, or id_a and id_b, are the items of a scale if they hold a few values
# again and again.
header_hints <- function(columns) {
  words <- header_words(names(columns))
  hints <- names(hint_patterns)[first_match(words, hint_patterns)]
  hints[is.na(hints) | names(columns) == "T"] <- ""
  stems <- sub(" [a-z0-9]+$", "", words)
  in_series <- grepl(" [0-9]+$", words) | stems %in% stems[duplicated(stems)]
  for (j in which(hints == "id" & grepl("\\bid .", words) & in_series)) {
    x <- columns[[j]]
    if (is.numeric(x) && !is_distinct(x) && max(x, na.rm = TRUE) <= 100) hints[j] <- ""
  }
  hints
}
