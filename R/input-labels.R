# What the labels of categories say: where they lie on a scale, or that they are no answer at all.
# The words are English.

# Words that have a place of their own. The first that matches counts.
scale_places <- c(
  "never|none|not at all" = -3, "always|excellent|extreme$|daily|every day" = 3,
  "neutral|neither|undecided|sometimes|medium|middle|mid|moderate$|average|fair$|maybe|same" = 0,
  "rarely|seldom|low|small|poor|bad|mild|weak|little|worse|negative|false|no$|absent|less" = -1,
  "often|frequently|usually|high|large|big|good|severe|strong$|a lot|better|positive|true" = 1,
  "yes|present|more|agree|satisfied|likely|important|happy|accurate|confident|much" = 1,
  "occasionally|slightly$|somewhat$|monthly" = -0.5, "moderately$|weekly" = 0.5, "very$" = 1,
  "extremely$" = 2, "disagree|dissatisfied|unlikely|unimportant|unhappy|inaccurate" = -1
)

# The place of each label on a scale, or NA. A label's own number comes before its words.
scale_scores <- function(labels) {
  text <- tolower(plain_text(labels))
  numbers <- text_to_number(sub("^[^0-9-]*(-?[0-9][0-9.]*).*", "\\1", gsub(",", "", text)))
  if (!anyNA(numbers)) return(numbers - grepl("^(<|under|less|below)", text) / 2)
  text <- trimws(gsub("[^a-z]+", " ", text))
  patterns <- stats::setNames(paste0("\\b(", names(scale_places), ")\\b"), names(scale_places))
  scores <- unname(scale_places[first_match(text, patterns)])
  # A word is also placed by its opposite, as "useful" is beside "not useful".
  last <- sub(".* ", "", text)
  opposed <- sub("^(dis|un|in)", "", last) %in% last & grepl("^(dis|un|in)", last)
  graded <- grepl("^(strongly|very|extremely|completely|totally|somewhat|slightly|not) ", text)
  scores[is.na(scores) & (graded | last %in% sub("^(dis|un|in)", "", last[opposed]))] <- 1
  scores[opposed] <- -1
  plain <- abs(scores) %in% 1
  strength <- 1 + grepl("^(strongly|very|extremely|completely|totally) ", text) -
    grepl("^(somewhat|slightly|moderately|fairly) ", text) / 2
  scores * ifelse(plain, strength * ifelse(grepl("^not ", text), -1, 1), 1)
}

reads_like_scale <- function(labels) {
  scores <- scale_scores(labels)
  mean(!is.na(scores)) >= 0.5 && length(unique(scores[!is.na(scores)])) >= 2
}

is_alphabetical <- function(labels) {
  identical(labels, sort(labels)) || identical(labels, sort(labels, method = "radix"))
}

name_order <- function(labels) paste(shorten(utils::head(labels, 8), 24), collapse = " < ")

warn_of_alphabetical_levels <- function(x, name) {
  labels <- levels(x)
  if (!is_alphabetical(labels) || !reads_like_scale(labels)) return(invisible())
  if (!is.unsorted(scale_scores(labels), na.rm = TRUE)) return(invisible())
  warn(
    "order", "The levels of ", quoted(name), " are merely alphabetical, but read like a scale: ",
    name_order(labels), ". They are fitted in that order. Give the real one with ",
    "factor(levels = , ordered = TRUE)."
  )
}

is_non_answer <- function(labels) {
  grepl(tolower(plain_text(labels)), pattern = paste0("\\b", any_of(
    "(do ?n.{0,3}t|not|doesn.{0,3}t) (know|remember|apply)", "refus\\w*", "declined?", "missing",
    "(in|not )applicable", "no (answer|response|reply|opinion)", "not (asked|answered|stated)",
    "not ascertained", "prefer not", "rather not", "can.{0,4}t (say|choose)", "skip(ped)?",
    "unknown", "dk", "n/a", "iap"
  ), "\\b"))
}

# The labels of the codes that a column of SPSS or Stata uses, named by code.
used_labels <- function(x) {
  labels <- attr(x, "value_labels")
  labels <- sort(labels[labels %in% x[!is.na(x)]])
  stats::setNames(as.character(names(labels)), labels)
}

# Three codes or more, each with a label, that are not the steps of a scale.
is_nominal <- function(x) {
  if (is.null(attr(x, "value_labels")) || !is.numeric(x)) return(FALSE)
  labels <- used_labels(x)
  answers <- labels[!is_non_answer(labels)]
  all(x %in% c(NA, as.numeric(names(labels)))) && length(answers) >= 3 && !reads_like_scale(answers)
}

warn_of_non_answers <- function(columns, name) {
  columns <- Filter(function(x) !is.null(attr(x, "value_labels")), columns)
  found <- unlist(Map(columns, names(columns), f = function(x, column) {
    labels <- used_labels(x)
    labels <- labels[is_non_answer(labels)]
    sprintf("%s (%s) in %s", encodeString(labels, quote = "\""), names(labels), quoted(column))
  }))
  if (length(found) == 0) return(invisible())
  warn(
    "code", "In ", quoted(name), ", these codes are fitted as if they were answers: ",
    enumerate(found), ". Replace them with NA."
  )
}

warn_of_nominal_codes <- function(columns) {
  nominal <- Filter(is_nominal, columns)
  if (length(nominal) == 0) return(invisible())
  warn(
    "code", "The codes of ", name_columns(names(nominal)),
    " are fitted as amounts, but their labels do not read like a scale: ",
    enumerate(shorten(used_labels(nominal[[1]]), 24)),
    ". Pass such a column in `covariates`, or name it in `ordinal` if its codes are in order."
  )
}
