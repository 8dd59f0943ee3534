# Posterior means under a predictive distribution (see posterior-predictive.R).

# Standardised, or NULL if the fit has none.
fitted_covariates <- function(fit) {
  if (!is.null(fit$data$covariates)) standardise(fit$data$covariates$values, fit$data$covariates)
}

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

covariate_covariance <- function(predictive) {
  sandwich(predictive$stretch, stats::cov(fitted_covariates(predictive$fit)))
}

# The covariance of e in the fitted rows, from the mean of one matrix or of the other.
fitted_residual <- function(predictive, estimate) {
  fit <- predictive$fit
  if (estimate == "covariance") {
    return(predictive$level * unname(unpack(pooled_rate(fit, "covariance"), fit$data$names)))
  }
  precision <- unpack(pooled_mean(fit, "mean"), fit$data$names)
  predictive$level * tail_spread(mean_df(fit), least_recorded_df(fit)) * chol2inv(chol(precision))
}

residual_covariance <- function(predictive) {
  sandwich(predictive$map, fitted_residual(predictive, "covariance"))
}

# The covariance of the whole row, with the covariates' part, under a distribution that keeps the
# slopes.
total_covariance <- function(predictive, estimate = "covariance") {
  residual <- fitted_residual(predictive, estimate)
  total <- sandwich(predictive$map, residual)
  if (is.null(predictive$fit$data$covariates)) return(total)
  explained <- tcrossprod(mean_slopes(predictive$fit) %*% t(chol(covariate_covariance(predictive))))
  total + explained + slope_error(predictive) * residual
}

# Given Sigma, B is matrix normal, and its spread adds this multiple of Sigma to a row's covariance.
slope_error <- function(predictive) {
  fit <- predictive$fit
  design <- design_matrix(fit$data$covariates, fit$settings$center, fit$data$rows)
  own <- fit$settings$center + seq_len(covariate_count(fit))
  sum(covariate_covariance(predictive) * solve(crossprod(design))[own, own])
}

# The covariance of the row and then of its covariates.
stacked_covariance <- function(predictive, estimate) {
  total <- total_covariance(predictive, estimate)
  if (is.null(predictive$fit$data$covariates)) return(total)
  spread <- covariate_covariance(predictive)
  links <- mean_slopes(predictive$fit) %*% spread
  unname(rbind(cbind(total, links), cbind(t(links), spread)))
}

in_own_units <- function(covariance, fit) {
  structure(covariance * tcrossprod(fit$data$scale), dimnames = rep(list(fit$data$names), 2))
}

# The mean cuts between each column's categories.
mean_cuts <- function(fit) by_column(fit, pooled_mean(fit, "mean", extra_places(fit, "cut")))

# The weight of each modelled row, in the chains' order.
mean_weights <- function(fit) {
  rows <- seq_len(modelled_count(fit$data))
  if (is_heavy_tailed(fit$settings)) pooled_mean(fit, "latent_mean", rows) else rep(1, length(rows))
}
