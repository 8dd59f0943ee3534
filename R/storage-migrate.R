# Brings a fit of an older format up to the current one.
#
# Format 2 keeps the rows of every fit, and has more settings and more of the sweep's state. A fit
# of format 1 has its rows only if it had latent variables.
#
# Format 3 has the rows' own variances, and the setting `refreshed`. A fit from an `earlier` format
# keeps the level of risk and the recent volatilities that it had, unless they are far off.
#
# Format 4 has what warm-up decided about the sweep and its moves. An older chain keeps them all.
# Its scales are drawn anew when it goes on, since their weights belong to other proposals.
#
# Format 5 has subjects and lags, of which an older fit has none.
#
# Format 6 has the means and the state of the mixture prior, and the trace of a warm-up that is
# judged. An older fit uses none of them.
#
# Format 7 has the class of the data, and all that the prior declares. It sums conditional
# probabilities of the slab and the spike, for which an older chain's counts stand in. It can be
# strict or multilevel. An older fit with subjects and lags keeps the shared model, also in
# update().

migrate_fit <- function(fit) {
  if (fit$format == 1) {
    require_intact(is.list(fit$settings) && is.list(fit$data) && is.list(fit$chains), "chains")
    fit$settings[c("auto", "half_life", "edge_size")] <- list(FALSE, Inf, NULL)
    fit$chains <- lapply(fit$chains, migrate_chain, p = length(fit$data$names))
    fit$format <- 2L
  }
  if (fit$format == 2) {
    check_saved_data(fit$data)
    check_saved_settings(fit$settings)
    fit$settings$refreshed <- FALSE
    fit$data <- migrate_volatility(fit)
    fit[c("format", "earlier")] <- list(3L, TRUE)
  }
  if (fit$format == 3) {
    require_intact(is.list(fit$chains), "chains")
    fit$chains <- lapply(fit$chains, function(chain) {
      require_intact(is.list(chain) && is.double(chain$position), "position")
      chain$position[c("by_columns", "idle_swaps", "idle_cliques", "idle_relinks")] <- 0
      chain$position["migrated"] <- 1
      chain
    })
    fit$format <- 4L
  }
  if (fit$format == 4) {
    require_intact(is.list(fit$settings) && all(vapply(fit$chains, is.list, TRUE)), "chains")
    fit$settings$lags <- 0L
    fit$chains <- lapply(fit$chains, c, list(lag_prior = numeric(), effect_count = integer()))
    fit$format <- 5L
  }
  if (fit$format == 5) {
    require_intact(is.list(fit$settings) && all(vapply(fit$chains, is.list, TRUE)), "chains")
    fit$settings$judged_warmup <- FALSE
    unused <- list(prior_mean = numeric(), prior_state = numeric(), warm_trace = numeric())
    fit$chains <- lapply(fit$chains, c, unused)
    fit$format <- 6L
  }
  if (fit$format == 6) {
    check_saved_data(fit$data)
    check_saved_settings(fit$settings)
    class(fit$data) <- "ggm_data"
    fit$settings$prior <- check_prior(fit$settings$prior)
    require_intact(is.list(fit$chains), "chains")
    fit$chains <- lapply(fit$chains, migrate_inclusion, fit$settings$warmup)
    fit$settings$chooses_multilevel <- !has_subjects(fit$data) || lag_count(fit$data) == 0
    fit$settings[c("multilevel", "strict")] <- FALSE
    fit$format <- 7L
  }
  fit
}

# Whether ratios of variances are beyond both a factor of 1.5 and the noise of so many rows.
is_far_off <- function(ratios, rows) any(abs(log(ratios)) > max(log(1.5), 3 * sqrt(2 / rows)))

migrate_volatility <- function(fit) {
  data <- fit$data
  design <- design_matrix(data$covariates, fit$settings$center, data$rows)
  if (is.null(data$values)) {
    data$variances <- data$scatter[seq_along(data$names)] / (data$rows - ncol(design))
    return(data)
  }
  residuals <- standardise(data$values, data)
  continuous <- !is_ordinal(data)
  if (!is.null(data$covariates)) {
    residuals[, continuous] <- regress_columns(residuals[, continuous, drop = FALSE], design)
  }
  found <- describe_volatility(residuals, ncol(design), fit$settings$half_life)
  if (!is_far_off((found$recent / data$recent)^2, Inf)) found <- found["variances"]
  replace(data, names(found), found)
}

# A sweep that was under way starts again from its first column, at the state that it had reached.
migrate_chain <- function(chain, p) {
  require_intact(is.list(chain) && length(chain$position) == 6, "position")
  chain$position <- c(replace(chain$position, "column", 0), log_determinant = 0, migrated = 1)
  c(chain, list(order = seq_len(p) - 1L, neighbours = integer(8 * p), affinity = numeric(8 * p)))
}

# Every other sweep adds to the sums, so a draw counts half.
migrate_inclusion <- function(chain, warmup) {
  require_intact(is.list(chain) && is.integer(chain$inclusion_count), "inclusion_count")
  require_intact(is.double(chain$position), "position")
  kept <- max(0, chain$position["sweep"] - warmup)
  names(chain)[names(chain) == "inclusion_count"] <- "inclusion"
  replace(chain, "inclusion", list(c(chain$inclusion, kept - chain$inclusion) / 2))
}
