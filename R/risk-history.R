# A portfolio's past returns, and the volatility that would have been forecast for each.

# The portfolio's centred return in each of the model's rows, named by row. A gap takes its beta's
# share of what the assets that were seen did.
portfolio_history <- function(model, weights) {
  fit <- model$fit
  later <- open_later_rows(fit, model$later)$x
  x <- rbind(fit$data$values, later)
  z <- t((t(x) - fit$data$center) / model$volatility)
  if (anyNA(z)) {
    anchor <- split_factor(stats::cov2cor(model$covariance))
    z[is.na(z)] <- tcrossprod(rowMeans(z, na.rm = TRUE), anchor$beta)[is.na(z)]
  }
  stats::setNames(drop(z %*% (weights * model$volatility)), c(row_labels(fit), rownames(later)))
}

# The sd of each of the centred `returns` from those before it, and of the next one, under the
# fit's half-lives. Ten rows of the plain variance stand before the first.
volatility_path <- function(returns, fit) {
  usual <- max(mean(returns^2), .Machine$double.xmin)
  smooth <- function(half_life, terms) {
    discount <- function(x) stats::filter(x, 0.5^(1 / half_life), "recursive")
    (discount(c(rep(usual, 10), terms)) / discount(rep(1, 10 + length(terms))))[-(1:9)]
  }
  slow <- smooth(fit$settings$half_life, returns^2)
  if (!fit$settings$refreshed) return(sqrt(pmax(slow, 1e-8 * usual)))
  fast <- rowMeans(vapply(refresh_rule$factor$half_lives, smooth, slow, news(returns)))
  sqrt(pmax(slow + trust(length(returns), "factor") * (fast - slow), 1e-8 * usual))
}
