# What the labels of categories say: where they lie on a scale, or that they are no answer at all.
# The words are English, and serve where the values cannot tell (see input-order.R): which of two
# categories is the higher, and what an item is that hardly goes with the others.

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

# What a first word multiplies a place by.
scale_degrees <- c(
  "strongly|very|extremely|completely|totally" = 2, "somewhat|slightly|moderately|fairly" = 0.5,
  not = -1
)

# The place of each label on a scale, or NA. A label's own number comes before its words.
scale_scores <- function(labels) {
  text <- tolower(plain_text(labels))
  numbers <- text_to_number(sub("^[^0-9-]*(-?[0-9][0-9.]*).*", "\\1", gsub(",", "", text)))
  if (!anyNA(numbers)) return(numbers - grepl("^(<|under|less|below)", text) / 2)
  text <- trimws(gsub("[^a-z]+", " ", text))
  scores <- unname(scale_places[first_match(text, paste0("\\b(", names(scale_places), ")\\b"))])
  degree <- unname(scale_degrees[first_match(text, paste0("^(", names(scale_degrees), ") "))])
  # A word is also placed by its opposite, as "useful" is beside "not useful".
  last <- sub(".* ", "", text)
  stems <- sub("^(dis|un|in)", "", last)
  opposed <- stems != last & stems %in% last
  scores[is.na(scores) & (!is.na(degree) | last %in% stems[opposed])] <- 1
  scores[opposed] <- -1
  ifelse(abs(scores) %in% 1 & !is.na(degree), scores * degree, scores)
}

reads_like_scale <- function(labels) {
  scores <- scale_scores(labels)
  mean(!is.na(scores)) >= 0.5 && length(unique(scores[!is.na(scores)])) >= 2
}

name_order <- function(x) paste(shorten(as.character(utils::head(x, 8)), 24), collapse = " < ")

# Values cannot tell these, since those who refuse one question refuse others. "Does not apply" is
# an answer where another label applies, or where it says how much.
is_non_answer <- function(labels) {
  text <- tolower(plain_text(labels))
  graded <- grepl("at all", text) | (grepl("appl", text) & sum(grepl("appl", text)) > 1)
  !graded & grepl(text, pattern = paste0("\\b", any_of(
    "(do ?n.{0,3}t|not|doesn.{0,3}t) (know|remember|apply)", "refus\\w*", "declined?", "missing",
    "(in|not )applicable", "no (answer|response|reply|opinion)", "not (asked|answered|stated)",
    "not ascertained", "prefer not", "rather not", "can.{0,4}t (say|choose)", "skip(ped)?",
    "unknown", "dk", "n/a", "iap"
  ), "\\b"))
}

# The labels that a factor or a column of SPSS or Stata uses, named by code.
used_labels <- function(x) {
  codes <- attr(x, "value_labels")
  if (is.factor(x)) codes <- stats::setNames(seq_along(levels(x)), levels(x))
  if (is.null(codes)) return(character())
  codes <- sort(codes[codes %in% unclass(x)[!is.na(x)]])
  stats::setNames(names(codes), codes)
}

is_missorted <- function(x) {
  is.ordered(x) && is_alphabetical(levels(x)) && reads_like_scale(levels(x)) &&
    is.unsorted(scale_scores(levels(x)), na.rm = TRUE)
}

# Three codes or more, each with a label, that are not the steps of a scale.
is_nominal <- function(x) {
  if (is.null(attr(x, "value_labels"))) return(FALSE)
  labels <- used_labels(x)
  answers <- labels[!is_non_answer(labels)]
  all(x %in% c(NA, names(labels))) && length(answers) >= 3 && !reads_like_scale(answers)
}

# `labels` has those of each column, named by code.
warn_of_non_answers <- function(labels, name) {
  labels <- Filter(length, labels)
  found <- unlist(Map(labels, names(labels), f = function(own, column) {
    own <- own[is_non_answer(own)]
    sprintf("%s (%s) in %s", encodeString(own, quote = "\""), names(own), quoted(column))
  }))
  if (length(found) == 0) return(invisible())
  warn(
    "code", "In ", quoted(name), ", these codes are fitted as if they were answers: ",
    enumerate(found), ". Replace them with NA."
  )
}

order_advice <- "Set an order with factor(levels = , ordered = TRUE)"
