#' @rdname predict.ggm_fit
#' @importFrom stats simulate
#' @export
simulate.ggm_fit <- function(object, nsim = 1, seed = NULL, ...) {
  check_no_dots(...)
  fit <- check_fit(object)
  check_has_draws(fit)
  read <- draw_reader(fit)
  z <- matrix(0, dimension(fit), check_count(nsim, "nsim"), dimnames = list(fit$data$names, NULL))
  with_seed(seed, {
    numbers <- sample.int(draw_count(fit), nsim, replace = TRUE)
    for (rows in split(seq_len(nsim), numbers)) {
      law <- read(numbers[rows[1]])
      z[, rows] <- law$mean + t(draw_rows(length(rows), law$omega, law$df))
    }
  })
  t(z * fit$data$scale + fit$data$center)
}
