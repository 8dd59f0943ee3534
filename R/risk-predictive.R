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
    covariates <- rbind(fitted_covariates(fit), later$covariates)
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
  assets <- seq_len(dimension(fit))
  z <- unname(standardise(rbind(fit$data$values, later$x), fit$data))
  forecast <- dynamic_covariance(z, joint[assets, assets], fit$settings$half_life, horizon)
  if (is.null(fit$data$covariates)) return(forecast)
  join_covariates(forecast, joint, !is.null(market_name(fit)))
}

# A covariate is g'r + u, its regression on the returns r under the fitted `joint` covariance. So
# the `forecast` of r gives that of g'r. The variance of u grows with that of g'r: in full for a
# `market`, which is a return itself, and for any other as far as r explains it.
join_covariates <- function(forecast, joint, market) {
  assets <- seq_len(ncol(forecast))
  fitted <- regress_block(joint, assets)
  links <- forecast %*% fitted$slopes
  explained <- crossprod(fitted$slopes, links)
  growth <- diag(explained) / pmax(diag(fitted$explained), .Machine$double.xmin)
  share <- diag(fitted$explained) / diag(joint)[-assets]
  if (market) share[1] <- 1
  unexplained <- fitted$residual * tcrossprod(sqrt(1 + share * (growth - 1)))
  rbind(cbind(forecast, links), cbind(t(links), (explained + t(explained)) / 2 + unexplained))
}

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
