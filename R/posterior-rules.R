# The rules that say which of a network's possible edges are there.

default_levels <- c(
  probability = 0.5, fdr = 0.1, interval = 0.9, threshold = 0.001, inclusion = 0.5
)

# A flag for each edge. `edges` has their `probability`, and functions that give their `estimate`,
# their `intervals` at a level, their `entries` in the data's units, their probabilities of
# `inclusion`, and which of them are `free` and not known zeros.
apply_rule <- function(rule, level, edges, fit) {
  rule <- check_choice(rule, "rule", names(default_levels))
  if (is.null(level)) level <- default_levels[[rule]]
  check_level <- if (rule == "threshold") check_positive else check_fraction
  level <- check_level(level, "level")
  probability <- edges$probability
  switch(rule,
    probability = probability >= level,
    fdr = {
      ranked <- order(-probability, -abs(edges$estimate()))
      ranked <- ranked[rep_len(edges$free(), length(ranked))[ranked]]
      false_share <- cumsum(1 - probability[ranked]) / seq_along(ranked)
      replace(logical(length(probability)), ranked[false_share <= level], TRUE)
    },
    interval = {
      check_interval(fit, level)
      limits <- edges$intervals(level)
      limits[, 1] > 0 | limits[, 2] < 0
    },
    threshold = abs(edges$entries()) >= level,
    inclusion = edges$inclusion() >= level
  )
}
