# The same problem for quadprog, with a variable for the size of each trade and of each position.
reference_weights <- function(covariance, limits) {
  p <- ncol(covariance)
  one <- diag(p)
  none <- 0 * one
  members <- outer(limits$groups, levels(limits$groups), `==`) + 0
  previous <- if (is.null(limits$previous)) numeric(p) else limits$previous
  plain <- cbind(1, one, -one, members, -members)
  sides <- cbind(
    rbind(plain, 0 * plain, 0 * plain), rbind(-one, one, none), rbind(one, one, none),
    rbind(-one, none, one), rbind(one, none, one), -rep(c(0, 1, 0), each = p),
    -rep(c(0, 0, 1), each = p)
  )
  bounds <- c(
    1, limits$lower, -limits$upper, limits$group_lower, -limits$group_upper, -previous, previous,
    numeric(2 * p), -limits$turnover, -limits$gross
  )
  covariance <- covariance / mean(diag(covariance))
  objective <- diag(1e-9, 3 * p)
  objective[1:p, 1:p] <- covariance
  linear <- c(covariance %*% rep_len(limits$benchmark, p), numeric(2 * p))
  kept <- is.finite(bounds)
  # quadprog goes astray where the limits leave no room at all.
  bounds[-1] <- bounds[-1] - 1e-9
  found <- quadprog::solve.QP(objective, linear, sides[, kept], bounds[kept], meq = 1)$solution
  stopifnot(found %*% sides >= bounds - 1e-6)
  found[1:p]
}

# Arguments of portfolio_weights() in a random mix, which may be impossible.
random_limits <- function(p) {
  held <- function(short) proportions(runif(p, -short, 1) * (runif(p) < 0.8) + (1:p == 1))
  groups <- rep_len(c("a", "b", "c"), p)
  parts <- list(
    list(lower = sample(c(0, -0.5 / p), 1)), list(upper = runif(p, 1, 4) / p),
    list(previous = held(0.2), max_turnover = runif(1, 0.05, 1)),
    list(groups = groups, group_lower = c(a = runif(1, 0, 0.4)), group_upper = runif(1, 0.35, 0.6)),
    list(benchmark = held(0)), list(max_gross = sample(c(1, 1.05, 1.3), 1))
  )
  c(list(), do.call(c, parts[runif(6) < 0.6]))
}

random_covariance <- function(p) {
  x <- outer(rnorm(3 * p), runif(p, 0.3, 2)) + matrix(rnorm(3 * p * p), 3 * p)
  cov(x) * tcrossprod(exp(rnorm(p, 0, 0.4))) / 1e4
}

# Daily returns with one factor. Each has a volatility of 1.41%, and equal weights just over 1%.
market_returns <- function(n, p, seed = 1) {
  x <- withr::with_seed(seed, 0.01 * (rnorm(n) + matrix(rnorm(n * p), n)))
  structure(x, dimnames = list(NULL, paste0("S", seq_len(p))))
}

on_weekdays <- function(x) {
  days <- as.Date("2020-01-06") + 0:(2 * nrow(x))
  `rownames<-`(x, format(days[!is_weekend(days)][seq_len(nrow(x))]))
}

quick_stocks <- function(x, ..., warmup = 100, iter = 150, seed = 1) {
  unchecked(fit_stocks(x, ..., chains = 2, warmup = warmup, iter = iter, seed = seed))
}

even_risk <- function(fit) sqrt(mean(vcov(risk_model(fit))))

expect_between <- function(x, least, most, label = NULL) {
  testthat::expect_gte(min(x), least, label = label)
  testthat::expect_lte(max(x), most, label = label)
}
