# The bridge to the C++ core.

use_vector_kernels <- function() {
  choice <- getOption("shrinkgraph.kernels", "auto")
  check_choice(choice, "shrinkgraph.kernels", c("auto", "portable")) == "auto"
}

core_model <- function(fit) {
  data <- fit$data
  settings <- fit$settings
  list(
    p = dimension(fit), rows = data$rows, centred = settings$center,
    scatter = as.double(data$scatter),
    data = if (is.null(data$values)) numeric() else standardise(data$values, data),
    df = if (estimates_df(settings)) NA_real_ else settings$df,
    prior = settings$prior$name, prior_settings = settings$prior$settings,
    hyper_count = length(settings$prior$hyper), sampler = settings$sampler,
    warmup = settings$warmup, thin = thinning(fit), edge_size = edge_size(fit),
    use_vector = use_vector_kernels()
  )
}

# Calls use(handle) with the chains open in the core. The core writes into the vectors of `chains`,
# which must therefore belong to the caller alone.
with_chains <- function(model, chains, use) {
  handle <- core_open(model, chains)
  on.exit(core_close(handle))
  result <- withCallingHandlers(use(handle), "shrinkgraph::PrecisionLost" = function(e) {
    abort(
      "Sampling stopped because ", conditionMessage(e), ". Set `scale = TRUE`, remove columns ",
      "that are combinations of others, or use a larger `diagonal_rate` or a milder `init`."
    )
  })
  core_save(handle)
  result
}
