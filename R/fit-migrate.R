# Brings a fit of an older format up to the current one.
#
# Format 2 keeps the rows of every fit, and has more settings and more of the sweep's state. A fit
# of format 1 has its rows only if it had latent variables.

migrate_fit <- function(fit) {
  if (fit$format == 1) {
    require_whole(is.list(fit$settings) && is.list(fit$data) && is.list(fit$chains), "chains")
    fit$settings[c("auto", "half_life", "edge_size")] <- list(FALSE, Inf, NULL)
    fit$chains <- lapply(fit$chains, migrate_chain, p = length(fit$data$names))
    fit$format <- 2L
  }
  fit
}

# A sweep that was under way starts again from its first column, at the state that it had reached.
migrate_chain <- function(chain, p) {
  require_whole(is.list(chain) && length(chain$position) == 6, "position")
  chain$position <- c(replace(chain$position, "column", 0), log_determinant = 0, migrated = 1)
  c(chain, list(
    order = seq_len(p) - 1L, neighbours = integer(neighbour_count * p),
    affinity = numeric(neighbour_count * p)
  ))
}
