# Random vector autoregressions and diaries, for the studies of rows that depend on each other.

random_signs <- function(count) sample(c(-1, 1), count, TRUE)

# `count` edges with partial correlations of 0.2 to 0.4 in size, drawn until positive definite.
random_precision <- function(p, count = p) {
  repeat {
    omega <- matrix(0, p, p)
    omega[sample(which(upper.tri(omega)), count)] <- runif(count, 0.2, 0.4) * random_signs(count)
    omega <- diag(p) + omega + t(omega)
    if (min(eigen(omega, TRUE, TRUE)$values) > 0.1) return(omega)
  }
}

# Own effects of 0.2 to 0.5, and 1.5 p others of 0.15 to 0.35 in size, drawn until stationary.
random_effects <- function(p) {
  repeat {
    effects <- diag(runif(p, 0.2, 0.5))
    count <- round(1.5 * p)
    effects[sample(which(effects == 0), count)] <- runif(count, 0.15, 0.35) * random_signs(count)
    if (max(Mod(eigen(effects, only.values = TRUE)$values)) < 0.95) return(effects)
  }
}

autoregression <- function(n, effects, omega) {
  x <- simulate_ggm(n + 100, omega)
  for (t in 2:nrow(x)) x[t, ] <- x[t, ] + x[t - 1, ] %*% effects
  x[-(1:100), , drop = FALSE]
}

# Subjects' means have their own dense correlations, and two thirds of the variance within.
diary <- function(id, within) {
  p <- ncol(within)
  between <- cov2cor(tcrossprod(matrix(rnorm(3 * p), p)) + diag(p))
  means <- matrix(rnorm(max(id) * p), max(id)) %*% chol(between)
  scale(within) + sqrt(2 / 3) * means[id, ]
}

matthews <- function(found, truth) {
  if (all(found) || !any(found)) 0 else cor(found, truth)
}

# The mean of each column of `rows`, and its standard error.
with_errors <- function(rows) {
  errors <- apply(rows, 2, sd) / sqrt(nrow(rows))
  data.frame(t(colMeans(rows)), t(setNames(errors, paste0(colnames(rows), "_se"))))
}

# A row for each of the `seeds`, from measure().
over_seeds <- function(seeds, measure) {
  do.call(rbind, lapply(seeds, function(seed) {
    set.seed(seed)
    measure(seed)
  }))
}

silently <- function(code) suppressMessages(suppressWarnings(code))

# A population of people, with networks within and between them.
random_population <- function(p) {
  repeat {
    effects <- random_effects(p)
    if (max(Mod(eigen(effects, only.values = TRUE)$values)) < 0.75) break
  }
  list(effects = effects, omega = random_precision(p), between = random_precision(p))
}

# A table of `id`, `prompt` and the variables, with each person's `effects` as an attribute. Those
# vary by the sd `spread`, the precision matrices are Wishart with `nu` degrees of freedom, and the
# means have `mean_sd` times the population's sds. A share of the prompts is `skipped`.
draw_diary <- function(population, people, prompts, spread = 0, nu = Inf, mean_sd = 1,
                       skipped = 0) {
  p <- ncol(population$omega)
  effects <- lapply(seq_len(people), function(person) {
    repeat {
      own <- population$effects + rnorm(p * p, 0, spread)
      if (max(Mod(eigen(own, only.values = TRUE)$values)) < 0.95) return(own)
    }
  })
  rows <- lapply(effects, function(own) {
    omega <- if (is.finite(nu)) rWishart(1, nu, population$omega / nu)[, , 1] else population$omega
    means <- mean_sd * c(simulate_ggm(1, population$between))
    t(t(autoregression(prompts, own, omega)) + means)
  })
  x <- `colnames<-`(do.call(rbind, rows), paste0("x", seq_len(p)))
  diary <- data.frame(id = rep(seq_len(people), each = prompts), prompt = seq_len(prompts), x)
  structure(diary[runif(nrow(diary)) >= skipped, ], effects = effects)
}
