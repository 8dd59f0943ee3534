# A fit is its data, its settings and the full state of its chains. src/model/model.h describes the
# chains' vectors, and CONTRIBUTING.md what a change to this format requires.

fit_format <- 7L

dimension <- function(fit) length(fit$data$names)

missing_count <- function(fit) sum(is.na(fit$data$values))

# Otherwise the chains see the data only through their scatter matrix.
has_latent <- function(fit) is.null(fit$data$scatter)

is_multilevel <- function(fit) isTRUE(fit$settings$multilevel) && has_subjects(fit$data)

covariate_count <- function(fit) length(fit$data$covariates$scale)

cut_counts <- function(fit) {
  categories <- fit$data$categories
  if (is.null(categories)) numeric(dimension(fit)) else pmax(lengths(categories) - 1, 0)
}

# A list with each column's share of `cuts`, which has something for each cut.
by_column <- function(fit, cuts) {
  columns <- seq_len(dimension(fit))
  split(cuts, factor(rep(columns, cut_counts(fit)), columns))
}

# The df at which the chains record the covariance, if theirs is lower. A fit from an `earlier`
# format goes on as it began.
least_recorded_df <- function(fit) if (estimates_df(fit$settings) && !isTRUE(fit$earlier)) 3 else 2

learns_rates <- function(fit) fit$settings$prior$learns_rates

effect_count <- function(fit) lag_count(fit$data) * dimension(fit)^2

# The sds by which people differ: in their partial correlations and, for each lag, in the variables'
# effects on themselves and on others.
spread_names <- function(fit) {
  if (!is_multilevel(fit)) return(character())
  lags <- rep(seq_len(lag_count(fit$data)), each = 2)
  kinds <- rep_len(c("own_sd", "cross_sd"), length(lags))
  c("network_sd", paste0(kinds, ifelse(lags > 1, paste0("_", lags), "")))
}

# The parameters that belong to no variable.
lone_names <- function(fit) {
  c(names(fit$settings$prior$hyper), if (estimates_df(fit$settings)) "df", spread_names(fit))
}

# The parameters that follow packed Omega: the `kind` of each, its `variable` and, for a covariate's
# coefficient, a cut between categories, a lagged effect or a pair, which one it is (`k`). The
# effect of variable i, l rows earlier, has k = (l - 1) p + i.
extra_table <- function(fit) {
  own <- seq_len(dimension(fit))
  slopes <- seq_len(covariate_count(fit))
  lagged <- seq_len(lag_count(fit$data) * dimension(fit))
  cuts <- cut_counts(fit)
  part <- function(kind, variable, k = NA) {
    lapply(list(kind = kind, variable = variable, k = k), rep_len, length(variable))
  }
  parts <- list(
    part(lone_names(fit), rep(NA, length(lone_names(fit)))),
    part("mu", own[has_intercept(fit$data, fit$settings) && has_latent(fit)]),
    part("beta", rep(own, length(slopes)), rep(slopes, each = length(own))),
    part("cut", rep(own, cuts), sequence(cuts)),
    part("lag", rep(own, each = length(lagged)), lagged)
  )
  if (is_multilevel(fit)) {
    pairs <- pair_members(seq_len(pair_count(dimension(fit))))
    between <- list(part("between_mean", own), part("between_sd", own))
    parts <- c(parts, between, list(part("between_cor", pairs$i, pairs$j)))
  }
  do.call(Map, c(list(c), parts))
}

extra_names <- function(fit) {
  extras <- extra_table(fit)
  place <- paste0("[", extras$variable, ifelse(is.na(extras$k), "", paste0(",", extras$k)), "]")
  lagged <- extras$kind == "lag"
  from <- arrayInd(extras$k[lagged], c(dimension(fit), lag_count(fit$data)))
  place[lagged] <- sprintf("[%d,%d,%d]", from[, 1], extras$variable[lagged], from[, 2])
  paste0(extras$kind, ifelse(is.na(extras$variable), "", place))[seq_along(extras$kind)]
}

# Where the extras of one kind lie among the parameters.
extra_places <- function(fit, kind) {
  packed_size(dimension(fit)) + which(extra_table(fit)$kind == kind)
}

parameter_count <- function(fit) packed_size(dimension(fit)) + length(extra_table(fit)$kind)

# How many draws each chain may store.
draw_room <- function(fit) {
  fit$settings$max_draws_mb * 2^20 / (8 * parameter_count(fit) * fit$settings$chains)
}

# A power of two, so that the draws of a longer run are a subset of those of a shorter one.
thinning <- function(fit) {
  room <- draw_room(fit)
  thin <- 1
  while (fit$settings$iter %/% thin > room) thin <- 2 * thin
  thin
}

draws_per_chain <- function(fit) fit$settings$iter %/% thinning(fit)

# Up to 64 batch means for each parameter, and fewer where those would take over 64 MB a chain.
batch_room <- function(parameters) 2^min(6, max(3, floor(log2(2^24 / parameters))))

integer_vectors <- c("random", "order", "neighbours", "batch_means", "edge_count", "effect_count")

# The parts of a chain's latent values, in order.
latent_layout <- function(fit) {
  data <- fit$data
  p <- dimension(fit)
  if (is_multilevel(fit)) {
    return(c(
      weights = 0, gaps = gap_count(data), people = sum(person_layout(fit)) * subject_count(data),
      state = 2 * packed_size(p) + pair_count(p) + 1, between_scatter = packed_size(p),
      between_edges = pair_count(p), effect_scores = effect_count(fit)
    ))
  }
  subject_rows <- if (has_latent_subjects(data, fit$settings)) subject_count(data) + 2 else 0
  c(
    weights = if (is_heavy_tailed(fit$settings)) modelled_count(data) else 0,
    gaps = gap_count(data), ranks = sum(is_ordinal(data)) * data$rows,
    subjects = subject_rows * p
  )
}

# The parts of each person among those.
person_layout <- function(fit) {
  p <- dimension(fit)
  c(mean = p, effects = effect_count(fit), precision = packed_size(p), partial = pair_count(p))
}

# Where one `part` of a layout lies.
part_places <- function(layout, part) {
  cumsum(layout)[[part]] - layout[[part]] + seq_len(layout[[part]])
}

# The length of each of a chain's vectors.
chain_layout <- function(fit) {
  p <- dimension(fit)
  pairs <- pair_count(p)
  size <- parameter_count(fit)
  latent <- sum(latent_layout(fit))
  lone <- length(lone_names(fit))
  prior <- fit$settings$prior
  mean_terms <- if (is_informed(prior)) 1 + length(prior$knowledge) else 0
  core <- core_layout(prior$name, p, lag_count(fit$data), mean_terms)
  c(
    parameters = size, tau = pairs, weight = pairs, latent = latent, sigma_base = p + pairs,
    sigma_pending = p, random = core$random, position = length(core_position_names()), mean = size,
    squares = size, open_batch = size, batch_means = size * batch_room(size), partial_mean = pairs,
    partial_squares = pairs, edge_count = pairs,
    inclusion = if (fit$settings$prior$has_inclusion) 2 * pairs else 0, covariance = p + pairs,
    latent_mean = latent, latent_squares = latent, draws = size * draws_per_chain(fit), order = p,
    neighbours = core$neighbours, affinity = core$neighbours, lag_prior = core$lag_prior,
    effect_count = effect_count(fit), prior_mean = core$prior_mean, prior_state = core$prior_state,
    warm_trace = if (fit$settings$judged_warmup) core$traced_sweeps * (p + lone) else 0
  )
}

vector_types <- function(names) ifelse(names %in% integer_vectors, "integer", "double")

blank_chain <- function(fit) {
  layout <- replace(chain_layout(fit), "draws", 0)
  chain <- stats::setNames(Map(vector, vector_types(names(layout)), layout), names(layout))
  hyper <- fit$settings$prior$hyper
  chain$parameters[packed_size(dimension(fit)) + seq_along(hyper)] <- as.double(hyper)
  chain$order <- seq_len(dimension(fit)) - 1L
  names(chain$position) <- core_position_names()
  chain$draws <- core_blank_draws(parameter_count(fit), draws_per_chain(fit))
  chain
}

edge_size <- function(fit) fit$settings$edge_size %||% (1 / sqrt(informative_count(fit$data)))

# Within people, a multilevel fit's edges are at least this many standard errors. Diaries have few
# variables and many edges, so the prior shrinks little, and at one error a tenth of the zeros pass.
edge_errors <- 1.5

between_edge_size <- function(fit) fit$settings$edge_size %||% (1 / sqrt(subject_count(fit$data)))

chain_positions <- function(fit, name) {
  vapply(fit$chains, function(chain) chain$position[[name]], numeric(1))
}

total_sweeps <- function(fit) as.double(fit$settings$warmup) + fit$settings$iter

is_finished <- function(fit) all(chain_positions(fit, "sweep") >= total_sweeps(fit))

free_pairs <- function(fit) replace(rep(TRUE, pair_count(dimension(fit))), fit$data$zeros, FALSE)

# The source `i`, outcome `j` and `lag` of these effects, and the `unit` that standardises each: the
# standard deviation of its source over that of its outcome, within subjects.
effect_members <- function(fit, effects = seq_len(effect_count(fit))) {
  p <- dimension(fit)
  at <- arrayInd(effects, c(p, lag_count(fit$data), p))
  spreads <- fit$data$series$spreads
  list(i = at[, 1], j = at[, 3], lag = at[, 2], unit = spreads[at[, 1]] / spreads[at[, 3]])
}
