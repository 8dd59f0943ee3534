# Posterior means under a law (see posterior-law.R).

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

law_slopes <- function(law, slopes = mean_slopes(law$fit)) {
  t(t(apply_map(law$slope_map, slopes)) / law$slope_unit)
}

law_covariates <- function(law) stats::cov(fitted_covariates(law$fit)) * tcrossprod(law$stretch)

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

# The covariance of the whole row, with the covariates' part. Given Sigma, B is matrix normal, and
# its spread adds a multiple of Sigma.
law_total <- function(law, estimate = "covariance") {
  fit <- law$fit
  residual <- fitted_residual(law, estimate)
  total <- sandwich(law$map, residual)
  if (is.null(fit$data$covariates)) return(total)
  spread <- law_covariates(law)
  slopes <- law_slopes(law)
  design <- design_matrix(fit$data$covariates, fit$settings$center, fit$data$rows)
  own <- fit$settings$center + seq_len(ncol(slopes))
  doubt <- sum(spread / tcrossprod(law$slope_unit) * solve(crossprod(design))[own, own])
  total + tcrossprod(slopes %*% t(chol(spread))) + doubt * sandwich(law$slope_map, residual)
}

in_own_units <- function(covariance, fit) {
  structure(covariance * tcrossprod(fit$data$scale), dimnames = rep(list(fit$data$names), 2))
}
