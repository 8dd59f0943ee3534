# A portfolio's past returns.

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
