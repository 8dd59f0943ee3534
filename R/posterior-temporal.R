#' The lagged effects of a vector autoregression
#'
#' `lag_effects(fit)[i, j, l]` is the posterior mean of the whole effect of variable `i`, `l` rows
#' earlier, on variable `j`, in their own units. For standardised effects with intervals, use
#' [edge_table()] with `network = "temporal"`.
#'
#' The effects have a horseshoe prior, whatever the prior of \eqn{\Omega}. It is centred on a common
#' autocorrelation and a persistent common factor, whose many small effects a sparse prior would
#' miss.
#'
#' @param fit A `ggm_fit` with `lags`.
#' @param subject `NULL` for the population, or one subject's id in a multilevel fit.
#' @return A numeric array with the named dimensions `from`, `to` and `lag`.
#' @references
#' Epskamp, S., Waldorp, L. J., Mottus, R. and Borsboom, D. (2018). The Gaussian graphical model in
#' cross-sectional and time-series data. \doi{10.1080/00273171.2018.1454823}
#' @seealso [connectedness()], and `vignette("methods")` for the likelihood and that prior.
#' @concept vector autoregression
#' @concept Granger causality
#' @concept temporal network
#' @examples
#' shocks <- simulate_ggm(200, ggm_design("ar1", 3), seed = 1)
#' x <- apply(shocks, 2, stats::filter, 0.5, "recursive")
#' round(lag_effects(fit_ggm(x, prior_auto(), lags = 1, seed = 1)), 2)
#' @export
lag_effects <- function(fit, subject = NULL) {
  fit <- check_fit(fit)
  require_lags(fit, "lag_effects()")
  scale <- fit$data$scale
  effects <- mean_effects(fit)
  if (!is.null(subject)) effects[] <- own_values(fit, "effects", own_number(fit, subject))
  as_effect_array(fit, effects * outer(rep(1 / scale, lag_count(fit$data)), scale))
}

# From the order of the parameters, in which the source runs fastest, then the lag.
as_effect_array <- function(fit, values) {
  names <- fit$data$names
  lags <- as.character(seq_len(lag_count(fit$data)))
  shaped <- array(values, c(length(names), length(lags), length(names)))
  structure(aperm(shaped, c(1, 3, 2)), dimnames = list(from = names, to = names, lag = lags))
}
