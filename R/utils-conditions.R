# Errors, warnings and messages.

abort <- function(..., class = NULL) {
  stop(errorCondition(paste0(...), class = c(class, "shrinkgraph_error")))
}

warn <- function(..., class = NULL) {
  warning(warningCondition(paste0(...), class = c(class, "shrinkgraph_warning")))
}

inform <- function(..., class = NULL) {
  note <- simpleMessage(paste0(..., "\n"))
  class(note) <- c(class, "shrinkgraph_message", class(note))
  message(note)
}

refuse <- function(name, needed, x, remedy = NULL) {
  abort(quoted(name), " must be ", needed, ", not ", describe(x), ".", remedy)
}

suggest <- function(word, choices) {
  distance <- utils::adist(word, choices, ignore.case = TRUE)[1, ]
  if (isTRUE(min(distance, Inf) <= 2)) {
    paste0(" Did you mean ", quoted(choices[which.min(distance)]), "?")
  }
}
