#' @rdname predict.ggm_fit
#' @importFrom stats simulate
#' @export
simulate.ggm_fit <- function(object, nsim = 1, seed = NULL, ..., covariates = NULL) {
  check_no_dots(...)
  if (missing(nsim) && length(dim(covariates)) == 2) nsim <- nrow(covariates)
  simulate_law(next_law(check_fit(object)), nsim, seed, covariates)
}

# Each row is the sum of `horizon` rows under one draw.
simulate_law <- function(law, nsim, seed, covariates, horizon = 1) {
  fit <- law$fit
  data <- fit$data
  check_has_draws(fit)
  read <- draw_reader(law)
  z <- matrix(0, check_count(nsim, "nsim"), dimension(fit), dimnames = list(NULL, data$names))
  resampled <- is.null(covariates) && !is.null(data$covariates)
  pool <- if (resampled) t(t(fitted_covariates(fit)) * law$stretch)
  if (!resampled) covariates <- new_covariates(fit, covariates, nsim)
  pick <- function(rows) {
    if (!resampled) return(covariates[rows, , drop = FALSE])
    pool[sample.int(data$rows, length(rows), replace = TRUE), , drop = FALSE]
  }
  origin <- seed_attribute(seed)
  with_seed(seed, {
    numbers <- sample.int(draw_count(fit), nsim, replace = TRUE)
    for (rows in split(seq_len(nsim), numbers)) {
      draw <- read(numbers[rows[1]])
      steps <- rep(rows, horizon)
      drawn <- row_means(draw, pick(steps), length(steps)) +
        draw_rows(length(steps), draw$omega, draw$df)
      z[rows, ] <- rowsum(drawn, steps)
      for (j in which(is_ordinal(data))) z[rows, j] <- 1 + findInterval(z[rows, j], draw$cuts[[j]])
    }
  })
  x <- unstandardise(z, replace(data, "center", list(horizon * data$center)))
  structure(decode_ordinal(x, data), seed = origin)
}

draw_rows <- function(n, precision, df) {
  rows <- t(backsolve(chol(precision), matrix(stats::rnorm(n * ncol(precision)), ncol = n)))
  if (is.finite(df)) rows / sqrt(stats::rchisq(n, df) / df) else rows
}
