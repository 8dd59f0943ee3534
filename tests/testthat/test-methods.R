# The formulas of vignette("methods"), in plain R and in its notation.

ewma <- function(x, half_lives, h = 1) {
  x <- as.matrix(x)
  shares <- proportions((1 - 2^(-h / 4 / half_lives)) / (1 - 2^(-1 / 4 / half_lives)))
  means <- sapply(half_lives, function(half_life) {
    colSums(x * proportions(2^(-(nrow(x) - seq_len(nrow(x))) / half_life)))
  })
  drop(matrix(means, ncol(x)) %*% shares)
}

running_ewma <- function(x, half_lives, start) {
  vapply(seq_along(x), function(t) ewma(c(rep(start, 10), x[seq_len(t - 1)]), half_lives), 1)
}

g <- function(x) x^2 * (1 - sign(x) / 2)
fast <- c(5, 20, 125)

factor_formula <- function(r, correlation, h) {
  n <- nrow(r)
  k <- n / (n + 200)
  own <- min(60, n / 4)
  sigma <- sqrt(ewma(r^2, n / 4))
  x <- sweep(r, 2, sigma, `/`)
  f <- rowMeans(x)
  v0 <- mean(correlation)
  b0 <- rowMeans(correlation) / v0
  s0 <- sqrt(1 - v0 * b0^2)
  v <- v0 + k * (ewma(g(f), fast, h) - v0)
  eta <- rowMeans(sweep(x - f %o% b0, 2, s0, `/`)^2)
  slopes <- ewma(f * x / (0.2 + eta), c(40, 250), h) / ewma(f^2 / (0.2 + eta), c(40, 250), h)
  b <- b0 + n / (n + 400) * (slopes - mean(slopes) + 1 - b0)
  e <- abs(x - f %o% b)
  u <- (2 + drop(e %*% (1 / ewma(e, own)))) / (ncol(r) + 2)
  a <- ewma(e / u, own) * sqrt(ewma(u^2, own))
  phi <- mean(pmin(4, pmax(1, ewma(e^2, own) / a^2)))
  s <- s0 * (a * sqrt(phi) / s0)^k * sqrt(1 + k * (ewma(u^2, fast, h) / ewma(u^2, own) - 1))
  q <- ewma(e, 10) / s
  s <- s * pmax(1, q / median(q) / 1.25)
  sigma %o% sigma * (v * b %o% b + (correlation - v0 * b0 %o% b0) * (s / s0) %o% (s / s0))
}

iterated_formula <- function(r, h) {
  y <- r / sqrt(apply(r^2, 2, function(squares) running_ewma(squares, fast, mean(squares))))
  y <- y / sqrt(pmax(1, rowMeans(y^2) / 2))
  moments <- apply(y, 2, function(column) ewma(column * y, c(63, 250), h))
  volatility <- sqrt(ewma(r^2, fast, h))
  cov2cor(moments) * volatility %o% volatility
}

returns <- as_returns(sp500_daily[c("date", "AAPL", "JNJ", "JPM", "KO", "XOM")])[401:800, ]
r <- sweep(returns, 2, colMeans(returns))
fit <- quick_stocks(returns)
k <- 400 / (400 + 200)

test_that("the risk model is as the formulas have it", {
  alpha <- k * (1 - 5 / 100)^2
  for (h in c(1, 21)) {
    by_factor <- factor_formula(r, cov2cor(covariance_matrix(fit)), h)
    expected <- h * ((1 - alpha) * by_factor + alpha * iterated_formula(r, h))
    expect_equal(vcov(risk_model(fit, h)) * 1e4, expected * 1e4, ignore_attr = TRUE)
  }
})

test_that("value at risk is as the formulas have it", {
  w <- c(0.4, 0.3, 0.2, 0.2, -0.1)
  x <- drop(r %*% w)
  variances <- (1 - k) * running_ewma(x^2, 100, mean(x^2)) + k * running_ewma(g(x), fast, mean(x^2))
  losses <- sort(unname(-x / sqrt(variances)))
  limit <- approx(losses, xout = 0.95 * 401)$y
  volatility <- sqrt(drop(w %*% vcov(risk_model(fit)) %*% w))
  found <- value_at_risk(fit, w, 0.95)
  expect_equal(found$value_at_risk, volatility * limit)
  expect_equal(found$shortfall, volatility * mean(losses[losses > limit]))
})

# The statistics of one permutation.
group_formulas <- function(z, labels, pooled, probability) {
  p <- ncol(z)
  pairs <- which(upper.tri(pooled), arr.ind = TRUE)
  network <- function(rows) {
    own <- cov2cor(crossprod(rows))
    list(r = own[pairs], rho = -cov2cor(solve(nrow(rows) * own + p * pooled))[pairs])
  }
  influence_variance <- function(x) {
    x <- sweep(x, 2, sqrt(colMeans(x^2)), `/`)
    apply(pairs, 1, function(e) {
      products <- x[, e[1]] * x[, e[2]]
      mean((products - mean(products) * rowSums(x[, e]^2) / 2)^2)
    })
  }
  all <- network(z)
  groups <- lapply(1:2, function(k) network(z[labels == k, ]))
  r <- sapply(groups, `[[`, "r")
  rho <- sapply(groups, `[[`, "rho")
  u <- drop((r - all$r)^2 %*% tabulate(labels)) / influence_variance(z)
  v <- drop((rho - all$rho)^2 %*% (tabulate(labels) + p)) / influence_variance(z %*% solve(pooled))
  a <- 1 / (4 * nrow(pairs)) + 3 / 4 * proportions(probability^3)
  list(
    edge = v, adjusted = v / 2 + log(a), strength = colSums(probability * abs(rho)),
    one = sum(a * (exp(0.45 * u) + exp(0.45 * v))), many = sum(a * u),
    along = colSums(probability * sign(all$rho) * r), whole = sum(probability * abs(all$rho))
  )
}

test_that("the tests of groups are as the formulas have them", {
  z <- scale(toy_data(120, 5))[, ]
  pooled <- list(rows = z, group = rep(1:2, c(40, 80)))
  reference <- permutation_reference(pooled, list(prior = prior_auto(), seed = 1), cores = 2)
  found <- test_by_permutations(reference, 49, 1, FALSE)

  permutations <- with_seed(task_seeds(1, 1), replicate(49, sample(pooled$group)))
  correlation <- unname(unpack(reference$correlations, letters[1:5]))
  each <- apply(cbind(pooled$group, permutations), 2, function(labels) {
    group_formulas(unname(z), labels, correlation, reference$probability)
  })
  part <- function(name) sapply(each, `[[`, name)
  p_values <- function(x) vapply(x, function(one) mean(x >= one), 1)
  chi <- function(x) colSums((x - rowMeans(x))^2 / apply(x, 1, var))
  parts <- list(part("one"), part("many"), chi(part("along")))
  largest <- apply(part("adjusted")[, -1], 2, max)

  expect_equal(found$any, p_values(rowSums(1 / sapply(parts, p_values)))[1])
  expect_equal(found$strength, p_values(chi(part("strength")))[1])
  expect_equal(found$own, rowMeans(part("edge") >= each[[1]]$edge))
  expect_equal(found$adjusted, (1 + colSums(outer(largest, each[[1]]$adjusted, `>=`))) / 50)
  expect_equal(
    found$tested_strength, each[[1]]$whole + each[[1]]$strength - rowMeans(part("strength"))
  )
})
