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
    law <- with_log_det(read(numbers[k]))
    for (rows in groups) {
      densities[rows, k] <- condition_rows(law, z[rows, , drop = FALSE])$log_density
    }
  }
  peak <- apply(densities, 1, max)
  units <- drop((!is.na(z)) %*% log(fit$data$scale))
  stats::setNames(peak + log(rowMeans(exp(densities - peak))) - units, rownames(z))
}
