# Estimators of a covariance matrix that the scripts compare with. Each works on the correlations.

sample_sds <- function(x) apply(x, 2, sd)

# Ledoit and Wolf's (2022) quadratic-inverse shrinkage. Each nonzero eigenvalue is replaced by a
# quadratic in a smoothed Hilbert transform and density of the inverse eigenvalues.
qis <- function(x) {
  n <- nrow(x) - 1
  p <- ncol(x)
  ratio <- p / n
  spectrum <- eigen(cor(x), symmetric = TRUE)
  inverse <- 1 / pmax(spectrum$values[seq_len(min(n, p))], 1e-14)
  bandwidth <- min(ratio^2, 1 / ratio^2)^0.35 / p^0.35
  gaps <- outer(inverse, inverse, `-`)
  spread <- gaps^2 + (bandwidth * inverse)^2
  transform <- colMeans(inverse * gaps / spread)
  amplitude <- transform^2 + colMeans(bandwidth * inverse^2 / spread)^2
  values <- if (p <= n) {
    1 / (inverse * ((1 - ratio)^2 + 2 * ratio * (1 - ratio) * transform + ratio^2 * amplitude))
  } else {
    c(1 / (inverse * amplitude), rep(1 / ((ratio - 1) * mean(inverse)), p - n))
  }
  shrunk <- spectrum$vectors %*% (values * p / sum(values) * t(spectrum$vectors))
  (shrunk + t(shrunk)) / 2 * tcrossprod(sample_sds(x))
}

gaussian_scores <- function(rows, centre, covariance) {
  root <- chol(covariance)
  distances <- colSums(backsolve(root, t(rows) - centre, transpose = TRUE)^2)
  -(distances + ncol(rows) * log(2 * pi)) / 2 - sum(log(diag(root)))
}

glasso_at <- function(x, penalty) {
  precision <- glassoFast::glassoFast(cor(x), penalty * (1 - diag(ncol(x))), thr = 1e-4)$wi
  solve((precision + t(precision)) / 2) * tcrossprod(sample_sds(x))
}

# The penalty, off the diagonal, with the best held-out log density over five folds. It is lowered
# until two in a row do worse than the best.
glasso_cv <- function(x, penalties = 0.5 * 0.7^(0:20)) {
  fold <- rep_len(1:5, nrow(x))
  scores <- numeric()
  for (penalty in penalties) {
    score <- function(k) {
      rest <- x[fold != k, ]
      sum(gaussian_scores(x[fold == k, , drop = FALSE], colMeans(rest), glasso_at(rest, penalty)))
    }
    scores <- c(scores, tryCatch(sum(vapply(1:5, score, 1)), error = function(e) -Inf))
    if (length(scores) >= which.max(scores) + 2) break
  }
  glasso_at(x, penalties[which.max(scores)])
}

halfway <- function(x) (cov(x) + diag(diag(cov(x)))) / 2
