#' Row weights and imputed values
#'
#' `row_weights()` gives the latent weight of each row of a Student-t fit. A row with weight
#' \eqn{w} has covariance \eqn{(w \Omega)^{-1}}, so rows with weights well under the rest are
#' outliers and count for less. `imputed_values()` gives the posterior of each missing cell;
#' `predict(fit)` gives the completed matrix.
#'
#' @param fit A `ggm_fit`.
#' @return For `row_weights()`, the posterior means, named by row, and `NA` for a row that lacks
#'   `lags` earlier ones. For `imputed_values()`, a data frame
#'   with a line for each missing cell: `row` (its name, or else its number), `column`, and
#'   the posterior `mean` and `sd` in the data's units. Categories are counted from 1.
#' @references
#' Finegold, M. and Drton, M. (2011). Robust graphical modeling of gene networks using classical and
#' alternative t-distributions. *Annals of Applied Statistics* 5, 1057-1080.
#' @seealso [predict.ggm_fit()], and `vignette("methods")` for the likelihood.
#' @concept outliers
#' @concept robust estimation
#' @concept missing at random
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
  stats::setNames(mean_weights(fit)[chain_places(fit$data)], row_labels(fit))
}

#' @rdname row_weights
#' @export
imputed_values <- function(fit) {
  fit <- check_fit(fit)
  data <- fit$data
  cells <- missing_cells(fit)
  j <- cells[, 2]
  at <- latent_places(fit)[cbind(fit_slots(data)[cells[, 1]], j)]
  means <- pooled_mean(fit, "latent_mean", at)
  if (has_subjects(data)) {
    means <- means + subject_centres(data)[cbind(data$series$subject[cells[, 1]], j)]
  }
  data.frame(
    row = row_labels(fit)[cells[, 1]], column = data$names[j],
    mean = data$center[j] + data$scale[j] * means,
    sd = data$scale[j] * pooled_sd(fit, "latent_mean", "latent_squares", at)
  )
}

# Without lags the chains take the rows as they were given.
fit_slots <- function(data) if (lag_count(data) > 0) data$series$slot else seq_len(data$rows)

# For each slot and column, the place of its cell among the latent values, or NA. The chain has the
# continuous gaps by rows, and then every cell of each ordinal column.
latent_places <- function(fit) {
  data <- fit$data
  if (is.null(data$values)) return(matrix(0L, 0, 0))
  lagged <- lag_count(data) > 0
  values <- if (lagged) in_slots(data$values, data$series) else data$values
  order <- if (lagged && !is_multilevel(fit)) chain_order(data$series) else seq_len(nrow(values))
  ordinal <- is_ordinal(data)
  gaps <- t(is.na(values[order, , drop = FALSE])) & !ordinal
  places <- t(replace(array(NA, dim(gaps)), gaps, seq_len(sum(gaps))))[order(order), , drop = FALSE]
  places[, ordinal] <- sum(gaps) + seq_len(data$rows * sum(ordinal))
  places + latent_layout(fit)[["weights"]]
}

# Row and column of each missing cell, by rows.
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
