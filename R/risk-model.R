#' The risk model of a fit
#'
#' Forecasts the total covariance matrix of the sum of the next `horizon` returns, with what a
#' market or other covariates bring. [portfolio_weights()], [portfolio_risk()], [forecast_risk()]
#' and [simulate()][predict.ggm_fit] all read this one model, and take it in place of a fit.
#' [covariance_matrix()] describes the fitted rows instead.
#'
#' @section The refreshed forecast:
#' Correlations need every row there is, while volatilities move in weeks and betas in months. So a
#' fit from [fit_stocks()], or any other with `half_life = "auto"`, forecasts one row's covariance
#' as \eqn{v b b' + S R S}. The common factor is the mean of the returns, each over its recent
#' standard deviation. \eqn{R} is the posterior's correlation matrix once that factor is taken out.
#' The rest comes from the rows, under weights that halve at the given half-lives:
#'
#' | part | from | half-lives, in rows |
#' |---|---|---|
#' | the factor's variance \eqn{v} | its squares, a fall counting three times a rise | 5, 20, 125 |
#' | the betas \eqn{b} | a regression in which turbulent rows count for less | 40, 250 |
#' | own volatilities \eqn{S} | absolute residuals, scaled to their squares | 60, or n / 4 if less |
#'
#' For an asset with \eqn{n} returns these have the weight \eqn{n / (n + 200)}, and its beta
#' \eqn{n / (n + 400)}. The posterior's correlations, at volatilities with a half-life of a quarter
#' of the rows, have the rest, and so do most of the work on monthly data. Further ahead the shorter
#' half-lives fade, each by half after four times its own length. An asset that was seen only in
#' calm rows is taken to be as much wilder in the others as its peers were.
#'
#' Any other fit, and one that version 0.2.0 or earlier saved, forecasts `horizon` times its own
#' total covariance, at its `half_life` if it has one.
#'
#' @section New rows:
#' `newdata` updates the volatilities and, in a refreshed model, the betas. What is left of the
#' correlations stays until you fit again. Closed days and stale stretches are left out, as in
#' [fit_stocks()]. A refreshed model needs only the assets' returns, and any other needs its
#' covariates too, as further columns.
#'
#' New rows are held against the last row that has a date. They are refused if they do not come
#' after it, if they are at another time step than the fitted rows, or if they hold a missing-value
#' code such as -99.99. They draw a warning if they skip more days than a holiday would, or are
#' about 100 times larger or smaller than the recent rows, as percent beside fractions is.
#'
#' @param fit A `ggm_fit` of returns, oldest first; or a `ggm_risk_model`, to go on from.
#' @param horizon Whole number of rows. A risk model keeps its own, unless you give another.
#' @param newdata Table of the returns that came after those of `fit`, oldest first, or `NULL`.
#'   Columns are matched by name.
#' @param x,object A `ggm_risk_model`.
#' @param weights Numeric vector of the weights to draw, as in [portfolio_risk()], or `NULL` for
#'   equal ones.
#' @param ... Unused.
#' @inheritParams predict.ggm_fit
#' @return A list of class `ggm_risk_model`:
#' \describe{
#'   \item{`covariance`}{The named, positive definite matrix, which `vcov()` gives too.}
#'   \item{`volatility`}{The square roots of its diagonal.}
#'   \item{`beta`}{Each asset's beta to the `market` of [fit_stocks()]. Without one, to the
#'     portfolio whose weights are inverse to the volatilities.}
#'   \item{`horizon`, `as_of`}{The rows ahead, and the label of the last row that it has used.}
#' }
#'   It also holds the `fit`, and any `later` rows. `print()` is in annualised percent where rows
#'   have dates. `plot()` draws a portfolio's returns within the band that the model's half-lives
#'   would have forecast for each. `simulate()` draws sums of `horizon` returns.
#' @examples
#' returns <- as_returns(sp500_daily[1:12])
#' fit <- fit_stocks(returns[1:650, ], market = "SP500", seed = 1)
#' risk_model(fit)
#'
#' # Three months later, in the autumn of 2008
#' model <- risk_model(fit, horizon = 21, newdata = returns[651:712, ])
#' model
#' round(portfolio_weights(model), 2)
#' plot(model)
#' @order 1
#' @export
risk_model <- function(fit, horizon = 1, newdata = NULL) {
  model <- if (inherits(fit, "ggm_risk_model")) fit else list(fit = fit, horizon = 1L)
  fit <- check_returns_fit(model$fit)
  horizon <- check_count(if (missing(horizon)) model$horizon else horizon, "horizon")
  later <- if (is.null(newdata)) model$later else add_later_rows(fit, model$later, newdata)
  open <- open_later_rows(fit, later, if (is.null(newdata)) Inf else NROW(model$later$x))
  law <- next_law(fit, open, horizon)
  covariance <- horizon * in_own_units(law_total(law), fit)
  labels <- c(row_labels(fit), rownames(open$x))
  structure(
    list(
      covariance = covariance, volatility = sqrt(diag(covariance)),
      beta = law_betas(law, covariance), horizon = horizon, as_of = labels[length(labels)],
      fit = fit, later = later
    ),
    class = "ggm_risk_model"
  )
}

check_returns_fit <- function(fit) {
  fit <- check_fit(fit)
  if (lag_count(fit$data) > 0 || has_subjects(fit$data)) {
    abort(
      "fit", "The fit has ", if (lag_count(fit$data) > 0) "`lags`" else "a `subject`", ", so its ",
      "matrices are not those of returns. For risk and portfolios, use fit_stocks()."
    )
  }
  if (any(is_ordinal(fit$data))) abort("fit", "The fit has ordinal columns, which are not returns.")
  fit
}

# For the functions that take a fit or a model. NULL leaves a model its own horizon.
as_risk_model <- function(fit, horizon = NULL) {
  if (!is.null(horizon)) return(risk_model(fit, horizon))
  if (!inherits(fit, "ggm_risk_model")) return(risk_model(fit))
  fit$fit <- check_fit(fit$fit)
  require_whole(is_finite_vector(fit$covariance, dimension(fit$fit)^2), "covariance")
  fit
}

model_law <- function(model) {
  next_law(model$fit, open_later_rows(model$fit, model$later), model$horizon)
}

model_covariance <- function(model, estimate) {
  if (estimate == "covariance") return(model$covariance)
  model$horizon * in_own_units(law_total(model_law(model), estimate), model$fit)
}

# Of the assets and then of the columns that the covariates give.
joint_covariance <- function(model) {
  covariates <- model$fit$data$covariates
  if (is.null(covariates)) return(model$covariance)
  law <- model_law(model)
  spread <- model$horizon * law_covariates(law)
  links <- law_slopes(law) %*% spread * outer(model$fit$data$scale, covariates$scale)
  joint <- rbind(
    cbind(model$covariance, links), cbind(t(links), spread * tcrossprod(covariates$scale))
  )
  names <- c(colnames(model$covariance), colnames(covariates$values))
  structure(joint, dimnames = list(names, names))
}

market_name <- function(fit) {
  table <- fit$data$covariates$table
  if (isTRUE(attr(table, "market"))) names(table)[1]
}

law_betas <- function(law, covariance) {
  data <- law$fit$data
  if (is.null(market_name(law$fit))) {
    weights <- proportions(1 / sqrt(diag(covariance)))
    pulls <- drop(covariance %*% weights)
    return(pulls / sum(weights * pulls))
  }
  spread <- law_covariates(law)
  betas <- drop(law_slopes(law) %*% spread[, 1]) / spread[1, 1]
  stats::setNames(betas * data$scale / data$covariates$scale[[1]], data$names)
}

#' @rdname risk_model
#' @importFrom stats vcov
#' @export
vcov.ggm_risk_model <- function(object, ...) object$covariance

#' @rdname risk_model
#' @export
simulate.ggm_risk_model <- function(object, nsim = 1, seed = NULL, ..., covariates = NULL) {
  check_no_dots(...)
  if (missing(nsim) && length(dim(covariates)) == 2) nsim <- nrow(covariates)
  simulate_law(model_law(as_risk_model(object)), nsim, seed, covariates, object$horizon)
}

#' @rdname risk_model
#' @export
print.ggm_risk_model <- function(x, ...) {
  fit <- x$fit
  per_year <- label_rate(fit$data$row_names)
  factor <- if (is.na(per_year)) 1 else sqrt(per_year / x$horizon)
  spread <- function(values, show) {
    ends <- c(which.min(values), which.max(values))
    named <- paste0(show(values[ends]), " (", shorten(names(values)[ends]), ")")
    paste0("median ", show(stats::median(values)), ", from ", named[1], " to ", named[2])
  }
  half_life <- fit$settings$half_life
  print_fields(c(
    "Risk model" = paste0(
      counted(length(x$volatility), "asset"), ", ", name_periods(x$horizon),
      " ahead, as of ", if (is.na(per_year)) "row ", x$as_of
    ),
    Rows = paste0(
      format_count(fit$data$rows), " fitted",
      if (!is.null(x$later)) paste(" and", format_count(nrow(x$later$x)), "new"), "; ",
      if (fit$settings$refreshed) {
        "volatilities and betas are refreshed"
      } else if (is.finite(half_life)) {
        paste("volatilities have a half-life of", signif(half_life, 3))
      } else {
        "all weigh alike"
      }
    ),
    Volatility = paste0(
      spread(factor * x$volatility, percent), ", ",
      if (is.na(per_year)) paste("in", name_periods(x$horizon)) else "annualised"
    ),
    "Equal weights" = percent(factor * sqrt(mean(x$covariance))),
    Beta = paste0(
      spread(x$beta, function(b) sprintf("%.2f", b)), ", to ",
      c(shorten(market_name(fit)), "the assets' common factor")[1]
    ),
    Problems = if (!has_converged(fit)) "the fit's chains have not converged"
  ))
  invisible(x)
}

portfolio_variance <- function(model, weights) sum(weights * model$covariance %*% weights)

# At an optimum, all assets that are off their limits have the same covariance with the portfolio.
note_optimum <- function(model, weights, remedy = NULL) {
  is_level <- function(estimate) {
    pulls <- sort(drop(model_covariance(model, estimate) %*% weights)[weights != 0])
    ties <- sum(diff(pulls) < 1e-7 * max(abs(pulls)))
    ties > 0 && ties >= length(pulls) / 10
  }
  if (any(weights != 0) && (is_level("covariance") || is_level("precision"))) {
    inform(
      "optimum", "These weights minimise this fit's own variance, so its posterior understates ",
      "their risk. Use forecast_risk().", remedy
    )
  }
}
