#' @rdname predict.ggm_fit
#' @export
log_score <- function(fit, newdata, ndraws = 1000, covariates = NULL, subject = NULL,
                      time = NULL) {
  fit <- check_fit(fit)
  new <- read_new_rows(fit, newdata, covariates, subject, time)
  score_rows(fit, new$x, new$context, ndraws)
}

score_rows <- function(fit, x, context, ndraws) {
  z <- standardise(x, fit$data)
  numbers <- spread_draws(fit, ndraws)
  densities <- matrix(0, nrow(z), length(numbers))
  for_each_draw(fit, z, context, numbers, function(k, given) densities[, k] <<- given$log_density)
  peak <- apply(densities, 1, max)
  units <- drop((!is.na(z)) %*% log(fit$data$scale))
  stats::setNames(peak + log(rowMeans(exp(densities - peak))) - units, rownames(z))
}
