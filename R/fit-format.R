# A fit is its data, its settings and the full state of its chains. src/chain/model.h describes the
# chains' vectors, and CONTRIBUTING.md what a change to this format requires.

fit_format <- 1L

check_fit <- function(fit) {
  if (!inherits(fit, "ggm_fit") || !is_number(fit$format)) {
    refuse("fit", "a result of fit_ggm()", fit)
  }
  check_format(fit$format)
  fit
}

check_format <- function(format) {
  if (format > fit_format) {
    abort(
      "This was saved in format ", format, " by a newer shrinkgraph, and this one reads up to ",
      "format ", fit_format, ". Update the package."
    )
  }
}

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

blank_chain <- function(fit) {
  p <- dimension(fit)
  pairs <- pair_count(p)
  size <- parameter_count(fit)
  prior <- fit$settings$prior
  latent <- missing_count(fit) + is_heavy_tailed(fit$settings) * fit$data$rows
  parameters <- numeric(size)
  parameters[packed_size(p) + seq_along(prior$hyper)] <- as.double(prior$hyper)
  list(
    parameters = parameters, tau = numeric(pairs), weight = numeric(pairs),
    latent = numeric(latent), sigma_base = numeric(p + pairs), sigma_pending = numeric(p),
    random = integer(40),
    position = stats::setNames(
      numeric(6), c("sweep", "column", "next_rebuild", "pd_violations", "drift", "dominated_share")
    ),
    mean = numeric(size), squares = numeric(size), open_batch = numeric(size),
    batch_means = integer(size * batch_room(size)),
    partial_mean = numeric(pairs), partial_squares = numeric(pairs), edge_count = integer(pairs),
    inclusion_count = integer(isTRUE(prior$has_inclusion) * pairs),
    covariance = numeric(p + pairs),
    latent_mean = numeric(latent), latent_squares = numeric(latent),
    draws = matrix(0, size, draws_per_chain(fit))
  )
}

edge_size <- function(fit) 1 / sqrt(fit$data$rows)

chain_positions <- function(fit, name) {
  vapply(fit$chains, function(chain) chain$position[[name]], numeric(1))
}

total_sweeps <- function(fit) as.double(fit$settings$warmup) + fit$settings$iter

is_finished <- function(fit) all(chain_positions(fit, "sweep") >= total_sweeps(fit))
