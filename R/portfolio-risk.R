#' The risk of a given portfolio
#'
#' `portfolio_risk()` gives draws of a portfolio's volatility: its standard deviation over the next
#' `horizon` periods. `risk_contributions()` splits its variance among the assets. Both read
#' [risk_model()], as [portfolio_weights()] does. For a static model the draws are posterior ones.
#' For a dynamic one, as from [fit_stocks()], they also hold simulated sampling error of its
#' volatilities and betas, as in a parametric bootstrap. Their intervals are then no credible
#' intervals: they err on the wide side, yet allow for no change that is still to come.
#'
#' They are for weights that were chosen apart from the fitted data, such as an index or your
#' present holdings. An optimiser seeks out the directions in which a fit happens to understate
#' risk, so for its weights the posterior is far too low, often by a third or more. Use
#' [forecast_risk()] for those. `portfolio_risk()` says so when it recognises them.
#'
#' @param fit A `ggm_fit` of returns, or its [risk_model()].
#' @param weights Numeric vector with a weight for each asset. If it has names, assets that it
#'   leaves out weigh nothing. It may then also name `cash`, which is riskless unless the fit has
#'   such a column; the fit's market, by its own name or as `market`; any other factor in its
#'   `covariates`; and an asset several times, for its lots. A table of holdings will do.
#'   [as_positions()] states their unit, and says how it is guessed otherwise. For money, the
#'   results are money too.
#' @param ndraws Whole number: the most stored draws to use.
#' @param level Number: the intervals' coverage.
#' @param benchmark Numeric vector of weights, like `weights`, or `NULL`. With one, the risk is the
#'   tracking error: the volatility of the difference between the two portfolios' returns.
#'   Fractions are scaled to the value of `weights` that are money.
#' @param horizon Whole number of periods. A risk model has its own, unless you give another.
#' @param groups The group of each asset, as in [portfolio_weights()], or `NULL`. `plot()` marks
#'   each asset with its group's colour.
#' @return `portfolio_risk()` gives a numeric vector of draws, which prints as a mean and
#'   an interval. Multiply it by `sqrt(12)` to annualise monthly returns.
#'
#'   `risk_contributions()` gives a data frame of class `ggm_contributions`, with each `asset`, its
#'   `weight`, its `share` of the variance, and that share's `lower` and `upper` limits. The shares
#'   sum to 1, and a hedge has a negative one. For positions in money, the `contribution` is that
#'   share of the volatility. With `groups` it has a row for each `group` instead.
#' @seealso [risk_model()], [value_at_risk()], [factor_exposures()]
#' @concept tracking error
#' @concept risk decomposition
#' @concept marginal risk contribution
#' @examples
#' returns <- as_returns(sp500_prices[, c("date", "AAPL", "JNJ", "JPM", "KO", "PG", "XOM")])
#' fit <- fit_stocks(returns, seed = 1)
#' portfolio_risk(fit, rep(1 / 6, 6)) * sqrt(12)
#' plot(risk_contributions(fit, rep(1 / 6, 6)))
#' @order 1
#' @export
portfolio_risk <- function(fit, weights, ndraws = 1000, benchmark = NULL, horizon = 1) {
  model <- as_risk_model(fit, if (!missing(horizon)) horizon)
  fit <- model$fit
  positions <- model_positions(model, weights, benchmark)
  weights <- positions$weights
  note_optimum(model, weights)
  variances <- colSums(variance_terms(model, weights, spread_draws(fit, ndraws)))
  obstacle <- interval_obstacle(fit, 0.9, length(variances))
  structure(
    sqrt(variances), obstacle = obstacle, relative = if (positions$relative) TRUE,
    worth = positions$worth, class = c("ggm_risk", "numeric")
  )
}

#' @rdname portfolio_risk
#' @export
risk_contributions <- function(fit, weights, level = 0.9, ndraws = 1000, groups = NULL,
                               benchmark = NULL) {
  model <- as_risk_model(fit)
  fit <- model$fit
  positions <- model_positions(model, weights, benchmark)
  weights <- positions$weights
  if (all(weights == 0)) {
    abort("argument", "`weights` are all zero, or the benchmark's: there is no risk to share out.")
  }
  level <- check_fraction(level, "level")
  numbers <- spread_draws(fit, ndraws)
  check_interval(fit, level, length(numbers))
  volatility <- sqrt(portfolio_variance(model, weights))
  shown <- seq_along(weights) %in% c(seq_len(dimension(fit)), which(weights != 0), length(weights))
  terms <- variance_terms(model, weights, numbers)[shown, , drop = FALSE]
  rows <- data.frame(asset = colnames(model$joint)[which(shown)], weight = weights[shown])
  factors <- if (holds_factors(model, weights)) rows$asset[-seq_len(dimension(fit))]
  if (!is.null(groups)) {
    groups <- c(check_variable_groups(groups, fit$data$names), factor(factors))
    terms <- unname(rowsum(terms, groups))
    rows <- data.frame(group = levels(groups), weight = c(rowsum(rows$weight, groups)))
  }
  shares <- t(proportions(terms, 2))
  limits <- central_limits(shares, level)
  table <- data.frame(rows, share = colMeans(shares), lower = limits[, 1], upper = limits[, 2])
  if (positions$money) table$contribution <- table$share * volatility
  structure(
    table, level = level, converged = has_converged(fit), market = factors,
    value = if (positions$money) shown_value(positions), worth = positions$worth,
    class = c("ggm_contributions", "data.frame")
  )
}

# Assets x draws: each weight times the asset's covariance with the portfolio.
variance_terms <- function(model, weights, numbers) {
  predictive <- model_predictive(model)
  data <- model$fit$data
  assets <- seq_along(data$scale)
  exposure <- weights * unname(c(data$scale, data$covariates$scale))[seq_along(weights)]
  read <- draw_reader(predictive, new_row = FALSE, mapped = FALSE)
  spread <- if (!is.null(data$covariates)) covariate_covariance(predictive)
  mapped <- apply_map(transpose_map(predictive$map), exposure[assets])
  terms <- vapply(numbers, FUN.VALUE = exposure, function(number) {
    draw <- read(number)
    root <- chol(draw$omega)
    residual <- backsolve(root, backsolve(root, mapped, transpose = TRUE)) * tail_spread(draw$df)
    marginal <- c(apply_map(predictive$map, residual), 0 * weights[-assets])
    if (!is.null(spread)) {
      # A factor has a slope of 1 on itself.
      slopes <- rbind(draw$slopes, diag(ncol(spread)))[seq_along(weights), , drop = FALSE]
      marginal <- marginal + drop(slopes %*% spread %*% crossprod(slopes, exposure))
    }
    model$horizon * exposure * marginal
  })
  if (!is_dynamic(model$fit$settings) || all(weights == 0)) return(terms)
  terms <- with_ewma_error(terms, model, weights)
  terms * (portfolio_variance(model, weights) / mean(colSums(terms)))
}

# The least variance of an asymmetric square over its squared mean, which is that of normal returns.
normal_spread <- 2.75

# An EWMA rests on few rows, and the posterior knows nothing of their sampling error. For rows with
# the weights k, Sigma w errs as in a Wishart matrix: by N(0, sum(k^2) V (Sigma - c c' / V)), where
# c = Sigma w and V = w'c, which leaves V alone. V has a lognormal error, at the portfolio's tails.
with_ewma_error <- function(terms, model, weights) {
  history <- portfolio_history(model, weights)
  error <- function(part) sum(part_weights(model$fit, length(history), model$horizon, part)^2)
  squares <- asymmetric_square(filter_returns(history, model$fit$settings)$std_residuals)
  spread <- max(normal_spread, stats::var(squares) / mean(squares)^2, na.rm = TRUE)
  noise <- with_seed(1, matrix(stats::rnorm(length(terms) + ncol(terms)), ncol = ncol(terms)))
  covariance <- unname(position_covariance(model, weights))
  variance <- portfolio_variance(model, weights)
  shares <- weights * drop(covariance %*% weights) / variance
  drawn <- weights * crossprod(chol(covariance), noise[-1, , drop = FALSE])
  terms <- terms + sqrt(error("own") * variance) * (drawn - outer(shares, colSums(drawn)))
  terms * rep(exp(noise[1, ] * sqrt(log1p(spread * error("variance")))), each = nrow(terms))
}

#' @export
print.ggm_risk <- function(x, ...) {
  interval <- attr(x, "obstacle")
  if (is.null(interval)) {
    limits <- signif(stats::quantile(as.numeric(x), tail_probabilities(0.9)), 3)
    interval <- paste("90% interval", limits[1], "to", limits[2])
  }
  summary <- paste0("mean ", signif(mean(x), 3), "; ", interval)
  names(summary) <- name_risk(attr(x, "relative"))
  print_fields(c(summary, describe_worth(attr(x, "worth"))))
  invisible(x)
}

#' @export
print.ggm_contributions <- function(x, ...) {
  print_fields(describe_worth(attr(x, "worth")))
  print(as.data.frame(x), ...)
  invisible(x)
}
