# A model's view of positions (see input-positions.R). Their weights may have factors last.

# The positions, less any benchmark, and whether they are so `relative`.
model_positions <- function(model, weights, benchmark = NULL) {
  assets <- names(model$volatility)
  factors <- factor_names(model$fit)
  held <- check_positions(weights, assets, "weights", factors)
  against <- check_benchmark(benchmark, assets, factors, held$value, held$money)
  held$weights <- active_weights(held$weights, against)
  c(held, list(relative = !is.null(benchmark)))
}

# What money is divided by in pictures, which are in percent: its value, or for a book with
# hardly any, half its gross exposure.
shown_value <- function(positions) {
  if (!positions$money) return(1)
  gross <- sum(abs(positions$weights))
  if (positions$value > gross / 10) positions$value else if (gross > 0) gross / 2 else 1
}

name_risk <- function(relative) if (isTRUE(relative)) "Tracking error" else "Volatility"

holds_factors <- function(model, weights) length(weights) > length(model$volatility)

position_covariance <- function(model, weights) {
  if (!holds_factors(model, weights)) return(model$covariance)
  joint_covariance(model)[seq_along(weights), seq_along(weights)]
}

portfolio_variance <- function(model, weights) {
  sum(weights * position_covariance(model, weights) %*% weights)
}

# The weights of the assets alone that come nearest: a factor's go to its regression on them.
without_factors <- function(model, weights, estimate = "covariance") {
  if (!holds_factors(model, weights)) return(weights)
  assets <- seq_along(model$volatility)
  factors <- seq_along(weights)[-assets]
  trackers <- regress_block(joint_covariance(model, estimate), assets, factors)$slopes
  weights[assets] + drop(trackers %*% weights[factors])
}

# The slopes of the market on the `count` assets, which it follows in their `joint` covariance.
market_tracker <- function(joint, count) {
  if (ncol(joint) == count) abort("fit", "the fit has no market to track.")
  drop(regress_block(joint, seq_len(count), count + 1)$slopes)
}

# At an optimum, all assets that are off their limits have the same covariance with the portfolio.
note_optimum <- function(model, weights, remedy = NULL) {
  held <- weights[seq_along(model$volatility)] != 0
  is_level <- function(estimate) {
    own <- without_factors(model, weights, estimate)
    marginal <- sort(drop(model_covariance(model, estimate) %*% own)[held])
    ties <- sum(diff(marginal) < 1e-7 * max(abs(marginal)))
    ties > 0 && ties >= length(marginal) / 10
  }
  if (sum(held) > 1 && (is_level("covariance") || is_level("precision"))) {
    inform(
      "optimum", "These weights minimise this fit's own variance, so its posterior understates ",
      "their risk. Use forecast_risk().", remedy
    )
  }
}
