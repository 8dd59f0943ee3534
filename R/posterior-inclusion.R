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
  free <- free_pairs(fit)
  if (any(free)) mean(inclusion_of(replace(empty, "chains", list(list(chain))))[free]) else 0.5
}

# Pairs x (slab, spike): the sums of their conditional probabilities (src/chain/inclusion.h).
inclusion_sums <- function(fit) matrix(pooled_sum(fit, function(chain) chain$inclusion), ncol = 2)

inclusion_of <- function(fit) proportions(inclusion_sums(fit), 1)[, 1]

# Only the counts of a fit from before format 7 can be 0. Half a draw then keeps the factor finite.
bayes_factors <- function(fit, pairs) {
  sums <- inclusion_sums(fit)[pairs, , drop = FALSE]
  sums[sums == 0] <- 0.25
  factors <- exp(log(sums[, 1]) - log(sums[, 2]) - stats::qlogis(prior_inclusion(fit)))
  replace(factors, !free_pairs(fit)[pairs], NA)
}

# The spike stands for "no edge" only while the rows cannot tell it from zero: up to this share of a
# partial correlation's standard error.
widest_spike <- 0.75

warn_of_wide_spike <- function(fit) {
  spike <- fit$settings$prior$settings$spike_sd
  diagonal <- stats::median(pooled_mean(fit, "mean", seq_len(dimension(fit))))
  error <- 1 / sqrt(informative_count(fit$data))
  if (spike / diagonal <= widest_spike * error) return(invisible())
  warn(
    "spike", "The spike holds partial correlations of about ", signif(spike / diagonal, 2),
    ", and these rows can show ones of ", signif(error, 2), ". So `bf_against` is evidence ",
    "that an edge is that small, and not that it is absent. For that, fit with `spike_sd = ",
    signif(diagonal * error / 5, 1), "`."
  )
}

check_has_inclusion <- function(fit) {
  if (!fit$settings$prior$has_inclusion) {
    abort(
      "fit", "Only fits under prior_spike_slab() have inclusion probabilities. See edge_table()."
    )
  }
}
