# Bayes factors for the slab of a spike-and-slab prior.

# The prior probability of the slab. Only positive definite matrices count, and those have fewer
# large entries, so it is below the prior's own `inclusion`. A chain without data measures it.
prior_inclusion <- function(fit) {
  if (!is.null(fit$prior_inclusion)) return(fit$prior_inclusion)
  p <- dimension(fit)
  settings <- fit$settings
  settings[c("sampler", "chains", "warmup", "df", "max_draws_mb", "seed")] <-
    list("coordinate", 1L, if (p > 200) 20L else 100L, Inf, 0, 1L)
  settings$judged_warmup <- FALSE
  settings$iter <- as.integer(min(20000, max(10, 2e5 / p^1.5)))
  data <- list(
    names = fit$data$names, rows = 3, scatter = numeric(packed_size(p)), zeros = fit$data$zeros
  )
  empty <- list(data = data, settings = settings)
  model <- replace(core_model(empty), "dof", 0)
  chain <- blank_chain(empty)
  with_chains(model, list(chain), function(handle) {
    core_start(handle, 1L, 1L, c(rep(1, p), numeric(pair_count(p))))
    advance_until(handle, total_sweeps(empty), 1L, function(done) TRUE)
  })
  (sum(as.double(chain$inclusion_count)) + 0.5) / (settings$iter * sum(free_pairs(fit)) + 1)
}

# Half a draw on each side keeps them finite where every draw agrees.
bayes_factors <- function(fit, pairs) {
  draws <- as.double(fit$settings$iter) * length(fit$chains)
  posterior <- (pooled_rate(fit, "inclusion_count", pairs) * draws + 0.5) / (draws + 1)
  factors <- exp(stats::qlogis(posterior) - stats::qlogis(prior_inclusion(fit)))
  replace(factors, !free_pairs(fit)[pairs], NA)
}

check_has_inclusion <- function(fit) {
  if (!fit$settings$prior$has_inclusion) {
    abort(
      "fit", "Only fits under prior_spike_slab() have inclusion probabilities. See edge_table()."
    )
  }
}
