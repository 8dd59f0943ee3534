# A fit's networks in one form, and the rules that say which of their possible edges are there.
#
# A network has a `name`, a flag for each edge that is `free` and no known zero, and the `size` that
# counts as an edge. The rest are functions of the edges' numbers `at`: their `places` among the
# parameters; their `ends`; the `estimate`, `sd` and `draws` of what is reported as `measure`; their
# `probability`; their `entries` in the data's units; and their probability of `inclusion`. An
# undirected one also finds its `packed` precision matrix, in any units, in a stored draw.

network_names <- c("contemporaneous", "temporal", "between")

check_network <- function(fit, network) {
  if (identical(network, network_names[1:2])) network <- network_names
  switch(check_choice(network, "network", network_names),
    contemporaneous = pair_network(fit),
    temporal = {
      require_lags(fit, "The temporal network")
      temporal_network(fit)
    },
    between = {
      require_multilevel(fit, "The between-person network")
      between_network(fit)
    }
  )
}

# All that the fit has.
fit_networks <- function(fit) {
  present <- c(TRUE, lag_count(fit$data) > 0, is_multilevel(fit))
  lapply(network_names[present], check_network, fit = fit)
}

pair_network <- function(fit) {
  cells <- function(x) x[pair_cells(dimension(fit))]
  list(
    fit = fit, name = "contemporaneous", directed = FALSE, measure = "partial_cor",
    free = free_pairs(fit), size = widened_size(fit, mean_spreads(fit)[["network_sd"]]),
    packed = function(draw) draw[seq_len(packed_size(dimension(fit)))],
    places = function(at) dimension(fit) + at,
    ends = pair_members,
    estimate = function(at = NULL) pooled_mean(fit, "partial_mean", at),
    sd = function(at) pooled_sd(fit, "partial_mean", "partial_squares", at),
    draws = function(at) do.call(partial_draws, c(list(fit), pair_members(at))),
    probability = function(at = NULL) pooled_rate(fit, "edge_count", at),
    entries = function() cells(precision_matrix(fit)),
    inclusion = function() cells(inclusion_probabilities(fit))
  )
}

temporal_network <- function(fit) {
  places <- extra_places(fit, "lag")
  unit <- effect_members(fit)$unit
  list(
    fit = fit, name = "temporal", directed = TRUE, measure = "effect",
    free = rep(TRUE, length(places)), size = widened_size(fit, effect_spreads(fit)),
    places = function(at) places[at],
    ends = function(at) effect_members(fit, at),
    estimate = function(at = TRUE) pooled_mean(fit, "mean", places[at]) * unit[at],
    sd = function(at) pooled_sd(fit, "mean", "squares", places[at]) * unit[at],
    draws = function(at) t(t(parameter_draws(fit, places[at])) * unit[at]),
    probability = function(at = NULL) pooled_rate(fit, "effect_count", at),
    entries = function() c(aperm(lag_effects(fit), c(1, 3, 2))),
    inclusion = function() abort("fit", "Lagged effects have a horseshoe, and no `inclusion`.")
  )
}

between_network <- function(fit) {
  places <- extra_places(fit, "between_cor")
  flags <- part_places(latent_layout(fit), "between_edges")
  list(
    fit = fit, name = "between", directed = FALSE, measure = "partial_cor",
    free = rep(TRUE, length(places)), size = between_edge_size(fit),
    packed = function(draw) c(rep(1, dimension(fit)), -draw[places]),
    places = function(at) places[at],
    ends = pair_members,
    estimate = function(at = TRUE) pooled_mean(fit, "mean", places[at]),
    sd = function(at) pooled_sd(fit, "mean", "squares", places[at]),
    draws = function(at) parameter_draws(fit, places[at]),
    probability = function(at = TRUE) pooled_mean(fit, "latent_mean", flags[at]),
    entries = function() {
      precision <- chol2inv(chol(in_own_units(between_covariance(fit), fit)))
      precision[pair_cells(dimension(fit))]
    },
    inclusion = function() abort("fit", "People's means have a horseshoe, and no `inclusion`.")
  )
}

# The numbers of the `most` edges with the largest estimates, of those that touch the `nodes`.
strongest_edges <- function(network, most, nodes = NULL) {
  ranked <- order(abs(network$estimate()), decreasing = TRUE)
  if (!is.null(nodes)) {
    nodes <- check_nodes(nodes, network$fit$data$names)
    ends <- network$ends(ranked)
    ranked <- ranked[ends$i %in% nodes | ends$j %in% nodes]
  }
  utils::head(ranked, most)
}

# Without a `level` the limits are NA.
edge_intervals <- function(network, at, level) {
  limits <- matrix(NA_real_, length(at), 2)
  if (is.null(level)) return(limits)
  in_memory_order <- order(at)
  for (block in column_blocks(network$fit, length(at))) {
    rows <- in_memory_order[block]
    limits[rows, ] <- central_limits(network$draws(at[rows]), level)
  }
  limits
}

describe_edges <- function(network, at, level) {
  fit <- network$fit
  ends <- network$ends(at)
  limits <- edge_intervals(network, at, level)
  edges <- data.frame(from = fit$data$names[ends$i], to = fit$data$names[ends$j])
  edges$lag <- ends$lag
  edges[[network$measure]] <- network$estimate(at)
  edges[c("sd", "lower", "upper")] <- list(network$sd(at), limits[, 1], limits[, 2])
  edges$probability <- network$probability(at)
  if (network$name == "contemporaneous" && fit$settings$prior$has_inclusion) {
    edges$inclusion <- inclusion_of(fit)[at]
  }
  edges
}

default_levels <- c(
  probability = 0.5, fdr = 0.1, interval = 0.9, threshold = 0.001, inclusion = 0.5
)

# A flag for each edge.
select_edges <- function(network, rule = "probability", level = NULL) {
  rule <- check_choice(rule, "rule", names(default_levels))
  check_level <- if (rule == "threshold") check_positive else check_fraction
  level <- check_level(level %||% default_levels[[rule]], "level")
  switch(rule,
    probability = network$probability() >= level,
    fdr = select_by_fdr(network, level),
    interval = {
      check_interval(network$fit, level)
      limits <- edge_intervals(network, seq_along(network$free), level)
      limits[, 1] > 0 | limits[, 2] < 0
    },
    threshold = abs(network$entries()) >= level,
    inclusion = network$inclusion() >= level
  )
}

select_by_fdr <- function(network, level) {
  prior <- network$fit$settings$prior
  if (network$name == "contemporaneous" && !prior$sparse) {
    warn(
      "fdr", "The ", prior$label, " is not a sparse prior, so the rule \"fdr\" selects far more ",
      "false edges than its `level`. Use prior_auto() or prior_spike_slab()."
    )
  }
  probability <- network$probability()
  ranked <- order(-probability, -abs(network$estimate()))
  ranked <- ranked[network$free[ranked]]
  false_share <- cumsum(1 - probability[ranked]) / seq_along(ranked)
  seq_along(probability) %in% ranked[false_share <= level]
}

select_pairs <- function(fit) select_edges(pair_network(fit))

select_effects <- function(fit) select_edges(temporal_network(fit))

# The estimates of the selected edges, and zeros elsewhere. Effects are from rows to columns, and of
# several lags the largest stands for all.
edge_matrix <- function(network, rule = "probability", level = NULL) {
  values <- network$estimate() * select_edges(network, rule, level)
  if (!network$directed) return(from_pairs(values, 0, network$fit$data$names))
  apply(as_effect_array(network$fit, values), 1:2, function(lags) lags[which.max(abs(lags))])
}

# What stands between the names of an edge's ends.
network_links <- c(contemporaneous = "-", temporal = "->", between = "~")

# The names of the variables of each of these entries: one on the diagonal, and otherwise two.
name_entries <- function(fit, at) {
  names <- quoted(fit$data$names)
  text <- names[at]
  for (network in fit_networks(fit)) {
    edges <- match(at, network$places(seq_along(network$free)), 0)
    ends <- network$ends(edges[edges > 0])
    text[edges > 0] <- paste0(names[ends$i], network_links[[network$name]], names[ends$j])
  }
  text
}

# The places among the parameters of the diagonal, and of the selected edges of each network.
graph_places <- function(fit) {
  selected <- function(network) network$places(which(select_edges(network)))
  c(seq_len(dimension(fit)), unlist(lapply(fit_networks(fit), selected)))
}
