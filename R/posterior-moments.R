# Posterior means under a law (see posterior-predictive.R).

fitted_covariates <- function(fit) standardise(fit$data$covariates$values, fit$data$covariates)

mean_df <- function(fit) {
  if (!estimates_df(fit$settings)) return(fit$settings$df)
  pooled_mean(fit, "mean", extra_places(fit, "df"))
}

mean_slopes <- function(fit) {
  matrix(pooled_mean(fit, "mean", extra_places(fit, "beta")), dimension(fit))
}

# A row's covariance over its scale matrix. A few odd rows can drive an estimated df to 2, where
# this has no bound, so there it is taken at a least df, and tail_level() makes up the rest.
tail_spread <- function(df, least = 2) 1 / (1 - 2 / pmax(df, least))

law_covariates <- function(law) sandwich(law$stretch, stats::cov(fitted_covariates(law$fit)))

# The covariance of e in the fitted rows, from the mean of one matrix or of the other.
fitted_residual <- function(law, estimate) {
  fit <- law$fit
  if (estimate == "covariance") {
    return(law$level * unname(unpack(pooled_rate(fit, "covariance"), fit$data$names)))
  }
  precision <- unpack(pooled_mean(fit, "mean"), fit$data$names)
  law$level * tail_spread(mean_df(fit), least_recorded_df(fit)) * chol2inv(chol(precision))
}

law_residual <- function(law) sandwich(law$map, fitted_residual(law, "covariance"))

# The covariance of the whole row, with the covariates' part, under a law that keeps the slopes.
law_total <- function(law, estimate = "covariance") {
  residual <- fitted_residual(law, estimate)
  total <- sandwich(law$map, residual)
  if (is.null(law$fit$data$covariates)) return(total)
  explained <- tcrossprod(mean_slopes(law$fit) %*% t(chol(law_covariates(law))))
  total + explained + slope_error(law) * residual
}

# Given Sigma, B is matrix normal, and its spread adds this multiple of Sigma to a row's covariance.
slope_error <- function(law) {
  fit <- law$fit
  design <- design_matrix(fit$data$covariates, fit$settings$center, fit$data$rows)
  own <- fit$settings$center + seq_len(covariate_count(fit))
  sum(law_covariates(law) * solve(crossprod(design))[own, own])
}

# The covariance of the row and then of its covariates.
law_joint <- function(law, estimate) {
  total <- law_total(law, estimate)
  if (is.null(law$fit$data$covariates)) return(total)
  spread <- law_covariates(law)
  links <- mean_slopes(law$fit) %*% spread
  unname(rbind(cbind(total, links), cbind(t(links), spread)))
}

in_own_units <- function(covariance, fit) {
  structure(covariance * tcrossprod(fit$data$scale), dimnames = rep(list(fit$data$names), 2))
}
