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
#' @section Subjects and lags:
#' With `lags`, new rows go on from the fitted ones, and each is taken given those before it. Where
#' those have gaps, a Kalman filter at the posterior means carries what is known. With a `horizon`,
#' `predict()` forecasts the rows after the last fitted one, or after `newdata`. `simulate()` draws
#' one path, under one draw.
#'
#' With subjects, a new row is about its own subject's means. Those of a subject that the fit has
#' not seen are learned from its earlier new rows. Forecasts have a row for each subject and step.
#'
#' A multilevel fit stores no draws of its people. It takes a known person's means, effects and
#' network from their posterior means and variances, and a new person's from the population's
#' spread. Each new row adds to what is known of its person, and `ndraws` plays no part. To forecast
#' or simulate a new person, give a `subject` that the fit does not have.
#'
#' @param horizon Whole number of rows to forecast, up to 10,000, for a fit with `lags`; or `NULL`.
#' @param subject,time Those of the new rows, as for [fit_ggm()]; by default, the columns of
#'   `newdata` that have the names that they had in the fit. Without `newdata`, `subject` is a
#'   vector of the subjects to forecast, or of each simulated row's subject.
#' @param covariates Table or vector of the new rows' covariates, for a fit that has them; one row
#'   serves for all. They may instead be columns of `newdata`. Without them, `simulate()` takes
#'   those of fitted rows at random, at their recent volatility under a `half_life`.
#' @param object,fit A `ggm_fit`.
#' @param newdata Table of new rows, in any form that [fit_ggm()] takes, or a vector for one row.
#'   Columns are matched by name, or by position if they have no names. Without it, `predict()`
#'   gives the fitted data with their imputed values or, if a lagged fit has none, a forecast.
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
#' @seealso [cross_validate()]
#' @concept posterior predictive distribution
#' @concept log likelihood
#' @concept imputation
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
                            ..., covariates = NULL, horizon = NULL, subject = NULL, time = NULL) {
  check_no_dots(...)
  fit <- check_fit(object)
  if (is.character(interval)) {
    interval <- check_choice(interval, "interval", c("none", "prediction")) == "prediction"
  }
  level <- check_fraction(level, "level")
  interval <- check_flag(interval, "interval")
  horizon <- check_horizon(fit, horizon, is.null(newdata) && (interval || missing_count(fit) == 0))
  if (is.null(newdata) && is.null(horizon)) return(completed_data(fit, interval))
  numbers <- spread_draws(fit, ndraws)
  if (interval) check_interval(fit, level, length(numbers))
  if (!is.null(horizon)) {
    origin <- forecast_origin(fit, newdata, subject, time)
    return(forecast_rows(fit, horizon, origin, covariates, numbers, if (interval) level))
  }
  new <- read_new_rows(fit, newdata, covariates, subject, time)
  fill_rows(fit, new$x, new$context, numbers, missing(ndraws), if (interval) level)
}

# NULL unless rows are to be forecast. A lagged fit that has `nothing_to_fill` forecasts one.
check_horizon <- function(fit, horizon, nothing_to_fill) {
  if (is.null(horizon)) return(if (lag_count(fit$data) > 0 && nothing_to_fill) 1L)
  require_lags(fit, "`horizon`")
  check_count(horizon, "horizon", most = size_limits$lagged_horizon)
}

# The rows `x` with their gaps filled or, with a `level`, a list of three such tables. Where few
# draws carry the weight, it `may_use_more`.
fill_rows <- function(fit, x, context, numbers, may_use_more, level) {
  cells <- which(is.na(x), arr.ind = TRUE)
  z <- standardise(x, fit$data)
  conditionals <- cell_conditionals(fit, z, context, numbers)
  more <- min(draw_count(fit), 2^21 %/% nrow(cells))
  if (may_use_more && length(conditionals$noisy) > 0 && more > length(numbers)) {
    numbers <- spread_draws(fit, more)
    conditionals <- cell_conditionals(fit, z, context, numbers)
  }
  if (length(conditionals$noisy) > 0) {
    inform(
      "noise", "The prediction rests on fewer than 10 draws in effect, and so is noisy, in row ",
      enumerate(conditionals$noisy), " of `newdata`. Use more draws, or fewer observed cells."
    )
  }
  fill <- function(values, probability) {
    for (j in intersect(which(is_ordinal(fit$data)), cells[, 2])) {
      own <- lapply(
        conditionals[c("location", "scale", "weight")], `[`, cells[, 2] == j, TRUE, drop = FALSE
      )
      at <- by_column(fit, extra_places(fit, "cut"))[[j]]
      cuts <- t(parameter_draws(fit, at)[numbers, , drop = FALSE])
      values[cells[, 2] == j] <- category_quantile(own, cuts, probability)
    }
    x[cells] <- fit$data$center[cells[, 2]] + fit$data$scale[cells[, 2]] * values
    decode_ordinal(x, fit$data)
  }
  filled <- fill(rowSums(conditionals$weight * conditionals$location), 0.5)
  if (is.null(level)) return(filled)
  limits <- lapply(
    tail_probabilities(level), function(tail) fill(mixture_quantile(conditionals, tail), tail)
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

# The Student-t distribution of each missing cell (in rows, in the order of which()) under each
# draw, and the weight of that draw. In the `noisy` rows, a few draws have nearly all the weight.
cell_conditionals <- function(fit, z, context, numbers) {
  location <- scale <- df <- matrix(0, sum(is.na(z)), length(numbers))
  densities <- matrix(0, nrow(z), length(numbers))
  for_each_draw(fit, z, context, numbers, function(k, given) {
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
