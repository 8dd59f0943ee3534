#' @rdname predict.ggm_fit
#' @export
log_score <- function(fit, newdata, ndraws = 1000, covariates = NULL) {
  fit <- check_fit(fit)
  new <- new_rows(fit, newdata)
  z <- standardise(new$x, fit$data)
  covariates <- new_covariates(fit, covariates, nrow(z), new)
  numbers <- spread_draws(fit, ndraws)
  densities <- matrix(0, nrow(z), length(numbers))
  for_each_law(fit, z, covariates, numbers, function(k, given) densities[, k] <<- given$log_density)
  peak <- apply(densities, 1, max)
  units <- drop((!is.na(z)) %*% log(fit$data$scale))
  stats::setNames(peak + log(rowMeans(exp(densities - peak))) - units, rownames(z))
}
