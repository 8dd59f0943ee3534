# A portfolio's past returns.

# The portfolio's centred return in each of the model's rows, named by row. A gap takes its beta's
# share of what the assets that were seen did, and so does the market in the rows after the fit's.
portfolio_history <- function(model, weights) {
  data <- model$fit$data
  later <- open_later_rows(model$fit, model$later)$x
  x <- t(t(rbind(data$values, later)) - data$center)
  if (holds_market(model, weights)) {
    market <- data$covariates$values[, 1]
    x <- cbind(x, (market - mean(market))[seq_len(nrow(x))])
  }
  covariance <- position_covariance(model, weights)
  sds <- sqrt(diag(covariance))
  z <- t(t(x) / sds)
  if (anyNA(z)) {
    beta <- split_factor(stats::cov2cor(covariance))$beta
    z[is.na(z)] <- tcrossprod(rowMeans(z, na.rm = TRUE), beta)[is.na(z)]
  }
  stats::setNames(drop(z %*% (weights * sds)), c(row_labels(model$fit), rownames(later)))
}
