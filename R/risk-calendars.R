# Assets whose markets keep different days or hours.

# The share of the next h rows in which each pair of the first `count` columns trades. It is 1, or
# 1 / h + (1 - 1 / h) 5 / 7 if either of them rests at weekends.
open_shares <- function(fit, horizon, count = dimension(fit)) {
  resting <- if (horizon > 1) resting_columns(fit$data$values, fit$data$row_names)
  if (!any(resting)) return(1)
  trading <- c(!resting, rep(TRUE, count - length(resting)))
  (1 / horizon) + (1 - 1 / horizon) * (5 + 2 * tcrossprod(trading)) / 7
}

# A portfolio's variance once each pair's covariance is multiplied by its `shares`, over its own.
variance_ratio <- function(model, weights, shares) {
  terms <- model$covariance * tcrossprod(weights)
  if (sum(terms) > 0) sum(terms * shares) / sum(terms) else 1
}

yearly_shares <- function(model) open_shares(model$fit, Inf) / open_shares(model$fit, model$horizon)

# A lagged correlation counts from a gain of this size on, if chance is ruled out at this level.
lead_lag_rule <- list(size = 0.2, level = 0.001, most_leaders = 100)

# Where one market closes before another, its returns follow the other's a row late. The rows'
# covariances then understate how the two move together over several rows, by
#   gain_ij = |cor(z_i,t, z_j,t) + cor(z_i,t-1, z_j,t)| - |cor(z_i,t, z_j,t)|.
# A reversal has a negative gain. Turbulent rows are scaled down, so that no crisis decides.
warn_of_lead_lag <- function(fit) {
  if (is.null(fit$data$values)) return(invisible())
  z <- zero_gaps(standardise(fit$data$values, fit$data))
  z <- t(t(z) / sqrt(pmax(colMeans(z^2), .Machine$double.xmin)))
  z <- z / sqrt(pmax(1, rowMeans(z^2)))
  z <- t(t(z) / sqrt(pmax(colSums(z^2), .Machine$double.xmin)))
  n <- nrow(z)
  leaders <- spread_evenly(ncol(z), lead_lag_rule$most_leaders)
  lagged <- crossprod(z[-n, leaders, drop = FALSE], z[-1, , drop = FALSE])
  lagged[cbind(seq_along(leaders), leaders)] <- 0
  same_row <- crossprod(z[, leaders, drop = FALSE], z)
  gain <- abs(same_row + lagged) - abs(same_row)
  pair <- arrayInd(which.max(gain), dim(gain))
  columns <- c(leaders[pair[1]], pair[2])
  products <- z[-n, columns[1]] * z[-1, columns[2]]
  back <- sum(z[-1, columns[1]] * z[-n, columns[2]])
  noise <- -stats::qnorm(lead_lag_rule$level / 2 / length(lagged)) * sqrt(sum(products^2))
  if (gain[pair] <= max(lead_lag_rule$size, noise, 2 * abs(back))) return(invisible())
  names <- quoted(fit$data$names[columns])
  warn(
    "lead_lag", names[2], " follows ", names[1], " a row late, with a correlation of ",
    signif(lagged[pair], 2), ", as when markets close at different hours. A `horizon` of several ",
    "rows leaves that out. Fit weekly rows, from as_returns(prices, \"week\")."
  )
}
