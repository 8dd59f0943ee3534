# The multilevel posterior by metropolis_means(). The people's precision matrices, the centre of
# their means and the equations of the first rows integrate out. A stack of matrices is an array of
# draws x rows x columns.
count <- 250

as_cauchy <- function(z) qcauchy(pnorm(z))

# The inverses and log determinants of a stack, by Gauss and Jordan. They are NaN unless a matrix is
# positive definite.
invert_stack <- function(x) {
  log_det <- 0
  for (k in seq_len(ncol(x))) {
    pivot <- x[, k, k]
    log_det <- log_det + suppressWarnings(log(pivot))
    x[, k, k] <- 1
    x[, k, ] <- x[, k, ] / pivot
    for (i in seq_len(ncol(x))[-k]) {
      factor <- x[, i, k]
      x[, i, k] <- 0
      x[, i, ] <- x[, i, ] - factor * x[, k, ]
    }
  }
  list(inverse = x, log_det = log_det)
}

# The sum of v v' over a list of matrices of draws x entries, with `diagonal` added.
scatter_stack <- function(vectors, diagonal = 0) {
  size <- ncol(vectors[[1]])
  products <- lapply(vectors, function(v) v[, rep(1:size, size)] * v[, rep(1:size, each = size)])
  total <- Reduce(`+`, products) + rep(diag(diagonal, size), each = nrow(vectors[[1]]))
  array(total, c(nrow(total), size, size))
}

flat <- function(stack, cells = TRUE) matrix(stack, nrow(stack))[, c(cells), drop = FALSE]

partials <- function(stack) {
  cells <- which(upper.tri(diag(ncol(stack))), arr.ind = TRUE)
  apply(cells, 1, function(at) {
    -stack[, at[1], at[2]] / sqrt(stack[, at[1], at[1]] * stack[, at[2], at[2]])
  })
}

# Draws for a flat prior, whose `log` is that of one over their density.
free_draws <- function(normal, centres, sds) {
  noise <- matrix(normal(count * length(centres)), count)
  list(values = t(t(noise) * sds + c(centres)), log = rowSums(noise^2) / 2)
}

# The horseshoe with learned rates, and the density of the `means` in its `units`.
between_part <- function(normal, means, units) {
  p <- length(units)
  global <- as_cauchy(normal(count))
  omega <- array(0, c(count, p, p))
  for (j in 1:p) {
    omega[, j, j] <- 1 / pnorm(normal(count)) - 1
    for (i in seq_len(j - 1)) {
      omega[, i, j] <- omega[, j, i] <- global * as_cauchy(normal(count)) * normal(count)
    }
  }
  centre <- Reduce(`+`, means) / length(means)
  scatter <- scatter_stack(lapply(means, function(mu) t(t(mu - centre) / units)))
  found <- invert_stack(omega)
  variances <- t(t(flat(found$inverse, diag(p) == 1)) * units^2)
  list(
    log = ((length(means) - 1) * found$log_det - rowSums(omega * scatter)) / 2,
    values = cbind(suppressWarnings(cbind(partials(omega)^2, partials(omega))), 1 / (1 + variances))
  )
}

# Each of the `rows` has the outcomes and then the predictors. With M their scatter matrix plus the
# prior's, the density is |M_predictors|^(-p / 2) (|M| / |M_predictors|)^(-(p + 2 + n) / 2).
first_rows_density <- function(rows, spreads) {
  p <- length(spreads)
  scatter <- scatter_stack(rows, c(spreads^2, rep(1, ncol(rows[[1]]) - p)))
  predictors <- invert_stack(scatter[, -(1:p), -(1:p), drop = FALSE])$log_det
  -(p * predictors + (p + 2 + length(rows)) * (invert_stack(scatter)$log_det - predictors)) / 2
}

# The matrix-t density of one person's residuals, and their mean precision matrix.
network_part <- function(residuals, sigma, nu) {
  p <- ncol(sigma$inverse)
  n <- length(residuals)
  found <- invert_stack(nu * sigma$inverse + scatter_stack(residuals))
  halves <- outer(nu + 1, 1:p, `-`) / 2
  gammas <- rowSums(lgamma(halves + n / 2) - lgamma(halves))
  list(
    log = gammas + (nu * (p * log(nu) - sigma$log_det) - (nu + n) * found$log_det) / 2,
    precision = flat((nu + n) * found$inverse, diag(p) == 1)
  )
}

# The population's effects by outcome, a function that draws one person's, and their `sds`.
effects_part <- function(normal, z, spreads, lags) {
  p <- length(spreads)
  component <- eigen(crossprod(replace(z, is.na(z), 0)))$vectors[, 1]
  by_lag <- lapply(seq_len(lags), function(lag) {
    draw_lag_effects(count, spreads, component, 0.1, normal, function(n) as_cauchy(normal(n)))
  })
  effects <- lapply(1:p, function(j) matrix(as.double(unlist(lapply(by_lag, `[[`, j))), count))
  sds <- matrix(0.25 * abs(normal(2 * lags * count)), count)
  own <- function() {
    lapply(1:p, function(j) {
      which_sd <- rep(2 * seq_len(lags), each = p) - rep(1:p == j, lags)
      effects[[j]] + sds[, which_sd] * normal(count * p * lags)
    })
  }
  list(effects = effects, own = own, sds = sds)
}

# What the priors take from the data.
describe_case <- function(case) {
  id <- case$subject
  centres <- apply(case$x, 2, tapply, id, mean, na.rm = TRUE)
  within <- case$x - centres[id, ]
  spreads <- sqrt(colMeans(within^2, na.rm = TRUE))
  own <- apply(case$x, 2, tapply, id, var, na.rm = TRUE)
  noise <- apply(own, 2, median) / mean(tabulate(id) - case$lags)
  covariate <- matrix(0, length(id), 0)
  if (!is.null(case$covariates)) {
    covariate <- cbind(case$covariates - ave(case$covariates, id)) / sd(case$covariates)
  }
  list(
    centres = centres, spreads = spreads, z = t(t(within) / spreads), covariate = covariate,
    units = sqrt(pmax(apply(centres, 2, var), noise)), depth = ave(id, id, FUN = seq_along) - 1
  )
}

# Under a ridge that is all but flat, Omega's prior is exp(-tr(Omega)). This draws the logs of its
# diagonal, and its entries over their roots.
population_part <- function(normal, p) {
  logs <- free_draws(normal, rep(1, p), 1)
  roots <- exp(logs$values / 2)
  omega <- scatter_stack(list(roots))
  for (j in 2:p) {
    for (i in seq_len(j - 1)) {
      omega[, i, j] <- omega[, j, i] <- omega[, i, j] * (2 * pnorm(normal(count)) - 1)
    }
  }
  list(omega = omega, log = logs$log + rowSums((p + 1) / 2 * logs$values - roots^2))
}

people_draws <- function(normal, case, given) {
  x <- case$x
  id <- case$subject
  p <- ncol(x)
  population <- population_part(normal, p)
  sigma <- invert_stack(population$omega)
  spread <- qunif(pnorm(normal(count)), 1e-3, 1 / sqrt(p + 1))
  lagged <- effects_part(normal, given$z, given$spreads, case$lags)
  means <- lapply(asplit(given$centres, 1), free_draws, normal = normal, sds = given$spreads)
  slopes <- free_draws(normal, numeric(p * ncol(given$covariate)), 1)
  gaps <- which(is.na(t(x)), arr.ind = TRUE)
  centres <- given$centres[cbind(id[gaps[, 2]], gaps[, 1])]
  filled <- free_draws(normal, centres, 2 * given$spreads[gaps[, 1]])
  between <- between_part(normal, lapply(means, `[[`, "values"), given$units)

  rows <- lapply(asplit(x, 1), matrix, count, p, byrow = TRUE)
  for (k in seq_len(nrow(gaps))) rows[[gaps[k, 2]]][, gaps[k, 1]] <- filled$values[, k]
  rows <- lapply(seq_along(rows), function(t) rows[[t]] - means[[id[t]]]$values)
  earlier <- function(t, lags) do.call(cbind, c(list(rows[[t]][, 0]), rows[t - seq_len(lags)]))
  first <- lapply(seq_len(case$lags) - 1, function(depth) {
    first_rows_density(spreads = given$spreads, lapply(which(given$depth == depth), function(t) {
      cbind(rows[[t]], earlier(t, depth), given$covariate[rep(t, count), , drop = FALSE])
    }))
  })
  people <- lapply(unique(id), function(g) {
    own <- lagged$own()
    residuals <- lapply(which(id == g & given$depth >= case$lags), function(t) {
      shift <- if (ncol(slopes$values) > 0) given$covariate[t] * slopes$values else 0
      rows[[t]] - shift - sapply(own, function(effects) rowSums(earlier(t, case$lags) * effects))
    })
    c(network_part(residuals, sigma, 1 / spread^2), list(effects = do.call(cbind, own)))
  })

  parts <- c(means, people, list(population, slopes, filled, between))
  effects <- do.call(cbind, lagged$effects)
  cbind(
    Reduce(`+`, lapply(parts, `[[`, "log")) + Reduce(`+`, first, 0),
    flat(population$omega, upper.tri(diag(p), TRUE)), spread, lagged$sds, slopes$values, effects,
    smallness(effects), between$values, means[[1]]$values, people[[1]]$effects,
    people[[1]]$precision, filled$values, filled$values^2
  )
}

exact_people <- function(case) {
  given <- describe_case(case)
  model <- function(normal) people_draws(normal, case, given)
  withr::with_seed(1, metropolis_means(model, count, steps = 4500))
}

sampled_people <- function(case) {
  chain_means(t(sapply(1:100, function(seed) {
    fit <- suppressWarnings(do.call(quick_fit, c(case, list(
      prior = prior_ridge(1e-12, diagonal_rate = 1), multilevel = TRUE, scale = FALSE, chains = 1,
      warmup = 200, iter = 1500, seed = seed
    ))))
    draws <- draw_matrix(fit)
    of <- function(start) draws[, startsWith(colnames(draws), start), drop = FALSE]
    gaps <- imputed_values(fit)
    shared <- cbind(
      of("omega"), draws[, spread_names(fit)], of("beta") * sd(case$covariates %||% 0:1), of("lag"),
      smallness(of("lag")), of("between_cor")^2, of("between_cor"), 1 / (1 + of("between_sd")^2)
    )
    c(
      colMeans(shared), subject_means(fit)[1, ], own_values(fit, "effects", 1),
      own_values(fit, "precision", 1)[seq_len(ncol(case$x))], gaps$mean, gaps$mean^2 + gaps$sd^2
    )
  })))
}

people_case <- function(rows, p, lags, ..., gaps = NULL) {
  id <- rep(seq_along(rows), rows)
  x <- (persistent(length(id), p) * c(0.6, 1.5, 1, 1)[id] + c(1, -1, 0, 0.5)[id]) / 1.5
  list(x = replace(x, gaps, NA), subject = id, lags = lags, ...)
}

people_cases <- list(
  "three variables without lags" = people_case(c(4, 3, 3), 3, 0),
  "networks that the rows tell apart" = people_case(c(12, 9), 2, 0),
  "a lag, a covariate and gaps" = people_case(
    c(4, 4, 3), 2, 1, covariates = cos(1:11), gaps = c(1, 18)
  ),
  "two lags and a gap" = people_case(c(5, 4), 2, 2, gaps = 11)
)

for (name in names(people_cases)) {
  test_that(paste("the multilevel posterior is exact under", name), {
    skip_on_cran()
    exact <- exact_people(people_cases[[name]])
    sampled <- sampled_people(people_cases[[name]])
    expect_lt(largest_z(sampled, exact), z_limit)
  })
}
