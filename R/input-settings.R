# The settings of a fit: all that decides its draws, apart from the data.

sampler_names <- c("coordinate", "hrs", "bgs")

check_df <- function(df) {
  if (identical(df, "estimate")) return(df)
  if (!is_number(df) || df <= 2) {
    refuse("df", "Inf, \"estimate\" or a number above 2, where the covariance exists", df)
  }
  as.double(df)
}

check_half_life <- function(half_life) {
  if (!is_number(half_life) || half_life < 1) {
    refuse("half_life", "a number of at least 1, or \"auto\"", half_life)
  }
  as.double(half_life)
}

check_sweeps <- function(sweeps, name) {
  words <- if (name == "iter") ", \"auto\" or \"strict\"" else " or \"auto\""
  if (is.character(sweeps)) refuse(name, paste0("a whole number", words), sweeps)
  check_count(sweeps, name, least = if (name == "warmup") 0 else 1)
}

setting_checks <- list(
  prior = function(x, name) check_prior(x),
  sampler = function(x, name) check_choice(x, name, sampler_names),
  chains = function(x, name) check_count(x, name),
  warmup = check_sweeps,
  iter = check_sweeps,
  center = function(x, name) check_flag(x, name),
  scale = function(x, name) check_flag(x, name),
  df = function(x, name) check_df(x),
  max_draws_mb = function(x, name) check_at_least(x, name, 0),
  seed = function(x, name) resolve_seed(x),
  half_life = function(x, name) check_half_life(x),
  edge_size = function(x, name) if (!is.null(x)) check_fraction(x, name),
  lags = function(x, name) check_count(x %||% 0, name, least = 0),
  multilevel = function(x, name) check_flag(x %||% FALSE, name)
)

# The flag that says of a setting that it is "auto". Its value is then left to first_settings().
# `iter = "strict"` is "auto" with the flag `strict`.
auto_flags <- c(warmup = "judged_warmup", iter = "auto", half_life = "refreshed")

# `given` and `changes` have arguments of fit_ggm().
check_settings <- function(given) change_settings(list(), given, names(setting_checks))

change_settings <- function(settings, changes, changed = names(changes)) {
  for (name in intersect(names(setting_checks), changed)) {
    value <- changes[[name]]
    if (name == "iter") settings$strict <- identical(value, "strict")
    if (name == "iter" && settings$strict) value <- "auto"
    if (name %in% names(auto_flags)) {
      settings[[auto_flags[[name]]]] <- identical(value, "auto")
      if (identical(value, "auto")) value <- 1
    }
    if (name == "multilevel") settings$chooses_multilevel <- is.null(value)
    settings[name] <- list(setting_checks[[name]](value, name))
  }
  settings
}

# What "auto" stands for at the start of a fit to so many `rows`. Optimised portfolios magnify Monte
# Carlo error, so a fit for forecasts never stops early.
first_settings <- function(settings, rows) {
  may_stop_early <- settings$judged_warmup && !is_dynamic(settings) && !settings$strict
  if (settings$judged_warmup) settings$warmup <- warmup_rule$lengths[1]
  if (settings$auto) settings$iter <- if (may_stop_early) auto_rule$early else auto_rule$first
  if (is_dynamic(settings)) settings$half_life <- max(1, rows / 4)
  settings
}

# Whether forecasts take their volatilities and betas from the latest rows; see ?risk_model.
is_dynamic <- function(settings) settings$refreshed

is_heavy_tailed <- function(settings) !identical(settings$df, Inf)

estimates_df <- function(settings) identical(settings$df, "estimate")

# The heaviest tails that a new row can have, where df is estimated. Spells of turbulence make the
# fitted rows' tails heavier than those of a row whose volatility has been forecast.
least_df <- function(settings) {
  if (!estimates_df(settings)) return(2)
  if (is_dynamic(settings)) 5 else 3
}

auto_rule <- list(first = 500L, early = 100L, cap = 10000L, draws = 100, share = 0.95)

strict_rule <- list(rhat = 1.01, draws = 400, cap = 50000L)

# See fit-warm-up.R.
warmup_rule <- list(
  lengths = c(50L, 100L, 150L, 200L, 300L, 400L, 600L, 800L, 1200L, 1600L), median_rhat = 1.1,
  far_rhat = 1.5, far_share = 0.05, mean_drift = 0.1, largest_drift = 10, hyper_rhat = 1.2,
  hyper_spread = 0.1
)
