# The refreshed law of new rows. The posterior supplies what needs many rows: the correlations that
# are left once a common factor is taken out. The factor's variance, each column's beta and its own
# volatility move within weeks, and come from the recent rows. ?risk_model has the method.

# `law` is that of the fitted rows, and `later` holds any rows that followed them. The result keeps
# its `refresh`, and the `pulls`: each covariate's squared correlation with the factor.
refreshed_law <- function(law, later, horizon) {
  fit <- law$fit
  total <- law_total(law)
  rows <- if (is.null(later)) fit$data$values else rbind(fit$data$values, later)
  refresh <- refresh_rows(standardise(rows, fit$data), total, fit$settings$half_life, horizon)
  pulls <- numeric()
  if (!is.null(fit$data$covariates)) {
    spread <- law_covariates(law)
    mix <- 1 / sqrt(diag(total))
    pulls <- drop(spread %*% crossprod(law_slopes(law), mix))^2 / diag(spread) /
      sum(mix * total %*% mix)
  }
  law <- c(law, list(refresh = refresh, pulls = pulls, before = law$map))
  with_refresh(law, refresh)
}

# A covariate's variance moves with the factor's, as far as the two are correlated.
with_refresh <- function(law, refresh) {
  law$slope_map <- refresh_map(refresh)
  law$map <- compose_maps(law$slope_map, law$before)
  growth <- refresh$variance / refresh$anchor$variance * exp(2 * mean(log(refresh$unit)))
  law$stretch <- law$slope_unit <- sqrt(1 + law$pulls * (growth - 1))
  law
}

# One factor's share of a correlation matrix, where the factor is the mean of the columns.
split_factor <- function(correlation) {
  variance <- mean(correlation)
  beta <- rowMeans(correlation) / variance
  list(variance = variance, beta = beta, own = sqrt(pmax(1 - variance * beta^2, 1e-12)))
}

# From the centred rows `z`, oldest first, and their posterior covariance `total`. The factor's
# `variance`, the `beta`s and the `own` sds are in units of each column's recent sd, and so is the
# `anchor`: what the posterior says of them. `terms` are what they were averaged from.
refresh_rows <- function(z, total, half_life, horizon) {
  n <- nrow(z)
  anchor <- split_factor(stats::cov2cor(total))
  squares <- z^2
  unit <- volatility_ratios(size_averager(squares)(recency(n, half_life)), diag(total))
  sds <- unit * sqrt(diag(total))
  gaps <- if (anyNA(z)) which(is.na(z))
  filled <- function(x) if (is.null(gaps)) x else replace(x, gaps, 0)
  seen <- if (!is.null(gaps)) 1 - is.na(z)
  across <- function(x) if (is.null(gaps)) rep(sum(x), n) else drop(seen %*% x)
  down <- function(x) if (is.null(gaps)) rep(sum(x), ncol(z)) else drop(crossprod(seen, x))
  half_lives <- lapply(refresh_rule, `[[`, "half_lives")
  half_lives$own <- min(half_lives$own, half_life)
  weights <- lapply(half_lives, mixed_recency, rows = n, horizon = horizon)
  values <- filled(z)
  widths <- across(rep(1, ncol(z)))
  counts <- down(rep(1, n))
  common <- common_factor(drop(values %*% (1 / sds)), widths, ncol(z), anchor$variance)

  # Turbulent rows say less about betas. `misfit` is a row's mean squared residual under the anchor.
  misfit <- (filled(squares) %*% (sds * anchor$own)^-2 -
    2 * common * values %*% (anchor$beta / sds / anchor$own^2) +
    common^2 * across((anchor$beta / anchor$own)^2)) / widths
  lever <- weights$beta * common / (0.2 + pmax(drop(misfit), 0))
  reach <- pmax(down(lever * common), .Machine$double.xmin)
  beta <- drop(crossprod(values, lever)) / sds / reach
  beta <- anchor$beta + trust(counts, "beta") * (beta - mean(beta) + 1 - anchor$beta)

  # Absolute residuals are steadier than squares, which only set their common factor.
  residuals <- z - tcrossprod(common, beta * sds)
  typical <- pmax(size_averager(abs(residuals))(weights$own) / sds, 1e-4 * anchor$own)
  shapes <- size_averager(residuals^2)(weights$own) / (typical * sds)^2
  own <- typical * sqrt(mean(pmin(pmax(shapes, 1), 4)))
  own <- anchor$own * (own / anchor$own)^trust(counts, "own")
  variance <- sum(weights$factor * news(common))
  variance <- anchor$variance + trust(n, "factor") * (variance - anchor$variance)
  pooled <- pool_loadings(beta * sqrt(variance), own, counts)
  list(
    unit = unit, anchor = anchor, beta = pooled$loading / sqrt(variance), own = pooled$own,
    variance = variance,
    terms = list(
      common = common, residuals = residuals, sds = sds, lever = lever, reach = reach,
      counts = counts, factor = blended_recency(weights$factor, half_life, "factor"),
      own = blended_recency(weights$own, half_life, "own")
    )
  )
}

# An asset with fewer rows than the longest has a noisier correlation with the factor, which moves
# towards that of its peers. It keeps its variance, and moves by at most twice the noise, since it
# may be of another kind.
pool_loadings <- function(loading, own, counts) {
  long <- counts > max(counts) / 2
  if (all(long) || sum(long) < 3) return(list(loading = loading, own = own))
  sds <- sqrt(loading^2 + own^2)
  links <- loading / sds
  noise <- (1 - links^2) * sqrt(1 / counts - 1 / max(counts)) * !long
  move <- (mean(links[long]) - links) * noise^2 / (noise^2 + stats::var(links[long]) + 1e-12)
  links <- links + pmax(-2 * noise, pmin(move, 2 * noise))
  list(loading = links * sds, own = ifelse(long, own, sqrt(1 - links^2) * sds))
}

# The mean of `width` of the p columns varies more than that of all, and is scaled back to it.
common_factor <- function(sums, widths, p, variance) {
  correlation <- max(0, (p * variance - 1) / (p - 1))
  of_sum <- function(width) width * (1 + (width - 1) * correlation)
  sums / p * sqrt(of_sum(p) / of_sum(widths))
}

# A row is beta m + e for the factor m. The map gives it the new betas and scales m and e, and so
# the covariance v b b' + diag(s) R diag(s), where R is the posterior's correlation matrix of e.
refresh_map <- function(refresh) {
  anchor <- refresh$anchor
  ratios <- refresh$own / anchor$own
  # The determinant is proportional to this mean, which only betas of both signs can bring near 0.
  level <- exp(mean(log(ratios)))
  if (mean(refresh$beta / ratios) * level < 0.25) ratios[] <- level
  loading <- sqrt(refresh$variance / anchor$variance) * refresh$beta - ratios * anchor$beta
  sds <- refresh$terms$sds
  new_map(ratios * refresh$unit, matrix(loading * sds), matrix(refresh$unit / sds / length(sds)))
}

# A refresh rests on few rows, and the posterior knows nothing of their sampling error. Returns a
# function of k that gives the k-th of `count` variants of the law, which differ by that error. For
# the betas and own volatilities it comes from giving each row's term a normal multiplier. The
# factor's variance has too few rows to judge its own error, and borrows the tails of all.
law_variants <- function(law, count) {
  refresh <- law$refresh
  if (is.null(refresh)) return(function(k) law)
  terms <- refresh$terms
  n <- length(terms$common)
  noise <- with_seed(1, matrix(stats::rnorm((n + 1) * count), n + 1))
  errors <- function(x) crossprod(rbind(replace(x, is.na(x), 0), 0), noise)
  sizes <- abs(terms$residuals)
  typical <- pmax(size_averager(sizes)(terms$own), .Machine$double.xmin)
  own <- errors(terms$own * (t(t(sizes) / typical) - 1)) / colSums((!is.na(sizes)) * terms$own)
  beta <- errors(terms$residuals * terms$lever) *
    (trust(terms$counts, "beta") / terms$reach / terms$sds)
  surprises <- news(terms$common / utils::head(volatility_path(terms$common, law$fit$settings), -1))
  spread <- max(2.75, stats::var(surprises) / mean(surprises)^2, na.rm = TRUE)
  variance <- noise[n + 1, ] * sqrt(log1p(spread * sum(terms$factor^2)))
  function(k) {
    refresh$variance <- refresh$variance * exp(variance[k])
    refresh$own <- refresh$own * exp(own[, k])
    refresh$beta <- refresh$beta + beta[, k]
    with_refresh(law, refresh)
  }
}
