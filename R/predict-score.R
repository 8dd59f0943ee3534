#' @rdname predict.ggm_fit
#' @export
log_score <- function(fit, newdata, ndraws = 1000, covariates = NULL, subject = NULL,
                      time = NULL) {
  fit <- check_fit(fit)
  new <- new_rows(fit, newdata, claimed = list(subject, time))
  z <- standardise(new$x, fit$data)
  context <- row_context(fit, new, covariates, subject, time)
  numbers <- spread_draws(fit, ndraws)
  densities <- matrix(0, nrow(z), length(numbers))
  for_each_draw(fit, z, context, numbers, function(k, given) densities[, k] <<- given$log_density)
  peak <- apply(densities, 1, max)
  units <- drop((!is.na(z)) %*% log(fit$data$scale))
  stats::setNames(peak + log(rowMeans(exp(densities - peak))) - units, rownames(z))
}
