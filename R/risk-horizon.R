# The return over h rows is prod(1 + sqrt(W) r_t) - 1. The r_t are independent rows of the forecast,
# and W is the level that their variance turns out to have. simulate(), stress_test() and
# value_at_risk() all read this.

# W is inverse gamma with mean 1 and nu degrees of freedom, where 1 / (nu - 2) is this times
# 1 - 1 / h. It is 0 for a fit that is not refreshed, whose volatility does not move.
level_uncertainty <- 0.1

level_excess <- function(settings, horizon) {
  settings$refreshed * level_uncertainty * (1 - 1 / horizon)
}

# sqrt(W), for so many paths.
draw_levels <- function(count, settings, horizon) {
  excess <- level_excess(settings, horizon)
  if (excess == 0) return(rep(1, count))
  sqrt(1 / excess / stats::rchisq(count, 2 + 1 / excess))
}

# A Student-t for the whole return, from rows with `df`: the tails of the rows average out, and
# those of W do not. 1 / (nu_h - 2) = 1 / (h (df - 2)) + 1 / (nu - 2).
horizon_df <- function(df, settings, horizon) {
  2 + 1 / (1 / (horizon * (df - 2)) + level_excess(settings, horizon))
}

# Rows whose median sd is above this are no fractions, and are added up instead.
largest_volatility <- 0.25

compounds <- function(model) {
  model$horizon > 1 && stats::median(model$volatility) < largest_volatility * sqrt(model$horizon)
}

# Holdings that are left alone earn about (prod(1 + k r_t) - 1) / k from their one-row returns r_t.
# The convexity is k = sum(w beta^2), with the assets' betas to the portfolio. That is exact for one
# asset, long or short, and lets no long portfolio lose more than it has. For each column of
# `weights`, with its `marginal` covariances Sigma w.
convexity <- function(weights, marginal) {
  variances <- colSums(as.matrix(weights * marginal))
  ifelse(variances > 0, colSums(as.matrix(weights * marginal^2)) / variances^2, 0)
}

# (exp(k x) - 1) / k, which is x without convexity.
grown <- function(x, convexity) ifelse(convexity + 0 * x == 0, x, expm1(convexity * x) / convexity)

# Of the mean of the next h rows, the share that each pair of the first `count` columns trades in:
# the first row, and 5 in 7 of the others if either rests at weekends. It is 1 if none does.
open_shares <- function(fit, horizon, count = dimension(fit)) {
  resting <- if (horizon > 1) resting_columns(fit$data$values, fit$data$row_names)
  if (!any(resting)) return(1)
  trading <- c(!resting, rep(TRUE, count - length(resting)))
  (1 / horizon) + (1 - 1 / horizon) * (5 + 2 * tcrossprod(trading)) / 7
}

yearly_shares <- function(model) open_shares(model$fit, Inf) / open_shares(model$fit, model$horizon)

# A correlation with the row before counts from this size on, if chance is ruled out at this level.
lead_lag_rule <- list(size = 0.2, level = 0.001, most_leaders = 100)

# Where one market closes before another, its returns follow the other's a row late. The rows'
# covariances then understate how the two move together over several rows. Turbulent rows are
# scaled down, since a crisis has reversals of its own.
warn_of_lead_lag <- function(fit) {
  if (is.null(fit$data$values)) return(invisible())
  z <- zero_gaps(standardise(fit$data$values, fit$data))
  z <- t(t(z) / sqrt(pmax(colMeans(z^2), .Machine$double.xmin)))
  z <- z / sqrt(pmax(1, rowMeans(z^2)))
  z <- t(t(z) / sqrt(pmax(colSums(z^2), .Machine$double.xmin)))
  n <- nrow(z)
  leaders <- unique(round(seq(1, ncol(z), length.out = min(ncol(z), lead_lag_rule$most_leaders))))
  lagged <- crossprod(z[-n, leaders, drop = FALSE], z[-1, , drop = FALSE])
  lagged[cbind(seq_along(leaders), leaders)] <- 0
  pair <- arrayInd(which.max(abs(lagged)), dim(lagged))
  columns <- c(leaders[pair[1]], pair[2])
  products <- z[-n, columns[1]] * z[-1, columns[2]]
  back <- sum(z[-1, columns[1]] * z[-n, columns[2]])
  noise <- -stats::qnorm(lead_lag_rule$level / 2 / length(lagged)) * sqrt(sum(products^2))
  if (abs(lagged[pair]) <= max(lead_lag_rule$size, noise, 2 * abs(back))) return(invisible())
  names <- quoted(fit$data$names[columns])
  warn(
    "lead_lag", names[2], " follows ", names[1], " a row late, with a correlation of ",
    signif(lagged[pair], 2), ", as when markets close at different hours. A `horizon` of several ",
    "rows leaves that out. Fit weekly rows, from as_returns(prices, \"week\")."
  )
}
