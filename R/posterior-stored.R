# Reads the stored draws, a few parameters or one draw at a time.

draw_count <- function(fit) draws_per_chain(fit) * length(fit$chains)

more_draws_advice <- function(fit) {
  if (thinning(fit) > 1) "Fit again with a larger `max_draws_mb`." else "Use extend_fit()."
}

check_has_draws <- function(fit) {
  if (draw_count(fit) == 0) abort("draws", "The fit stores no draws. ", more_draws_advice(fit))
}

# NULL, or why there can be no interval: each tail needs five draws.
interval_obstacle <- function(fit, level, available = draw_count(fit)) {
  needed <- ceiling(10 / (1 - level) - 1e-8)
  if (available >= needed) return(NULL)
  paste0(
    "Too few draws for a ", percent(level), " interval: ", format_count(available),
    ", where it needs ", format_count(needed), ". ",
    if (draw_count(fit) < needed) more_draws_advice(fit) else "Raise `ndraws`."
  )
}

note_few_draws <- function(fit) {
  settings <- fit$settings
  wanted <- settings$max_draws_mb > 0
  if (!wanted || thinning(fit) == 1 || is.null(interval_obstacle(fit, 0.9))) return(invisible())
  megabytes <- 8 * parameter_count(fit) * (200 + settings$chains) / 2^20
  inform(
    "draws", "`max_draws_mb` leaves room for ", counted(draw_count(fit), "stored draw"),
    ", but a 90% interval needs 100. Means, sds and edge probabilities do not depend on them. ",
    "For intervals, stop and set `max_draws_mb = ", ceiling(megabytes), "`."
  )
}

# Whether there can be an interval. If not, says that the limits will be NA.
offers_interval <- function(fit, level) {
  obstacle <- interval_obstacle(fit, level)
  if (!is.null(obstacle)) inform("interval", obstacle, " The limits are NA.")
  is.null(obstacle)
}

check_interval <- function(fit, level, available = draw_count(fit)) {
  obstacle <- interval_obstacle(fit, level, available)
  if (!is.null(obstacle)) abort("draws", obstacle)
}

tail_probabilities <- function(level) (1 + c(-level, level)) / 2

# The limits of the central interval of each column of `draws`, in a row each.
central_limits <- function(draws, level) core_column_quantiles(draws, tail_probabilities(level))

# Splits `count` columns of draws into blocks of about 8 MB.
column_blocks <- function(fit, count) {
  width <- max(1, 2^20 %/% draw_count(fit))
  lapply(seq(0, length.out = ceiling(count / width), by = width), function(before) {
    (before + 1):min(count, before + width)
  })
}

# All the parameters of one draw, on the prior's scale.
stored_draw <- function(fit, number) {
  slots <- ncol(fit$chains[[1]]$draws)
  fit$chains[[(number - 1) %/% slots + 1]]$draws[, (number - 1) %% slots + 1]
}

# Draws x parameters, on the prior's scale.
parameter_draws <- function(fit, at) {
  t(do.call(cbind, lapply(fit$chains, function(chain) chain$draws[at, , drop = FALSE])))
}

partial_draws <- function(fit, i, j) {
  ends <- unique(c(i, j))
  unit <- 1 / sqrt(parameter_draws(fit, ends))
  draws <- -parameter_draws(fit, packed_index(dimension(fit), i, j)) *
    unit[, match(i, ends), drop = FALSE] * unit[, match(j, ends), drop = FALSE]
  draws[, i == j] <- 1
  draws
}

# In the data's units. A mean is that of a row whose covariates are at their own means.
extra_draws <- function(fit, k) {
  data <- fit$data
  extras <- lapply(extra_table(fit), `[`, k)
  factor <- ifelse(is.na(extras$variable), 1, data$scale[extras$variable])
  slope <- extras$kind == "beta"
  factor[slope] <- factor[slope] / data$covariates$scale[extras$k[slope]]
  lagged <- extras$kind == "lag"
  factor[lagged] <- factor[lagged] / data$scale[(extras$k[lagged] - 1) %% dimension(fit) + 1]
  factor[extras$kind == "between_cor"] <- 1
  shift <- ifelse(extras$kind %in% c("mu", "between_mean"), data$center[extras$variable], 0)
  t(t(parameter_draws(fit, packed_size(dimension(fit)) + k)) * factor + shift)
}

# Numbers of stored draws, spread evenly over the chains.
spread_draws <- function(fit, most) {
  check_has_draws(fit)
  spread_evenly(draw_count(fit), check_count(most, "ndraws"))
}
