# The field's standard of convergence (Vehtari and others 2021), from the stored draws.

# The diagonal, the selected edges and the hyperparameters, the worst first: each one's `variable`
# as in posterior_draws(), its `label` for a message, `rhat`, `ess_bulk` and `ess_tail`, and whether
# it is `met`. The figures are NA for under 12 draws a chain.
strict_table <- function(fit) {
  lone <- lone_names(fit)
  graph <- graph_places(fit)
  at <- c(graph, packed_size(dimension(fit)) + seq_along(lone))
  entries <- entries_by_name(fit, place_names(fit, at))
  found <- matrix(NA_real_, length(at), 3, dimnames = list(NULL, c("rhat", "ess_bulk", "ess_tail")))
  for (block in if (draws_per_chain(fit) >= 12) column_blocks(fit, length(at))) {
    found[block, ] <- core_rank_diagnostics(entry_draws(fit, entries[block, ]), length(fit$chains))
  }
  table <- data.frame(
    variable = place_names(fit, at), label = c(name_entries(fit, graph), sprintf("`%s`", lone)),
    replace(found, is.nan(found), NA)
  )
  table$met <- strict_shortfall(table) <= 1 & (table$rhat < strict_rule$rhat) %in% TRUE
  `rownames<-`(table[order(-strict_shortfall(table)), ], NULL)
}

# About how many times as long a run each needs, since R-hat - 1 falls as one over the length. A
# point mass can leave the tails without a figure.
strict_shortfall <- function(table) {
  draws <- pmin(table$ess_bulk, table$ess_tail, na.rm = TRUE)
  shortfall <- pmax((table$rhat - 1) / (strict_rule$rhat - 1), strict_rule$draws / draws)
  replace(shortfall, is.na(shortfall), Inf)
}

# The names of the parameters at these places, as in posterior_draws().
place_names <- function(fit, at) {
  p <- dimension(fit)
  ends <- pair_members(pmax(1, at - p))
  names <- sprintf("omega[%d,%d]", ifelse(at <= p, at, ends$i), ifelse(at <= p, at, ends$j))
  extra <- at > packed_size(p)
  replace(names, extra, extra_names(fit)[at[extra] - packed_size(p)])
}

# Thinning by powers of two may use as little as half the room.
has_strict_room <- function(fit) draw_room(fit) * fit$settings$chains >= 2 * strict_rule$draws

# NULL, or why a fit does not meet the standard.
strict_problem <- function(fit) {
  table <- strict_table(fit)
  if (all(table$met)) return(NULL)
  if (!has_strict_room(fit)) {
    megabytes <- ceiling(8 * parameter_count(fit) * 10 * strict_rule$draws / 2^20)
    return(paste0("the strict standard needs more draws: set `max_draws_mb = ", megabytes, "`"))
  }
  if (anyNA(table$rhat)) return("there are too few draws to judge the strict standard")
  behind <- table[!table$met, ]
  figures <- sprintf(
    "%s (R-hat %.3f, ESS %.0f)", behind$label, behind$rhat,
    pmin(behind$ess_bulk, behind$ess_tail, na.rm = TRUE)
  )
  paste("the strict standard is missed by", enumerate(figures, 5))
}

format_strict <- function(table) {
  if (all(is.na(table$rhat))) return("too few stored draws to judge")
  paste0(
    if (all(table$met)) "met" else paste("missed by", sum(!table$met), "of", nrow(table)),
    sprintf(" (largest rank-normalised R-hat %.3f; ", max(table$rhat, na.rm = TRUE)),
    "least ESS ", format_count(floor(min(table$ess_bulk, na.rm = TRUE))), " in the bulk and ",
    format_count(floor(min(table$ess_tail, Inf, na.rm = TRUE))), " in the tails)",
    if (!all(table$met)) "; see `iter = \"strict\"`"
  )
}
