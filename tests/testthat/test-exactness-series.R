# Under a ridge that is all but flat, Omega's prior is exp(-tr(Omega)), and Omega and the means
# integrate out. For the scatter S of the n residuals on k means and covariates, what is left has
# the density |S + 2 I|^(-nu / 2), with nu = n - k + p + 1. The effects and the rows' weights are
# drawn from their priors, and the gaps from a Student-t.
conjugate <- prior_ridge(1e-12, diagonal_rate = 1)

# `residuals` has draws x rows for each variable. The design is taken out by Gram and Schmidt.
marginal_density <- function(residuals, design, df) {
  p <- length(residuals)
  shape <- dim(residuals[[1]])
  weights <- if (is.finite(df)) array(rgamma(prod(shape), df / 2, df / 2), shape) else 1
  inner <- function(a, b) rowSums(weights * a * b)
  columns <- lapply(asplit(design, 2), matrix, shape[1], shape[2], byrow = TRUE)
  log_density <- if (is.finite(df)) p / 2 * rowSums(log(weights)) else 0
  for (k in seq_along(columns)) {
    own <- columns[[k]]
    size <- inner(own, own)
    log_density <- log_density - p / 2 * log(size)
    without <- function(x) x - own * inner(own, x) / size
    residuals <- lapply(residuals, without)
    columns[-seq_len(k)] <- lapply(columns[-seq_len(k)], without)
  }
  cells <- which(upper.tri(diag(p), diag = TRUE), arr.ind = TRUE)
  scatter <- apply(cells, 1, function(at) {
    inner(residuals[[at[1]]], residuals[[at[2]]]) + 2 * (at[1] == at[2])
  })
  nu <- shape[2] - ncol(design) + p + 1
  list(
    log = log_density - nu / 2 * suppressWarnings(log_determinants(scatter, p)),
    covariance = scatter / (nu - p - 1) / (1 - 2 / df)
  )
}

# Draws of the covariance, the effects and their smallness, and two moments of the gaps by rows; and
# of the logs of the first lag's global `scales`.
weighted_draws <- function(case, count, factor_scale) {
  x <- case$x
  id <- if (is.null(case$subject)) rep(1, nrow(x)) else case$subject
  centres <- apply(x, 2, function(column) ave(column, id, FUN = function(v) mean(v, na.rm = TRUE)))
  spreads <- sqrt(colMeans((x - centres)^2, na.rm = TRUE))
  z <- t(t(x - centres) / spreads)
  component <- eigen(crossprod(replace(z, is.na(z), 0)))$vectors[, 1]
  lags <- seq_len(case$lags)
  effects <- lapply(lags, function(lag) draw_lag_effects(count, spreads, component, factor_scale))
  modelled <- which(ave(id, id, FUN = seq_along) > case$lags)

  rows <- lapply(asplit(x, 1), matrix, count, ncol(x), byrow = TRUE)
  log_weight <- 0
  filled <- NULL
  for (gap in asplit(which(is.na(t(x)), arr.ind = TRUE), 1)) {
    noise <- rt(count, 5)
    filled <- cbind(filled, centres[gap[2], gap[1]] + spreads[gap[1]] * noise)
    rows[[gap[2]]][, gap[1]] <- filled[, ncol(filled)]
    prior <- if (gap[2] %in% modelled) 0 else dnorm(noise, log = TRUE)
    log_weight <- log_weight + prior - dt(noise, 5, log = TRUE)
  }
  residuals <- lapply(seq_len(ncol(x)), function(j) {
    sapply(modelled, function(t) {
      carried <- lapply(lags, function(lag) rowSums(rows[[t - lag]] * effects[[lag]][[j]]))
      Reduce(`-`, carried, rows[[t]][, j])
    })
  })
  design <- cbind(outer(id, unique(id), `==`) + 0, case$covariates)[modelled, , drop = FALSE]
  found <- marginal_density(residuals, design, case$df)
  by_outcome <- lapply(seq_len(ncol(x)), function(j) lapply(effects, `[[`, j))
  drawn <- do.call(cbind, do.call(c, by_outcome))
  values <- cbind(found$covariance, drawn, if (case$lags > 0) smallness(drawn), filled, filled^2)
  usable <- is.finite(found$log) # effects in the millions leave no digits
  parts <- list(values = values, log = cbind(log_weight + found$log))
  if (case$lags > 0) parts$scales <- attr(effects[[1]], "scales")
  lapply(parts, function(part) part[usable, , drop = FALSE])
}

# The means of the `values`, and with lags of the `scales`.
exact_series <- function(case, factor_scale = 0.1) {
  batches <- withr::with_seed(1, lapply(rep(2e4, 50), weighted_draws, case = case, factor_scale))
  joined <- function(name) do.call(rbind, lapply(batches, `[[`, name))
  parts <- setNames(nm = setdiff(names(batches[[1]]), "log"))
  lapply(parts, function(part) weighted_means(joined(part), c(joined("log"))))
}

sampled_series <- function(case) {
  chain_means(t(sapply(1:100, function(seed) {
    fit <- suppressWarnings(do.call(quick_fit, c(case, list(
      prior = conjugate, scale = FALSE, chains = 1, warmup = 200, iter = 2000, seed = seed
    ))))
    draws <- draw_matrix(fit)
    effects <- draws[, startsWith(colnames(draws), "lag"), drop = FALSE]
    covariance <- covariance_matrix(fit)
    gaps <- imputed_values(fit)
    c(
      covariance[upper.tri(covariance, diag = TRUE)], colMeans(effects),
      colMeans(smallness(effects)), gaps$mean, gaps$mean^2 + gaps$sd^2
    )
  })))
}

two_subjects <- rep(1:2, c(7, 6))
series_cases <- list(
  "one lag" = list(x = persistent(9, 3), lags = 1),
  # In such units, the horseshoes' joint stretch moves effects that the likelihood does resolve.
  "a long series in small units" = list(x = persistent(40, 2) / 7, lags = 1),
  "two lags and a covariate" = list(x = persistent(9, 2), lags = 2, covariates = (1:9) %% 2),
  "gaps in a lead, a row and a whole row" = list(
    x = replace(persistent(11, 2), c(1, 15, 8, 19), NA), lags = 1
  ),
  "two lags and gaps" = list(x = replace(persistent(9, 2), c(2, 14), NA), lags = 2),
  "lags and Student-t rows" = list(x = persistent(9, 2), lags = 1, df = 5),
  "lags within subjects" = list(x = persistent(13, 2), lags = 1, subject = two_subjects),
  "lags, subjects, a covariate and a gap" = list(
    x = replace(persistent(13, 2), 4, NA), lags = 1, subject = two_subjects, covariates = cos(1:13)
  ),
  "subjects, gaps and Student-t rows" = list(
    x = replace(persistent(13, 2), c(4, 22), NA), lags = 0, subject = two_subjects, df = 5
  )
)

# The scales are not recorded, so each chain gives its last state.
sampled_scales <- function(case) {
  states <- lapply(1:100, function(seed) {
    fit <- suppressWarnings(quick_fit(
      case$x, conjugate, lags = 1, scale = FALSE, chains = 100, warmup = 30, iter = 10, seed = seed
    ))
    rowMeans(log(sapply(fit$chains, function(chain) utils::tail(chain$lag_prior, 2))))
  })
  chain_means(do.call(rbind, states))
}

test_that("the posterior is exact under one lag, and a slightly wrong prior of the effects fails", {
  skip_on_cran()
  case <- c(series_cases[[1]], df = Inf)
  exact <- exact_series(case)$values
  wrong <- exact_series(case, factor_scale = 0.3)$values
  on_both_paths(function(kernels) {
    sampled <- sampled_series(case)
    expect_lt(largest_z(sampled, exact), z_limit)
    expect_gt(largest_z(sampled, wrong), z_limit)
  })
})

test_that("the posterior is exact for a long series in small units, with its global scales", {
  skip_on_cran()
  case <- c(series_cases[[2]], df = Inf)
  exact <- exact_series(case)
  expect_lt(largest_z(sampled_series(case), exact$values), z_limit)
  expect_lt(largest_z(sampled_scales(case), exact$scales), z_limit)
})

for (name in names(series_cases)[-(1:2)]) {
  test_that(paste("the posterior is exact under", name), {
    skip_on_cran()
    case <- utils::modifyList(list(df = Inf), series_cases[[name]])
    expect_lt(largest_z(sampled_series(case), exact_series(case)$values), z_limit)
  })
}

# A binary column u beside a continuous one y. The parameters are log(omega_uu), log(omega_yy),
# atanh of the partial correlation, the subjects' means of u and of y, and the centre and the log
# variance of the former.
test_that("the posterior is exact for a binary item within subjects", {
  skip_on_cran()
  id <- rep(1:3, each = 6)
  z <- correlated_rows(18, 2) + c(-0.5, 0.3, 2.5)[id]
  x <- cbind(u = z[, 1] > 0, y = z[, 2])
  expect_true(all(x[id == 3, 1] == 1))
  model <- function(theta) {
    omega <- exp(theta[, 1:2])
    r <- tanh(theta[, 3])
    sds <- 1 / sqrt(omega * (1 - r^2))
    variance <- exp(theta[, 11])
    means <- theta[, 10] + sqrt(variance) * theta[, 4:6]
    log <- -rowSums(omega) + 1.5 * rowSums(theta[, 1:2]) + log1p(-r^2) - theta[, 11] -
      0.5 / variance - rowSums(theta[, 4:6]^2) / 2
    for (t in seq_along(id)) {
      y <- (x[t, 2] - theta[, 6 + id[t]]) / sds[, 2]
      u <- (means[, id[t]] + r * sds[, 1] * y) * sqrt(omega[, 1])
      log <- log + dnorm(y, log = TRUE) - log(sds[, 2]) + pnorm((2 * x[t, 1] - 1) * u, log.p = TRUE)
    }
    list(log = log, values = cbind(r, (means - theta[, 10]) / sds[, 1], theta[, 7:9]))
  }
  exact <- withr::with_seed(1, adapted_means(model, 11, 1e6))
  found <- chain_means(t(sapply(1:100, function(seed) {
    fit <- quick_fit(
      x, conjugate, subject = id, ordinal = "u", scale = FALSE, chains = 1, warmup = 300,
      iter = 3000, seed = seed
    )
    c(partial_correlations(fit)[1, 2], subject_means(fit))
  })))
  expect_lt(largest_z(found, exact), z_limit)
})
