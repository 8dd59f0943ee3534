# A fit is its data, its settings and the full state of its chains. src/chain/model.h describes the
# chains' vectors, and CONTRIBUTING.md what a change to this format requires.

fit_format <- 1L

dimension <- function(fit) length(fit$data$names)

missing_count <- function(fit) sum(is.na(fit$data$values))

# The parameters that follow packed Omega.
extra_names <- function(fit) {
  has_mean <- fit$settings$center && !is.null(fit$data$values)
  c(
    names(fit$settings$prior$hyper),
    if (estimates_df(fit$settings)) "df",
    if (has_mean) paste0("mu[", seq_len(dimension(fit)), "]"),
    character()
  )
}

parameter_count <- function(fit) packed_size(dimension(fit)) + length(extra_names(fit))

# A power of two, so that the draws of a longer run are a subset of those of a shorter one.
thinning <- function(fit) {
  settings <- fit$settings
  room <- settings$max_draws_mb * 2^20 / (8 * parameter_count(fit) * settings$chains)
  thin <- 1
  while (settings$iter %/% thin > room) thin <- 2 * thin
  thin
}

draws_per_chain <- function(fit) fit$settings$iter %/% thinning(fit)

# Up to 64 batch means for each parameter, and fewer where those would take over 64 MB a chain.
batch_room <- function(parameters) 2^min(6, max(3, floor(log2(2^24 / parameters))))

position_names <- c("sweep", "column", "next_rebuild", "pd_violations", "drift", "dominated_share")

integer_vectors <- c("random", "batch_means", "edge_count", "inclusion_count")

# The length of each of a chain's vectors.
chain_layout <- function(fit) {
  p <- dimension(fit)
  pairs <- pair_count(p)
  size <- parameter_count(fit)
  latent <- missing_count(fit) + is_heavy_tailed(fit$settings) * fit$data$rows
  c(
    parameters = size, tau = pairs, weight = pairs, latent = latent, sigma_base = p + pairs,
    sigma_pending = p, random = 40, position = length(position_names), mean = size, squares = size,
    open_batch = size, batch_means = size * batch_room(size), partial_mean = pairs,
    partial_squares = pairs, edge_count = pairs,
    inclusion_count = isTRUE(fit$settings$prior$has_inclusion) * pairs, covariance = p + pairs,
    latent_mean = latent, latent_squares = latent, draws = size * draws_per_chain(fit)
  )
}

vector_types <- function(names) ifelse(names %in% integer_vectors, "integer", "double")

blank_chain <- function(fit) {
  layout <- chain_layout(fit)
  chain <- stats::setNames(Map(vector, vector_types(names(layout)), layout), names(layout))
  hyper <- fit$settings$prior$hyper
  chain$parameters[packed_size(dimension(fit)) + seq_along(hyper)] <- as.double(hyper)
  names(chain$position) <- position_names
  dim(chain$draws) <- c(parameter_count(fit), draws_per_chain(fit))
  chain
}

edge_size <- function(fit) 1 / sqrt(fit$data$rows)

chain_positions <- function(fit, name) {
  vapply(fit$chains, function(chain) chain$position[[name]], numeric(1))
}

total_sweeps <- function(fit) as.double(fit$settings$warmup) + fit$settings$iter

is_finished <- function(fit) all(chain_positions(fit, "sweep") >= total_sweeps(fit))
