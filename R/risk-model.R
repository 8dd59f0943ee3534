#' The risk model of a fit
#'
#' Forecasts the total covariance matrix of the sum of the next `horizon` returns, with what a
#' market or other covariates bring. [portfolio_weights()], [portfolio_risk()], [forecast_risk()]
#' and [simulate()][predict.ggm_fit] all read this one model, and take it in place of a fit.
#' [covariance_matrix()] describes the fitted rows instead.
#'
#' @section The dynamic forecast:
#' Correlations among many assets need every row there is, while volatilities move in weeks and
#' betas in months. So a fit from [fit_stocks()], or any other with `half_life = "auto"`, is
#' *dynamic*: it takes them from exponentially weighted moving averages (EWMA). The forecast is a
#' factor model, in which the posterior gives the correlations that the common factor leaves. Under
#' 100 assets, it is blended with an iterated EWMA (Barratt and Boyd 2021), from which a small book
#' gets its recent correlations.
#'
#' All variances move at one speed, so a spike of volatility is not taken for a rise in correlation.
#' The fewer the rows, the more the posterior counts beside the EWMAs, so it does most of the work
#' on monthly data. `vignette("methods")` has every recursion and half-life.
#'
#' An asset with gaps has the shrinkage weights of its own number of returns. If it was seen only in
#' calm rows, it is taken to be as much more volatile in the others as its peers were. With under
#' half the rows, its correlation with the factor moves towards theirs. One whose latest residuals
#' stand out from the others' gets a volatility to match.
#'
#' A market and any other covariates are forecast beside the assets, from their own rows. They have
#' no say in the assets' common factor. A dummy or a count keeps its variance.
#'
#' Any other fit is *static*. It forecasts `horizon` times its own total covariance, at its
#' `half_life` if it has one.
#'
#' @section Several rows ahead:
#' [simulate()][predict.ggm_fit], [stress_test()] and [value_at_risk()] leave holdings alone, so
#' that losses compound. A dynamic model also allows for the level that the variance turns out to
#' have; for a value at risk, by feeding each path's returns back into it, which makes its tail of
#' losses a little the heavier. Rows with a median standard deviation above 0.25 cannot be
#' fractions, and are added up instead.
#'
#' Where some assets trade at weekends, the others count in the next row and in 5 of every 7 after
#' it. Where one asset follows another a row late, as across time zones, the rows are not
#' independent, and a horizon above 1 draws a warning that advises weekly rows.
#'
#' @section New rows:
#' `newdata` updates the volatilities and, in a dynamic model, every other EWMA. The posterior's
#' correlations stay until you fit again. Closed days and stale stretches are left out, as in
#' [fit_stocks()]. Give the market and any other covariates as further columns. A dynamic model
#' infers those that are lacking from how turbulent the assets were, and any other needs them all.
#'
#' New rows are held against the last row that has a date. They are refused if they do not come
#' after it, if they are at another time step than the fitted rows, or if they hold a missing-value
#' code such as -99.99. They draw a warning if they skip more days than a holiday would, or are
#' about 100 times larger or smaller than the recent rows, as percent beside fractions is.
#'
#' @param fit A `ggm_fit` of returns, oldest first; or a `ggm_risk_model`, to go on from.
#' @param horizon Whole number of rows, up to 100,000. A risk model keeps its own, unless you give
#'   another.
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
#'     portfolio whose weights are inverse to the volatilities, without any asset that is as good
#'     as cash.}
#'   \item{`horizon`, `as_of`}{The rows ahead, and the label of the last row that it has used.}
#' }
#'   It also holds the `fit`, any `later` rows, and the `joint` covariance with any covariates.
#'   `print()` is in annualised percent where rows have dates. `plot()` draws a portfolio's returns
#'   within the band that the model's half-lives would have forecast for each. `simulate()` draws
#'   returns over the `horizon`.
#' @references
#' Barratt, S. and Boyd, S. (2021). Covariance prediction via convex optimization.
#' arXiv:2101.12416.
#' @seealso `vignette("methods")` for the recursions; [value_at_risk()], [stress_test()].
#' @concept covariance forecast
#' @concept EWMA
#' @concept factor model
#' @concept dynamic covariance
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
  if (missing(horizon)) horizon <- model$horizon
  horizon <- check_count(horizon, "horizon", most = size_limits$risk_horizon)
  later <- if (is.null(newdata)) model$later else add_later_rows(fit, model$later, newdata)
  open <- open_later_rows(fit, later, if (is.null(newdata)) Inf else NROW(model$later$x))
  if (horizon > 1 && model$horizon == 1) warn_of_lead_lag(fit)
  joint <- joint_forecast(fit, open, horizon)
  assets <- seq_len(dimension(fit))
  covariance <- if (ncol(joint) == length(assets)) joint else joint[assets, assets]
  labels <- c(row_labels(fit), rownames(open$x))
  structure(
    list(
      covariance = covariance, volatility = sqrt(diag(covariance)),
      beta = market_betas(fit, joint), horizon = horizon, as_of = labels[length(labels)],
      fit = fit, later = later, joint = joint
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
  # A model that was saved without its `joint` matrix is forecast again.
  if (!inherits(fit, "ggm_risk_model") || is.null(fit$joint)) return(risk_model(fit))
  fit$fit <- check_fit(fit$fit)
  require_intact(is_finite_vector(fit$covariance, dimension(fit$fit)^2), "covariance")
  fit
}

model_predictive <- function(model) {
  next_predictive(model$fit, open_later_rows(model$fit, model$later), model$horizon)
}

# The covariance over the horizon, in own units: of the assets, and then of the covariates' columns.
joint_forecast <- function(fit, later, horizon, estimate = "covariance") {
  covariates <- fit$data$covariates
  units <- unname(c(fit$data$scale, covariates$scale))
  names <- c(fit$data$names, colnames(covariates$values))
  joint <- horizon * (next_covariance(fit, later, horizon, estimate) * tcrossprod(units))
  structure(joint, dimnames = list(names, names))
}

joint_covariance <- function(model, estimate = "covariance") {
  if (estimate == "covariance") return(model$joint)
  joint_forecast(model$fit, open_later_rows(model$fit, model$later), model$horizon, estimate)
}

model_covariance <- function(model, estimate) {
  if (estimate == "covariance") return(model$covariance)
  assets <- seq_along(model$volatility)
  joint_covariance(model, estimate)[assets, assets]
}

# An asset with less than this share of the mean volatility is as good as cash.
cash_like <- 1 / 20

# Without a market, the index weighs the risky assets inversely to their volatilities.
market_betas <- function(fit, joint) {
  assets <- seq_len(dimension(fit))
  market <- length(assets) + 1
  if (!is.null(market_name(fit))) return(joint[assets, market] / joint[market, market])
  sds <- sqrt(diag(joint))[assets]
  weights <- proportions((sds > cash_like * mean(sds)) / sds)
  with_index <- drop(joint[assets, assets] %*% weights)
  with_index / sum(weights * with_index)
}

#' @rdname risk_model
#' @importFrom stats vcov
#' @export
vcov.ggm_risk_model <- function(object, ...) object$covariance

#' @rdname risk_model
#' @export
print.ggm_risk_model <- function(x, ...) {
  fit <- check_fit(x$fit)
  per_year <- label_rate(fit$data$row_names)
  shown <- x$covariance * if (is.na(per_year)) 1 else per_year / x$horizon * yearly_shares(x)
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
      if (is_dynamic(fit$settings)) {
        "dynamic, with EWMA volatilities and betas"
      } else if (is.finite(half_life)) {
        paste("volatilities have a half-life of", signif(half_life, 3))
      } else {
        "all weigh alike"
      }
    ),
    Volatility = paste0(
      spread(sqrt(diag(shown)), percent), ", ",
      if (is.na(per_year)) paste("in", name_periods(x$horizon)) else "annualised"
    ),
    "Equal weights" = percent(sqrt(mean(shown))),
    Beta = paste0(
      spread(x$beta, function(b) sprintf("%.2f", b)), ", to ",
      if (has_market(fit$data)) shorten(market_name(fit)) else "the assets' common factor"
    ),
    Problems = if (!has_converged(fit)) "the fit's chains have not converged"
  ))
  invisible(x)
}

#' @rdname risk_model
#' @return `as.data.frame()` has each `asset`, its `volatility` over the horizon and its `beta`.
#' @export
as.data.frame.ggm_risk_model <- function(x, ...) {
  data.frame(asset = names(x$volatility), volatility = unname(x$volatility), beta = unname(x$beta))
}
