# A portfolio's past returns.

# The portfolio's centred return in each of the model's rows, named by row. A gap takes its beta's
# share of what the columns that were seen did.
portfolio_history <- function(model, weights) {
  data <- model$fit$data
  later <- open_later_rows(model$fit, model$later)
  x <- t(t(rbind(data$values, later$x)) - data$center)
  if (holds_factors(model, weights)) {
    factors <- t(t(all_covariates(model$fit, later)) * data$covariates$scale)
    x <- cbind(x, factors)[, seq_along(weights)]
  }
  covariance <- position_covariance(model, weights)
  sds <- sqrt(diag(covariance))
  z <- t(t(x) / sds)
  if (anyNA(z)) {
    beta <- split_factor(stats::cov2cor(covariance))$beta
    z[is.na(z)] <- tcrossprod(rowMeans(z, na.rm = TRUE), beta)[is.na(z)]
  }
  stats::setNames(drop(z %*% (weights * sds)), c(row_labels(model$fit), rownames(later$x)))
}
