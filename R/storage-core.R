# The bridge to the C++ core.

kernel_choice <- function() {
  option <- "shrinkgraph.kernels"
  check_choice(getOption(option, "auto"), option, c("auto", "avx2", "portable"))
}

# Under learned rates, each cell is taken to carry noise of this share of its column's variance.
# That keeps the posterior proper, and within double precision, when columns are exact copies.
jitter_share <- 1e-8

# With ordinal columns, the coefficients' prior has this precision, in units of Omega. Under a flat
# one, a covariate that predicts a category perfectly would send its coefficient to infinity.
ordinal_ridge <- 0.01

core_model <- function(fit) {
  data <- fit$data
  settings <- fit$settings
  model <- list(
    p = dimension(fit), rows = modelled_count(data), dof = degrees_of_freedom(fit),
    scatter = numeric(), data = numeric(), zeros = as.integer(data$zeros) - 1L,
    df = if (estimates_df(settings)) NA_real_ else settings$df,
    least_df = least_recorded_df(fit),
    prior = settings$prior$name, prior_settings = settings$prior$settings,
    learns_rates = learns_rates(fit), hyper_count = length(settings$prior$hyper),
    sampler = settings$sampler, warmup = settings$warmup, thin = thinning(fit),
    edge_size = edge_size(fit), kernels = kernel_choice()
  )
  if (is_informed(settings$prior)) {
    model$terms <- prior_terms(settings$prior, data$names, prior_sds(fit), data$zeros)
  }
  jitter <- if (learns_rates(fit)) jitter_share else 0
  if (!has_latent(fit)) {
    model$scatter <- data$scatter
    if (jitter > 0) model$scatter[seq_len(model$p)] <- data$scatter[seq_len(model$p)] * (1 + jitter)
    return(model)
  }
  tables <- if (is_multilevel(fit)) multilevel_tables(fit) else chain_tables(data, settings)
  model[names(tables)] <- tables
  model$rows <- nrow(tables$data)
  variances <- if (settings$scale) 1 else colMeans(standardise(data$values, data)^2, na.rm = TRUE)
  c(model, starting_cuts(data), list(
    ridge = if (any(is_ordinal(data))) ordinal_ridge else 0,
    jitter = jitter * ifelse(is_ordinal(data), 1, variances),
    categories = if (is.null(data$categories)) integer(model$p) else lengths(data$categories)
  ))
}

multilevel_tables <- function(fit) {
  tables <- people_tables(fit$data, jitter_share)
  tables$people$edge_size <- between_edge_size(fit)
  tables$people$edge_errors <- if (is.null(fit$settings$edge_size)) edge_errors else 0
  tables
}

# The variables' standard deviations on the scale that the prior applies to.
prior_sds <- function(fit) {
  own <- seq_len(dimension(fit))
  if (fit$settings$scale) return(rep(1, length(own)))
  variances <- fit$data$variances %||% (fit$data$scatter[own] / degrees_of_freedom(fit))
  sqrt(replace(variances, is_ordinal(fit$data), 1))
}

# d = modelled rows - coefficients with a flat prior. Latent means have a proper one, and so has
# every coefficient beside ordinal columns. A multilevel chain integrates nothing out.
degrees_of_freedom <- function(fit) {
  data <- fit$data
  if (is_multilevel(fit)) return(modelled_count(data))
  flat <- has_intercept(data, fit$settings) + covariate_count(fit)
  if (has_subjects(data) && !has_latent_subjects(data, fit$settings)) {
    flat <- flat + length(unique(slot_subjects(data$series)[modelled_slots(data$series)]))
  }
  modelled_count(data) - if (any(is_ordinal(data))) 0 else flat
}

# Calls use(handle) with the chains open in the core. The core writes into the vectors of `chains`,
# which must therefore belong to the caller alone.
with_chains <- function(model, chains, use) {
  with_runs(list(model), list(chains), function(handles) use(handles[[1]]))
}

# The same for several models, each with its own list of chains and its own handle.
with_runs <- function(models, chains, use) {
  handles <- list()
  on.exit(for (handle in handles) core_close(handle))
  for (k in seq_along(models)) handles[[k]] <- core_open(models[[k]], chains[[k]])
  result <- withCallingHandlers(use(handles), "shrinkgraph::PrecisionLost" = function(e) {
    abort(
      "precision", "Sampling stopped because ", conditionMessage(e), ". Set `scale = TRUE`, ",
      "remove columns that are combinations of others, or use a larger `diagonal_rate` or a ",
      "milder `init`."
    )
  })
  for (handle in handles) core_save(handle)
  result
}

# The core hands control back this often, for progress, checkpoints and interrupts.
slice_seconds <- 0.2

# Advances until `sweeps` are done, or until between(done) returns FALSE.
advance_until <- function(handle, sweeps, cores, between) {
  repeat {
    done <- core_advance(handle, sweeps, slice_seconds, cores)
    core_check_interrupt()
    if (!between(done) || all(done >= sweeps)) break
  }
}

diagnose <- function(fit) {
  diagnostics <- core_diagnose(core_model(fit), fit$chains, fit$settings$iter)
  fit$diagnostics <- lapply(diagnostics, function(x) replace(x, is.nan(x), NA))
  fit
}
