# The return over h rows is prod(1 + sqrt(W) r_t) - 1. The r_t are independent rows of the forecast,
# and W is the level that their variance turns out to have. simulate() and stress_test() read
# this. value_at_risk() compounds alike, and has paths of its own for the variance (risk-tail.R).

# W is inverse gamma with mean 1 and nu degrees of freedom, where 1 / (nu - 2) is this times
# 1 - 1 / h. It is 0 for a static fit, whose volatility does not move.
level_uncertainty <- 0.1

level_excess <- function(settings, horizon) {
  if (is_dynamic(settings)) level_uncertainty * (1 - 1 / horizon) else 0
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

# For anything with a `horizon` and the `volatility` over it.
are_fractions <- function(model) {
  stats::median(model$volatility) < largest_volatility * sqrt(model$horizon)
}

compounds <- function(model) model$horizon > 1 && are_fractions(model)

# Holdings that are left alone earn about (prod(1 + k r_t) - 1) / k from their one-row returns r_t.
# The convexity is k = sum(w beta^2), with the assets' betas to the portfolio. That is exact for one
# asset, long or short, and lets no long portfolio lose more than it has. For each column of
# `weights`, with its `marginal` covariances Sigma w.
convexity <- function(weights, marginal) {
  variances <- colSums(as.matrix(weights * marginal))
  ifelse(variances > 0, colSums(as.matrix(weights * marginal^2)) / variances^2, 0)
}

# (exp(k x) - 1) / k, which is x without convexity.
compound <- function(x, convexity) {
  ifelse(convexity * x == 0, x, expm1(convexity * x) / convexity)
}
