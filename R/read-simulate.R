#' @rdname predict.ggm_fit
#' @importFrom stats simulate
#' @export
simulate.ggm_fit <- function(object, nsim = 1, seed = NULL, ..., covariates = NULL) {
  check_no_dots(...)
  fit <- check_fit(object)
  data <- fit$data
  check_has_draws(fit)
  if (missing(nsim) && length(dim(covariates)) == 2) nsim <- nrow(covariates)
  read <- draw_reader(fit)
  z <- matrix(0, check_count(nsim, "nsim"), dimension(fit), dimnames = list(NULL, data$names))
  with_seed(seed, {
    covariates <- if (is.null(covariates) && !is.null(data$covariates)) {
      drawn <- sample.int(data$rows, nsim, replace = TRUE)
      standardise(data$covariates$values[drawn, , drop = FALSE], data$covariates)
    } else {
      new_covariates(fit, covariates, nsim)
    }
    numbers <- sample.int(draw_count(fit), nsim, replace = TRUE)
    for (rows in split(seq_len(nsim), numbers)) {
      law <- read(numbers[rows[1]])
      z[rows, ] <- row_means(law, covariates[rows, , drop = FALSE], length(rows)) +
        draw_rows(length(rows), law$omega, law$df)
      for (j in which(is_ordinal(data))) z[rows, j] <- 1 + findInterval(z[rows, j], law$cuts[[j]])
    }
  })
  decode_ordinal(unstandardise(z, data), data)
}
