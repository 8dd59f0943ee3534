# Diaries of people who differ, whose truth is known.

# A population of p variables: own effects of 0.2 to 0.4, p others of 0.15 to 0.3 in size, and p
# partial correlations of 0.2 to 0.35 in size both within and between people.
random_population <- function(p) {
  signed <- function(count, low, high) sample(c(-1, 1), count, TRUE) * stats::runif(count, low, high)
  network <- function() {
    repeat {
      omega <- matrix(0, p, p)
      omega[sample(which(upper.tri(omega)), p)] <- signed(p, 0.2, 0.35)
      omega <- omega + t(omega) + diag(p)
      if (min(eigen(omega, TRUE, TRUE)$values) > 0.15) return(omega)
    }
  }
  effects <- diag(stats::runif(p, 0.2, 0.4))
  effects[sample(which(diag(p) == 0), p)] <- signed(p, 0.15, 0.3)
  list(effects = effects, omega = network(), between = network())
}

# A table of `id`, `prompt` and the variables, with each person's `effects` as an attribute. Those
# vary by the sd `spread`, the precision matrices are Wishart with `nu` degrees of freedom, and the
# means have `mean_sd` times the population's sds. A share of the prompts is `skipped`.
draw_diary <- function(population, people, prompts, spread = 0, nu = Inf, mean_sd = 1, skipped = 0) {
  p <- ncol(population$omega)
  normal_rows <- function(n, omega) t(backsolve(chol(omega), matrix(stats::rnorm(n * p), p)))
  effects <- lapply(seq_len(people), function(person) {
    repeat {
      own <- population$effects + stats::rnorm(p * p, 0, spread)
      if (max(Mod(eigen(own, only.values = TRUE)$values)) < 0.95) return(own)
    }
  })
  rows <- lapply(effects, function(own) {
    omega <- population$omega
    if (is.finite(nu)) omega <- stats::rWishart(1, nu, omega / nu)[, , 1]
    y <- normal_rows(prompts + 30, omega)
    for (t in 2:nrow(y)) y[t, ] <- y[t, ] + y[t - 1, ] %*% own
    t(t(y[-(1:30), ]) + mean_sd * drop(normal_rows(1, population$between)))
  })
  x <- `colnames<-`(do.call(rbind, rows), paste0("x", seq_len(p)))
  diary <- data.frame(id = rep(seq_len(people), each = prompts), prompt = seq_len(prompts), x)
  structure(diary[stats::runif(nrow(diary)) >= skipped, ], effects = effects)
}
