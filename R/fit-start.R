# Starting: from data and settings to a fit whose chains have yet to move. It says nothing, and
# samples nothing. The settings may be those of another fit.

# `init` is what read_init() gives.
start_fit <- function(data, settings, init = NULL) {
  check_data_exclusions(data, settings)
  settings <- first_settings(settings, data$rows)
  if (!is.null(data$values)) data <- prepare_data(data, settings)
  fit <- blank_fit(data, settings)
  if (!is.null(init)) return(start_chains(fit, list(pack_init(init, data))))
  if (is.null(settings$prior$pilot)) return(start_chains(fit, list(numeric())))
  # The run starts these chains, where those of the `pilot` have come to.
  pilot <- c(settings$prior$pilot, sampler = "coordinate", iter = 1, max_draws_mb = 0)
  fit$pilot <- start_chains(blank_fit(data, change_settings(settings, pilot)), list(numeric()))
  fit
}

check_data_exclusions <- function(data, settings) {
  given <- list(zeros = data$zeros, subject = data$series$subject, ordinal = any(is_ordinal(data)))
  check_exclusions(settings, given)
  if (settings$multilevel) check_has_people(data, fewest = 1)
}

blank_fit <- function(data, settings) {
  fit <- structure(list(format = fit_format, data = data, settings = settings), class = "ggm_fit")
  fit$chains <- replicate(settings$chains, blank_chain(fit), simplify = FALSE)
  fit
}

# `inits` has a packed Omega for each chain or for all, which is empty for a random start.
start_chains <- function(fit, inits) {
  model <- core_model(fit)
  inits <- rep_len(inits, length(fit$chains))
  for (k in seq_along(fit$chains)) {
    start <- function(handle) core_start(handle, fit$settings$seed, k, inits[[k]])
    with_chains(model, fit$chains[k], start)
  }
  fit
}

# NULL, or the user's matrix in the order of the data's columns.
read_init <- function(init, data) {
  if (is.null(init)) return(NULL)
  init <- check_positive_definite(init, "init")
  p <- length(data$names)
  if (nrow(init) != p) refuse("init", paste(p, "x", p, "to match the data"), init)
  init <- order_by_name(init, data$names, "init")
  if (any(pack(init)[p + data$zeros] != 0)) {
    abort("argument", "`init` must be zero wherever `zeros` says so.")
  }
  if (needs_softening(init, data)) {
    inform(
      "init", "`init` is nearly singular, so the chains start with its variances raised by 0.01%."
    )
  }
  init
}

# From a nearly singular matrix far from the posterior, the first steps would lose all their digits.
needs_softening <- function(init, data) {
  is.null(data$zeros) && isTRUE(max(diag(init) * diag(chol2inv(chol(init)))) > 1e5)
}

# On the prior's scale.
pack_init <- function(init, data) {
  init <- init * outer(data$scale, data$scale)
  if (!needs_softening(init, data)) return(pack(init))
  covariance <- chol2inv(chol(init))
  pack(chol2inv(chol(covariance + diag(1e-4 * diag(covariance)))))
}
