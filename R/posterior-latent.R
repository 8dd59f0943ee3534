#' Row weights and imputed values
#'
#' `row_weights()` gives the latent weight of each row of a Student-t fit. A row with weight
#' \eqn{w} has covariance \eqn{(w \Omega)^{-1}}, so rows with weights well under the rest are
#' outliers and count for less. `imputed_values()` gives the posterior of each missing cell;
#' `predict(fit)` gives the completed matrix.
#'
#' @param fit A `ggm_fit`.
#' @return For `row_weights()`, the posterior means, named by row. For `imputed_values()`, a data
#'   frame with a line for each missing cell: `row` (its name, or else its number), `column`, and
#'   the posterior `mean` and `sd` in the data's units. Categories are counted from 1.
#' @examples
#' x <- simulate_ggm(60, ggm_design("ar1", 5), df = 4, seed = 1)
#' x[1:3, 2] <- NA
#' fit <- fit_ggm(x, df = "estimate", seed = 1)
#' head(sort(row_weights(fit)))
#' imputed_values(fit)
#' @export
row_weights <- function(fit) {
  fit <- check_fit(fit)
  if (!is_heavy_tailed(fit$settings)) {
    abort("fit", "The rows of a Gaussian fit all weigh the same. Fit with `df = \"estimate\"`.")
  }
  stats::setNames(pooled_mean(fit, "latent_mean", seq_len(fit$data$rows)), row_labels(fit))
}

#' @rdname row_weights
#' @export
imputed_values <- function(fit) {
  fit <- check_fit(fit)
  data <- fit$data
  cells <- missing_cells(fit)
  j <- cells[, 2]
  # The chain has the continuous gaps first, and then every cell of each ordinal column.
  ordinal <- is_ordinal(data)
  at <- is_heavy_tailed(fit$settings) * data$rows + ifelse(
    ordinal[j], sum(!ordinal[j]) + (cumsum(ordinal)[j] - 1) * data$rows + cells[, 1],
    cumsum(!ordinal[j])
  )
  data.frame(
    row = row_labels(fit)[cells[, 1]], column = data$names[j],
    mean = data$center[j] + data$scale[j] * pooled_mean(fit, "latent_mean", at),
    sd = data$scale[j] * pooled_sd(fit, "latent_mean", "latent_squares", at)
  )
}

# Row and column of each missing cell, by rows as in the chain.
missing_cells <- function(fit) {
  if (is.null(fit$data$values)) return(matrix(0L, 0, 2))
  unname(which(is.na(t(fit$data$values)), arr.ind = TRUE)[, 2:1, drop = FALSE])
}

# The fitted rows with their gaps filled. Ordinal columns hold category numbers.
completed_rows <- function(fit) {
  cells <- missing_cells(fit)
  means <- imputed_values(fit)$mean
  replace(fitted_rows(fit), cells, ifelse(is_ordinal(fit$data)[cells[, 2]], round(means), means))
}
