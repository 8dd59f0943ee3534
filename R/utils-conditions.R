# Errors, warnings and messages. Each is of a `kind`, and ?conditions lists them all. The kind
# "join" gives an error the classes shrinkgraph_join_error and shrinkgraph_error.

condition_classes <- function(kind, type) paste0("shrinkgraph_", c(paste0(kind, "_"), ""), type)

abort <- function(kind, ...) {
  stop(errorCondition(paste0(...), class = condition_classes(kind, "error")))
}

warn <- function(kind, ...) {
  warning(warningCondition(paste0(...), class = condition_classes(kind, "warning")))
}

inform <- function(kind, ..., ending = "\n") {
  note <- simpleMessage(paste0(..., ending))
  class(note) <- c(condition_classes(kind, "message"), class(note))
  message(note)
}

refuse <- function(name, needed, x, remedy = NULL) {
  abort("argument", quoted(name), " must be ", needed, ", not ", describe(x), ".", remedy)
}

suggest <- function(word, choices) {
  distance <- utils::adist(word, choices, ignore.case = TRUE)[1, ]
  if (isTRUE(min(distance, Inf) <= 2)) {
    paste0(" Did you mean ", quoted(choices[which.min(distance)]), "?")
  }
}
