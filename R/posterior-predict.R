#' Predict, score and simulate new rows
#'
#' All three use the posterior predictive distribution, which averages over stored draws and so
#' allows for uncertainty in the precision matrix, the mean and `df`. New rows are those that come
#' next: under a `half_life` they have the covariance of [risk_model()].
#'
#' `log_score()` gives the log predictive density of each row's observed cells, in the data's units;
#' higher is better. `predict()` fills the `NA` cells of each row with their mean under that
#' density, given the other cells. Neither touches R's random state. `simulate()` draws new rows,
#' each under a draw of its own.
#'
#' In `predict()`, a draw counts in proportion to the density that it gives the row's observed
#' cells. With many variables or an unusual row, a few draws can take nearly all the weight, which
#' makes the result noisy. When they amount to fewer than 10, more of the stored draws are used
#' unless you have set `ndraws`, and a message says so if that is not enough.
#'
#' With ordinal columns, `predict()` gives the median category and `simulate()` draws categories.
#' The result is a data frame if they were factors or logicals. Their share of `log_score()` is the
#' log of a probability, which is estimated by simulation from a fixed seed.
#'
#' @param covariates Table or vector of the new rows' covariates, for a fit that has them; one row
#'   serves for all. They may instead be columns of `newdata`. Without them, `simulate()` takes
#'   those of fitted rows at random, at their recent volatility under a `half_life`.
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
#'   for each row, and `simulate()` an `nsim` x p matrix with the attribute `seed` of
#'   [stats::simulate()].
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
                            ..., covariates = NULL) {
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

  new <- new_rows(fit, newdata)
  x <- new$x
  cells <- which(is.na(x), arr.ind = TRUE)
  z <- standardise(x, fit$data)
  covariates <- new_covariates(fit, covariates, nrow(z), new)
  laws <- cell_laws(fit, z, covariates, numbers)
  more <- min(draw_count(fit), 2^21 %/% nrow(cells))
  if (missing(ndraws) && length(laws$noisy) > 0 && more > ndraws) {
    numbers <- spread_draws(fit, more)
    laws <- cell_laws(fit, z, covariates, numbers)
  }
  if (length(laws$noisy) > 0) {
    inform(
      "noise", "The prediction rests on fewer than 10 draws in effect, and so is noisy, in row ",
      enumerate(laws$noisy), " of `newdata`. Use more draws, or fewer observed cells."
    )
  }
  fill <- function(values, probability) {
    for (j in intersect(which(is_ordinal(fit$data)), cells[, 2])) {
      own <- lapply(
        laws[c("location", "scale", "weight")], `[`, cells[, 2] == j, TRUE, drop = FALSE
      )
      at <- extra_places(fit, "cut")[rep(seq_len(ncol(x)), cut_counts(fit)) == j]
      cuts <- t(parameter_draws(fit, at)[numbers, , drop = FALSE])
      values[cells[, 2] == j] <- category_quantile(own, cuts, probability)
    }
    x[cells] <- fit$data$center[cells[, 2]] + fit$data$scale[cells[, 2]] * values
    decode_ordinal(x, fit$data)
  }
  filled <- fill(rowSums(laws$weight * laws$location), 0.5)
  if (!interval) return(filled)
  limits <- lapply(
    tail_probabilities(level), function(tail) fill(mixture_quantile(laws, tail), tail)
  )
  list(fit = filled, lower = limits[[1]], upper = limits[[2]])
}

completed_data <- function(fit, interval) {
  if (missing_count(fit) == 0 || interval) {
    abort(
      "argument", "`newdata` is missing. Give rows with NA in the cells to predict. For the ",
      "fitted data's own gaps, imputed_values() gives means and sds."
    )
  }
  decode_ordinal(completed_rows(fit), fit$data)
}

# The Student-t law of each missing cell (in rows, in the order of which()) under each draw, and
# the weight of that draw. In the `noisy` rows, a few draws have nearly all the weight.
cell_laws <- function(fit, z, covariates, numbers) {
  location <- scale <- df <- matrix(0, sum(is.na(z)), length(numbers))
  densities <- matrix(0, nrow(z), length(numbers))
  for_each_law(fit, z, covariates, numbers, function(k, given) {
    location[, k] <<- given$location
    scale[, k] <<- given$scale
    df[, k] <<- given$df
    densities[, k] <<- given$log_density
  })
  weight <- proportions(exp(densities - apply(densities, 1, max)), 1)
  list(
    location = location, scale = scale, df = df, weight = weight[row(z)[is.na(z)], , drop = FALSE],
    noisy = which(1 / rowSums(weight^2) < min(10, length(numbers) / 10) & rowSums(is.na(z)) > 0)
  )
}

# By bisection, between the smallest and the largest of the components' own quantiles.
mixture_quantile <- function(laws, probability) {
  if (length(laws$location) == 0) return(numeric())
  own <- laws$location + laws$scale * stats::qt(probability, laws$df)
  low <- apply(own, 1, min)
  high <- apply(own, 1, max)
  for (step in 1:20) {
    middle <- (low + high) / 2
    shares <- stats::pt((middle - laws$location) / laws$scale, laws$df)
    under <- rowSums(laws$weight * shares) < probability
    low[under] <- middle[under]
    high[!under] <- middle[!under]
  }
  (low + high) / 2
}
