# Forecasts of the mean covariance matrix of the next `horizon` rows, by DCC with nonlinear
# shrinkage (Engle, Ledoit and Wolf 2019) and by its one-factor form (De Nard, Ledoit and Wolf
# 2021). Source tools/studies/shared/rivals.R first.
recursions <- new.env()
Rcpp::sourceCpp("tools/studies/shared/dynamic-rivals.cpp", env = recursions)

# GARCH(1, 1) by Gaussian quasi-likelihood. If `asymmetric`, falls count for more than rises (GJR).
# If `targeted`, the long-run variance is the sample's. Gives the devolatilised returns `s`, and the
# variances `ahead`.
garch <- function(x, horizon, asymmetric, targeted) {
  unit <- sd(x)
  x <- (x - mean(x)) / unit
  # The persistence, the news' share of it, the falls' share of the news, the log long-run variance.
  start <- c(0.97, 0.07, 0.5 * asymmetric, 0)
  free <- c(TRUE, TRUE, asymmetric, !targeted)
  variances <- function(u) {
    news <- u[1] * u[2]
    recursions$garch_variances(
      x, exp(u[4]) * (1 - u[1]), news * (1 - u[3]), 2 * news * u[3], u[1] - news
    )
  }
  deviance <- function(values) {
    h <- variances(replace(start, free, values))[seq_along(x)]
    mean(log(h) + x^2 / h)
  }
  found <- nlminb(
    start[free], deviance, scale = c(10, 10, 1, 1)[free], lower = c(0, 0.001, 0, -3)[free],
    upper = c(0.9995, 0.9, 1, 3)[free]
  )
  u <- replace(start, free, found$par)
  h <- variances(u)
  ahead <- exp(u[4]) + (h[length(h)] - exp(u[4])) * u[1]^(seq_len(horizon) - 1)
  list(s = x / sqrt(h[seq_along(x)]), ahead = unit^2 * ahead)
}

dcc_nl <- function(x, horizon, ...) {
  margins <- apply(x, 2, garch, horizon, ...)
  s <- scale(sapply(margins, `[[`, "s"))
  target <- cov2cor(qis(s))
  neighbours <- target[cbind(2:ncol(s), 2:ncol(s) - 1)]
  deviance <- function(u) {
    recursions$dcc_deviance(s, neighbours, u[1] * u[2], u[1] * (1 - u[2])) / length(s)
  }
  u <- nlminb(c(0.98, 0.01), deviance, scale = 30, lower = c(0, 0), upper = c(0.9995, 0.2))$par
  weights <- u[1] * u[2] * (u[1] * (1 - u[2]))^(rev(seq_len(nrow(s))) - 1)
  first <- cov2cor((1 - sum(weights)) * target + crossprod(s * sqrt(weights)))
  sds <- sqrt(matrix(sapply(margins, `[[`, "ahead"), horizon))
  left <- u[1]^(seq_len(horizon) - 1)
  (first * crossprod(sds * sqrt(left)) + target * crossprod(sds * sqrt(1 - left))) / horizon
}

# The betas and the factor's variance are static, which did as well as a GARCH for the latter.
factor_dcc_nl <- function(x, factor, horizon, ...) {
  regression <- lm.fit(cbind(1, factor), x)
  var(factor) * tcrossprod(regression$coefficients[2, ]) +
    dcc_nl(regression$residuals, horizon, ...)
}
