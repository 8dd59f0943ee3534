#' Predict, score and simulate new rows
#'
#' All three use the posterior predictive distribution, which averages over stored draws and so
#' allows for uncertainty in the precision matrix, the mean and `df`.
#'
#' `predict()` fills the `NA` cells of each new row from the row's other cells. `log_score()` gives
#' the log predictive density of each row's observed cells, in the data's units; higher is better.
#' Neither uses random numbers. `simulate()` draws new rows, each under a draw of its own.
#'
#' @param object,fit A `ggm_fit`.
#' @param newdata Table of new rows, in any form that [fit_ggm()] takes, or a vector for one row.
#'   Columns are matched by name, or by position if they have no names. Without it, `predict()`
#'   gives the fitted data with their imputed values.
#' @param interval Flag, or `"none"` or `"prediction"` as for [predict.lm()]: give intervals too?
#' @param level Number: the intervals' coverage.
#' @param ndraws Whole number: the most stored draws to use.
#' @param nsim Whole number of rows to draw.
#' @param seed Whole number, or `NULL` to use R's random state.
#' @param ... Unused.
#' @return `predict()` gives the filled matrix or, with intervals, a list of the matrices `fit`,
#'   `lower` and `upper`, in which observed cells stay as they were. `log_score()` gives a number
#'   for each row, and `simulate()` an `nsim` x p matrix.
#' @examples
#' x <- simulate_ggm(103, ggm_design("ar1", 4), seed = 1)
#' fit <- fit_ggm(x[1:100, ], seed = 1)
#' new <- x[101:103, ]
#' log_score(fit, new)
#'
#' new[, 2] <- NA
#' predict(fit, new, interval = TRUE)
#' simulate(fit, 2, seed = 1)
#' @importFrom stats predict
#' @export
predict.ggm_fit <- function(object, newdata = NULL, interval = FALSE, level = 0.9, ndraws = 500,
                            ...) {
  check_no_dots(...)
  fit <- check_fit(object)
  if (is.character(interval)) {
    interval <- check_choice(interval, "interval", c("none", "prediction")) == "prediction"
  }
  level <- check_fraction(level, "level")
  interval <- check_flag(interval, "interval")
  if (is.null(newdata)) return(completed_data(fit, interval))
  numbers <- spread_draws(fit, ndraws)
  if (interval) check_interval(fit, level, length(numbers))

  x <- new_rows(fit, newdata)
  cells <- which(is.na(x), arr.ind = TRUE)
  laws <- cell_laws(fit, standardise(x, fit$data), numbers)
  fill <- function(values) {
    replace(x, cells, fit$data$center[cells[, 2]] + fit$data$scale[cells[, 2]] * values)
  }
  filled <- fill(rowMeans(laws$location))
  if (!interval) return(filled)
  limits <- lapply(tail_probabilities(level), function(tail) fill(mixture_quantile(laws, tail)))
  list(fit = filled, lower = limits[[1]], upper = limits[[2]])
}

completed_data <- function(fit, interval) {
  if (missing_count(fit) == 0 || interval) {
    abort(
      "`newdata` is missing. Give rows with NA in the cells to predict. For the fitted data's own ",
      "gaps, imputed_values() gives means and sds."
    )
  }
  x <- replace(fit$data$values, missing_cells(fit), imputed_values(fit)$mean)
  dimnames(x) <- list(fit$data$row_names, fit$data$names)
  x
}

new_rows <- function(fit, newdata) {
  if (is.atomic(newdata) && is.null(dim(newdata)) && length(newdata) > 0) newdata <- t(newdata)
  x <- as_data_matrix(newdata, "newdata")
  names <- fit$data$names
  if (!is.null(colnames(newdata))) {
    x <- x[, match_names(colnames(x), names, "newdata"), drop = FALSE]
  } else if (ncol(x) != length(names)) {
    refuse("newdata", paste("a table with the fit's", length(names), "columns"), newdata)
  }
  colnames(x) <- names
  far <- colSums(abs(standardise(x, fit$data)) > 1e100, na.rm = TRUE) > 0
  if (any(far)) abort("`newdata` is too large in ", name_columns(names[far]), ". Check its units.")
  x
}

# The row numbers of `z`, grouped by where their gaps are.
gap_patterns <- function(z) {
  split(seq_len(nrow(z)), apply(is.na(z), 1, function(gaps) toString(which(gaps))))
}

# For rows `z` with the same gaps m, under one draw. With r the residuals and zeros in the gaps:
#   the gaps' conditional mean is mu_m - Omega_mm^-1 (Omega r)_m, and
#   r' Omega r, with the gaps set to that mean, is the observed cells' squared distance.
condition_rows <- function(law, z) {
  gaps <- which(is.na(z[1, ]))
  residuals <- t(z) - law$mean
  residuals[gaps, ] <- 0
  pulls <- law$omega %*% residuals
  out <- list(observed = ncol(z) - length(gaps), distance = colSums(residuals * pulls), log_det = 0)
  if (length(gaps) > 0) {
    root <- chol(law$omega[gaps, gaps, drop = FALSE])
    half <- backsolve(root, pulls[gaps, , drop = FALSE], transpose = TRUE)
    out$location <- t(law$mean[gaps] - backsolve(root, half))
    out$variance <- diag(chol2inv(root))
    out$distance <- out$distance - colSums(half^2)
    out$log_det <- 2 * sum(log(diag(root)))
  }
  out
}

# The Student-t law of each missing cell (in rows, in the order of which()) under each draw.
cell_laws <- function(fit, z, numbers) {
  read <- draw_reader(fit)
  place <- replace(z, is.na(z), seq_len(sum(is.na(z))))
  groups <- Filter(function(rows) anyNA(z[rows[1], ]), gap_patterns(z))
  location <- scale <- df <- matrix(0, sum(is.na(z)), length(numbers))
  for (k in seq_along(numbers)) {
    law <- read(numbers[k])
    for (rows in groups) {
      given <- condition_rows(law, z[rows, , drop = FALSE])
      at <- c(place[rows, is.na(z[rows[1], ])])
      stretch <- (1 + given$distance / law$df) / (1 + given$observed / law$df)
      location[at, k] <- given$location
      scale[at, k] <- sqrt(outer(stretch, given$variance))
      df[at, k] <- law$df + given$observed
    }
  }
  list(location = location, scale = scale, df = df)
}

# By bisection, between the smallest and the largest of the components' own quantiles.
mixture_quantile <- function(laws, probability) {
  if (length(laws$location) == 0) return(numeric())
  own <- laws$location + laws$scale * stats::qt(probability, laws$df)
  low <- apply(own, 1, min)
  high <- apply(own, 1, max)
  for (step in 1:20) {
    middle <- (low + high) / 2
    under <- rowMeans(stats::pt((middle - laws$location) / laws$scale, laws$df)) < probability
    low[under] <- middle[under]
    high[!under] <- middle[!under]
  }
  (low + high) / 2
}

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

# The standard normal or Student-t density in `p` dimensions, at a squared distance.
log_spherical_density <- function(distance, p, df) {
  if (!is.finite(df) || p == 0) return(-(p * log(2 * pi) + distance) / 2)
  lgamma(p / 2) - lbeta(p / 2, df / 2) - p / 2 * log(df * pi) - (df + p) / 2 * log1p(distance / df)
}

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
