#' @rdname predict.ggm_fit
#' @export
log_score <- function(fit, newdata, ndraws = 1000) {
  fit <- check_fit(fit)
  z <- standardise(new_rows(fit, newdata), fit$data)
  groups <- gap_patterns(z)
  read <- draw_reader(fit)
  numbers <- spread_draws(fit, ndraws)
  densities <- matrix(0, nrow(z), length(numbers))
  for (k in seq_along(numbers)) {
    law <- read(numbers[k])
    log_det <- 2 * sum(log(diag(chol(law$omega))))
    for (rows in groups) {
      given <- condition_rows(law, z[rows, , drop = FALSE])
      densities[rows, k] <- (log_det - given$log_det) / 2 +
        log_spherical_density(given$distance, given$observed, law$df)
    }
  }
  peak <- apply(densities, 1, max)
  units <- drop((!is.na(z)) %*% log(fit$data$scale))
  stats::setNames(peak + log(rowMeans(exp(densities - peak))) - units, rownames(z))
}
