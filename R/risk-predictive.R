# The law of the rows to come (see posterior-predictive.R). `later` is NULL, or a list of the rows `x` that
# followed the fit's, and of their standardised `covariates`.

# The mean of the laws of the next `horizon` rows.
next_law <- function(fit, later = NULL, horizon = 1) {
  plain <- !fit$settings$refreshed && identical(open_shares(fit, horizon), 1)
  if (plain) static_law(fit, later) else carried_law(fit, next_covariance(fit, later, horizon))
}

# That of a fit which is not refreshed, at the volatilities that its half-life gives.
static_law <- function(fit, later) {
  law <- recent_law(fit)
  if (is.null(later)) return(law)
  moved <- function(rows) {
    recent <- function(x) size_averager(x^2)(decay_weights(nrow(x), fit$settings$half_life))
    unname(volatility_ratios(recent(rows), recent(rows[seq_len(fit$data$rows), , drop = FALSE])))
  }
  residuals <- standardise(rbind(fit$data$values, later$x), fit$data)
  if (!is.null(fit$data$covariates)) {
    covariates <- rbind(fitted_covariates(fit), later$covariates)
    residuals <- residuals - tcrossprod(covariates, mean_slopes(fit))
    law$stretch <- scale_map(moved(covariates), law$stretch)
  }
  law$map <- scale_map(moved(residuals), law$map)
  law
}

# The covariance of one of those rows: of the assets, and then of the covariates.
next_covariance <- function(fit, later, horizon, estimate = "covariance") {
  joint <- if (fit$settings$refreshed) {
    dynamic_joint(fit, later, horizon, estimate)
  } else {
    law_joint(static_law(fit, later), estimate)
  }
  joint * open_shares(fit, horizon, ncol(joint))
}

dynamic_joint <- function(fit, later, horizon, estimate) {
  joint <- law_joint(evened_law(fit), estimate)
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

# The law under which the posterior's draws have this `joint` covariance on average.
carried_law <- function(fit, joint) {
  law <- fitted_law(fit)
  if (is.null(fit$data$covariates)) {
    law$map <- transport_map(law_residual(law), joint)
    return(law)
  }
  assets <- seq_len(dimension(fit))
  regression <- regress_block(joint, -assets, assets)
  slopes <- t(regression$slopes)
  map <- transport_map(law_residual(law), regression$residual / (1 + slope_error(law)))
  stretch <- transport_map(law_covariates(law), joint[-assets, -assets, drop = FALSE])
  centre <- mean_slopes(fit)
  shrink <- solve(stretch)
  carry <- function(drawn) slopes + map %*% (drawn - centre) %*% shrink
  replace(law, c("map", "stretch", "carry_slopes"), list(map, stretch, carry))
}

market_name <- function(fit) {
  table <- fit$data$covariates$table
  if (isTRUE(attr(table, "market"))) names(table)[1]
}
