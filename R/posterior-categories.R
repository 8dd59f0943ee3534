# New rows of a fit with ordinal columns, under one stored draw.
#
# The probability of a row's categories is an integral over their latent values. It is estimated
# without bias by drawing those one at a time, each within its category and given the ones before
# (the method of Geweke, Hajivassiliou and Keane).

# On the side of zero where the normal distribution function is precise.
log_normal_mass <- function(lower, upper) {
  flip <- lower > 0
  high <- stats::pnorm(ifelse(flip, -lower, upper), log.p = TRUE)
  high + log1p(-exp(stats::pnorm(ifelse(flip, -upper, lower), log.p = TRUE) - high))
}

draw_truncated <- function(lower, upper, log_mass) {
  flip <- lower > 0
  high <- stats::pnorm(ifelse(flip, -lower, upper), log.p = TRUE)
  level <- high + log1p(-stats::runif(length(lower)) * exp(log_mass - high))
  ifelse(flip, -1, 1) * stats::qnorm(level, log.p = TRUE)
}

# As condition_gaussian(). `z` has category numbers in its ordinal columns.
condition_ordinal <- function(predictive, z, means, widths = 1) {
  order <- order(lengths(predictive$cuts) > 0, colSums(is.na(z)))
  root <- chol(chol2inv(chol(predictive$omega))[order, order])
  noise <- matrix(0, nrow(z), ncol(z))
  log_density <- 0
  for (k in seq_along(order)) {
    j <- order[k]
    centre <- means[, j] + widths * drop(noise %*% root[, k])
    sd <- widths * root[k, k]
    seen <- !is.na(z[, j])
    bound <- function(values, open) ifelse(seen, (values - centre) / sd, open)
    if (length(predictive$cuts[[j]]) > 0) {
      lower <- bound(c(-Inf, predictive$cuts[[j]])[z[, j]], -Inf)
      upper <- bound(c(predictive$cuts[[j]], Inf)[z[, j]], Inf)
      term <- log_normal_mass(lower, upper)
      noise[, k] <- draw_truncated(lower, upper, term)
    } else {
      noise[, k] <- bound(z[, j], stats::rnorm(nrow(z)))
      term <- seen * (stats::dnorm(noise[, k], log = TRUE) - log(sd))
    }
    log_density <- log_density + term
  }
  residuals <- widths * (noise %*% root)[, order(order), drop = FALSE]
  gaps <- is.na(z)
  precision <- diag(predictive$omega)[col(z)[gaps]]
  list(
    log_density = log_density, df = Inf,
    scale = rep_len(widths, nrow(z))[row(z)[gaps]] / sqrt(precision),
    location = (means + residuals)[gaps] - (residuals %*% predictive$omega)[gaps] / precision
  )
}

# The category of each cell at which its mixture of normals (see cell_conditionals()) passes
# `probability`. `cuts` has a row for each cut and a column for each draw.
category_quantile <- function(conditionals, cuts, probability) {
  passed <- vapply(seq_len(nrow(cuts)), FUN.VALUE = conditionals$location[, 1], function(k) {
    location <- conditionals$location
    distances <- (rep(cuts[k, ], each = nrow(location)) - location) / conditionals$scale
    rowSums(conditionals$weight * stats::pnorm(distances))
  })
  1 + rowSums(matrix(passed, nrow(conditionals$location)) < probability)
}

# The mean of a normal variable with variance 1 within each of these categories.
category_means <- function(cuts, codes, means) {
  lower <- c(-Inf, cuts)[codes] - means
  upper <- c(cuts, Inf)[codes] - means
  mass <- log_normal_mass(lower, upper)
  means + exp(stats::dnorm(lower, log = TRUE) - mass) - exp(stats::dnorm(upper, log = TRUE) - mass)
}
