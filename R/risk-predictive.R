# The distribution of the rows to come (see posterior-predictive.R). `later` is NULL, or a list of
# the rows `x` that followed the fit's, and of their standardised `covariates`.

# The mean of the distributions of the next `horizon` rows.
next_predictive <- function(fit, later = NULL, horizon = 1) {
  plain <- !is_dynamic(fit$settings) && identical(open_shares(fit, horizon), 1)
  if (plain) return(static_predictive(fit, later))
  carried_predictive(fit, next_covariance(fit, later, horizon))
}

# That of a static fit, at the volatilities that its half-life gives.
static_predictive <- function(fit, later) {
  predictive <- recent_predictive(fit)
  if (is.null(later)) return(predictive)
  moved <- function(rows) {
    recent <- function(x) size_averager(x^2)(decay_weights(nrow(x), fit$settings$half_life))
    unname(volatility_ratios(recent(rows), recent(rows[seq_len(fit$data$rows), , drop = FALSE])))
  }
  residuals <- standardise(rbind(fit$data$values, later$x), fit$data)
  if (!is.null(fit$data$covariates)) {
    covariates <- all_covariates(fit, later)
    residuals <- residuals - tcrossprod(covariates, mean_slopes(fit))
    predictive$stretch <- scale_map(moved(covariates), predictive$stretch)
  }
  predictive$map <- scale_map(moved(residuals), predictive$map)
  predictive
}

# The covariance of one of those rows: of the assets, and then of the covariates.
next_covariance <- function(fit, later, horizon, estimate = "covariance") {
  joint <- if (is_dynamic(fit$settings)) {
    dynamic_joint(fit, later, horizon, estimate)
  } else {
    stacked_covariance(static_predictive(fit, later), estimate)
  }
  joint * open_shares(fit, horizon, ncol(joint))
}

dynamic_joint <- function(fit, later, horizon, estimate) {
  joint <- stacked_covariance(evened_predictive(fit), estimate)
  z <- standardise(rbind(fit$data$values, later$x), fit$data)
  if (!is.null(fit$data$covariates)) z <- cbind(z, all_covariates(fit, later))
  forecast <- dynamic_covariance(unname(z), joint, fit$settings$half_life, horizon, dimension(fit))
  # A dummy or a count is no return, and keeps its variance.
  steady <- dimension(fit) + which(vapply(factor_columns(fit), is_whole, TRUE))
  if (length(steady) == 0) return(forecast)
  ratios <- replace(rep(1, ncol(joint)), steady, diag(joint)[steady] / diag(forecast)[steady])
  forecast * tcrossprod(sqrt(ratios))
}

factor_columns <- function(fit) {
  if (!is.null(fit$data$covariates)) as_columns(fit$data$covariates$values)
}

# The standardised covariates of the fitted and the `later` rows.
all_covariates <- function(fit, later) rbind(fitted_covariates(fit), later$covariates)

# The distribution under which the posterior's draws have this `joint` covariance on average.
carried_predictive <- function(fit, joint) {
  predictive <- fitted_predictive(fit)
  if (is.null(fit$data$covariates)) {
    predictive$map <- transport_map(residual_covariance(predictive), joint)
    return(predictive)
  }
  assets <- seq_len(dimension(fit))
  regression <- regress_block(joint, -assets, assets)
  slopes <- t(regression$slopes)
  residual <- regression$residual / (1 + slope_error(predictive))
  map <- transport_map(residual_covariance(predictive), residual)
  stretch <- transport_map(covariate_covariance(predictive), joint[-assets, -assets, drop = FALSE])
  centre <- mean_slopes(fit)
  shrink <- solve(stretch)
  carry <- function(drawn) slopes + map %*% (drawn - centre) %*% shrink
  replace(predictive, c("map", "stretch", "carry_slopes"), list(map, stretch, carry))
}

market_name <- function(fit) if (has_market(fit$data)) names(fit$data$covariates$table)[1]

# The names of the covariates' columns, any of which a book may hold, with that of any `market`.
factor_names <- function(fit) {
  names <- colnames(fit$data$covariates$values)
  if (length(names) > 0) structure(names, market = market_name(fit))
}
