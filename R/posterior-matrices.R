#' Posterior mean matrices
#'
#' Means over every kept sweep, in the data's own units. The mean of the covariance matrix is not
#' the inverse of the mean precision matrix. For a Student-t fit, `precision_matrix()` is the
#' inverse of the scale matrix and `covariance_matrix()` is the covariance; see [fit_ggm()].
#'
#' With `covariates`, the three matrices describe what is left once those are accounted for, and
#' `covariate_effects()` gives their coefficients. With a `half_life` they are at recent
#' volatilities; [risk_model()] forecasts the total covariance of the rows to come. Ordinal columns
#' are on their latent scale, with a variance of 1.
#'
#' `inclusion_probabilities()` is for fits under [prior_spike_slab()]: the posterior probability
#' that each entry comes from the slab.
#'
#' @param fit,object A `ggm_fit`.
#' @param subject `NULL` for the population, or one subject's id in a multilevel fit. A person's own
#'   partial correlations lie about the population's, and so are not zero at known `zeros`.
#' @param ... Unused.
#' @return A named, symmetric p x p matrix. `coef()` is the precision matrix, and `nobs()` the
#'   number of rows, with `lags` of those that have so many before them.
#'   `covariate_effects()` has a row for each variable, and a column for each
#'   numeric covariate and for each level of a factor but the first.
#' @seealso [edge_table()], [posterior_draws()]
#' @concept inverse covariance matrix
#' @concept concentration matrix
#' @concept partial correlation
#' @examples
#' x <- simulate_ggm(100, ggm_design("ar1", 4), seed = 1)
#' fit <- fit_ggm(x, prior = prior_spike_slab(), seed = 1)
#' precision_matrix(fit)
#' covariance_matrix(fit)
#' partial_correlations(fit)
#' inclusion_probabilities(fit)
#' @export
precision_matrix <- function(fit) {
  fit <- check_fit(fit)
  unpack(pooled_mean(fit, "mean"), fit$data$names) / tcrossprod(report_scale(fit))
}

#' @rdname precision_matrix
#' @export
covariance_matrix <- function(fit) {
  fit <- check_fit(fit)
  in_own_units(residual_covariance(recent_predictive(fit)), fit)
}

#' @rdname precision_matrix
#' @export
partial_correlations <- function(fit, subject = NULL) {
  fit <- check_fit(fit)
  pairs <- pooled_mean(fit, "partial_mean")
  if (!is.null(subject)) pairs[] <- own_values(fit, "partial", own_number(fit, subject))
  from_pairs(pairs, 1, fit$data$names)
}

#' @rdname precision_matrix
#' @export
inclusion_probabilities <- function(fit) {
  fit <- check_fit(fit)
  check_has_inclusion(fit)
  from_pairs(inclusion_of(fit), 0, fit$data$names)
}

#' @rdname precision_matrix
#' @importFrom stats coef
#' @export
coef.ggm_fit <- function(object, ...) precision_matrix(object)

#' @rdname precision_matrix
#' @importFrom stats nobs
#' @export
nobs.ggm_fit <- function(object, ...) sum(has_all_lags(check_fit(object)$data))

#' @rdname precision_matrix
#' @param level `NULL` for a matrix; or a number, for a data frame of each `variable` and
#'   `covariate` with the `estimate` and the `lower` and `upper` limits of that coverage.
#' @export
covariate_effects <- function(fit, level = NULL) {
  fit <- check_fit(fit)
  covariates <- fit$data$covariates
  if (is.null(covariates)) abort("fit", "The fit has no `covariates`.")
  units <- outer(fit$data$scale, 1 / covariates$scale)
  names <- list(fit$data$names, colnames(covariates$values))
  effects <- structure(mean_slopes(fit) * units, dimnames = names)
  if (is.null(level)) return(effects)
  level <- check_fraction(level, "level")
  check_interval(fit, level)
  limits <- c(units) * central_limits(parameter_draws(fit, extra_places(fit, "beta")), level)
  data.frame(
    variable = names[[1]][row(effects)], covariate = names[[2]][col(effects)],
    estimate = c(effects), lower = limits[, 1], upper = limits[, 2]
  )
}
