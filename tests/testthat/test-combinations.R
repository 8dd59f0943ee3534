# Each pair of features, and some larger mixes, on rows with a known distribution.
features <- c(
  "tails", "gaps", "late", "covariates", "market", "ordinal", "zeros", "half_life", "dynamic",
  "saved"
)
assets <- paste0("S", 1:5)
residual <- solve(diag(5) - 0.35 * (abs(outer(1:5, 1:5, `-`)) == 1)) / 1e4
betas <- c(0.6, 0.8, 1, 1.2, 1.4)
effects <- c(1, -1, 0, 1, 2) / 100

# The k-th mix takes the priors and the kinds of warm-up in turn.
run_of <- function(k) {
  told <- prior_informed(setNames(c(1, 1, 2, 2, 2, 1, 1, 2, 2), c(assets, letters[1:4])))
  priors <- list(prior_auto(), prior_mixture(), prior_spike_slab(diagonal_rate = NULL), told)
  list(prior = priors[[k %% 4 + 1]], warmup = if (k %% 3 == 0) "auto" else 100)
}

# The rows, the arguments of their fit, and the `truth` about the next row. Where the fit is to
# follow recent volatilities, the first quarter of the rows was twice as wild.
make_case <- function(on, n = 800) {
  has <- as.list(setNames(features %in% on, features))
  wildness <- rep(c(1 + (has$half_life || has$dynamic), 1), c(n / 4, 3 * n / 4))
  df <- if (has$tails) 8 else Inf
  x <- simulate_ggm(n, solve(residual * (1 - 2 / df)), df) * wildness
  index <- rnorm(n, sd = 0.01) * wildness
  site <- sample(c("u", "v"), n, TRUE)
  x <- x + has$market * outer(index, betas) + has$covariates * outer(site == "v", effects)
  colnames(x) <- assets
  if (has$ordinal) x[, 5] <- 1 + findInterval(x[, 5], quantile(x[, 5], 1:4 / 5))
  if (has$gaps) x[runif(5 * n) < 0.15] <- NA
  if (has$late) x[seq_len(0.6 * n), 2] <- NA
  arguments <- list(
    market = if (has$market) index, covariates = if (has$covariates) data.frame(site),
    ordinal = if (has$ordinal) "S5", zeros = if (has$zeros) cbind(c("S1", "S2"), c("S4", "S5")),
    df = if (has$tails) "estimate" else Inf,
    half_life = if (has$half_life) 100 else if (has$dynamic) "auto" else Inf
  )
  truth <- residual + has$market * tcrossprod(betas) / 1e4 +
    has$covariates * tcrossprod(effects / 2)
  list(x = x, arguments = arguments, truth = truth, has = has)
}

fit_case <- function(case, x = case$x) {
  iter <- if (case$has$late) 600 else 150 # so many gaps mix slowly
  fit <- suppressMessages(do.call(quick_stocks, c(list(x, iter = iter), case$arguments)))
  if (!case$has$saved) return(fit)
  path <- withr::local_tempfile()
  saveRDS(fit, path)
  unchecked(extend_fit(readRDS(path), 10))
}

# Volatilities within a share of the truth, and correlations within a distance.
expect_close <- function(found, truth, share, distance) {
  testthat::expect_lt(max(abs(log(diag(found) / diag(truth)))) / 2, log1p(share))
  testthat::expect_lt(max(abs(cov2cor(found) - cov2cor(truth))), distance)
}

# Debiased estimates are within 4.5 sds of the truth, and replicates are as dependent as the rows.
check_debiased <- function(fit, truth) {
  edges <- edge_table(fit, debiased = TRUE)
  errors <- edges$partial_cor - truth[as.matrix(edges[c("from", "to")])]
  testthat::expect_true(all(abs(errors) <= 4.5 * edges$sd + 1e-12))
  testthat::expect_lt(max(edges$sd), 0.1)
  found <- predictive_check(fit, replicates = 20, seed = 1)
  testthat::expect_lt(abs(found$observed - found$upper)[3], 0.1)
}

# What Gaussian rows of one volatility estimate. A late column has the regression of the calm rows,
# beside columns whose variances are 1.75 times those, which strengthens its edges.
pooled_precision <- function(has) {
  precision <- solve(residual)
  if (!has$late || has$tails || !(has$half_life || has$dynamic)) return(precision)
  own <- tcrossprod(precision[, 2]) / precision[2, 2]
  own + (precision - own) / 1.75
}

check_graph <- function(fit, case) {
  testthat::expect_lt(
    max(abs(partial_correlations(fit) + cov2cor(solve(residual)) - 2 * diag(5))), 0.2
  )
  check_debiased(fit, `dimnames<-`(-cov2cor(pooled_precision(case$has)), list(assets, assets)))
  if (case$has$zeros) testthat::expect_identical(precision_matrix(fit)["S1", "S4"], 0)
  expect_between(coef(lm(fitted_rows(fit)[, 1] ~ fitted(fit)[, 1]))[[2]], 0.8, 1.3)
}

check_finance <- function(fit, case) {
  covariance <- vcov(risk_model(fit))
  expect_close(covariance, case$truth, 0.35, 0.25)
  # Near 4 degrees of freedom, one row can outweigh ten thousand.
  expect_close(cov(simulate(fit, 1e5, seed = 1)), covariance, 0.05, 0.05)
  weights <- portfolio_weights(fit)
  testthat::expect_equal(weights, proportions(rowSums(solve(covariance))))
  testthat::expect_lt(max(abs(portfolio_weights(fit, estimate = "precision") - weights)), 0.02)
  held <- c(0.4, 0.3, 0.2, 0.2, -0.1)
  terms <- held * unname(drop(covariance %*% held))
  testthat::expect_equal(mean(portfolio_risk(fit, held)^2), sum(terms), tolerance = 0.02)
  testthat::expect_lt(max(abs(risk_contributions(fit, held)$share - proportions(terms))), 0.02)
  forecast <- forecast_risk(fit, folds = 3)
  testthat::expect_identical(forecast$weights, weights)
  expect_between(forecast$estimate / sqrt(drop(weights %*% covariance %*% weights)), 0.85, 1.2)

  units <- c(1e-4, 1, 50, 1e5, 3)
  order <- c(3, 5, 1, 2, 4)
  rescaled <- t(t(case$x) * units)[, order]
  other <- suppressWarnings(fit_case(case, rescaled), classes = "shrinkgraph_units_warning")
  other <- vcov(risk_model(other))
  expect_close(other[assets, assets] / tcrossprod(units), covariance, 0.03, 0.03)
}

mixes <- c(
  combn(features, 2, simplify = FALSE),
  withr::with_seed(1, replicate(6, sample(setdiff(features, "ordinal"), 6), simplify = FALSE))
)

for (k in seq_along(mixes)) {
  test_that(paste("features work together:", toString(mixes[[k]])), {
    skip_if(k %% 5 != 0 && !identical(Sys.getenv("NOT_CRAN"), "true"), "CRAN runs every fifth")
    case <- withr::with_seed(k, make_case(mixes[[k]]))
    case$arguments <- c(case$arguments, run_of(k))
    clash <- c(df = "tails", half_life = "half_life", half_life = "dynamic")
    clash <- names(clash)[clash %in% mixes[[k]]]
    if (case$has$ordinal && length(clash) > 0) {
      return(expect_error(fit_case(case), quoted(clash), class = "shrinkgraph_combination_error"))
    }
    fit <- fit_case(case)
    check_graph(fit, case)
    if (!case$has$ordinal) return(check_finance(fit, case))
    for (reader in list(risk_model, portfolio_weights, forecast_risk)) {
      expect_error(reader(fit), "ordinal columns", class = "shrinkgraph_fit_error")
    }
    expect_close(cov(simulate(fit, 4000, seed = 1))[-5, -5], case$truth[-5, -5], 0.15, 0.15)
  })
}

# The same for rows that depend on each other, which the finance functions refuse.
make_series_case <- function(has) {
  x <- toy_diary(
    8, 10, effects = true_effects * has$lags, df = if (has$tails) 8 else Inf, seed = sample(1e4, 1)
  )
  if (!has$subject) x[4:7] <- toy_series(800, df = if (has$tails) 8 else Inf)
  dose <- rnorm(800)
  shifts <- if (has$lags) stats::filter(dose, 0.4, "recursive") else dose
  x$d <- x$d + has$covariates * c(shifts)
  if (has$ordinal) x$c <- findInterval(x$c, quantile(x$c, 1:6 / 7))
  if (has$gaps) x[4:7][matrix(runif(3200) < 0.1, 800)] <- NA
  list(
    x = cbind(x[c(if (has$subject) 1, 4:7)], cbind(dose)[, has$covariates, drop = FALSE]),
    subject = if (has$subject) "id", lags = has$lags + 0, covariates = if (has$covariates) "dose",
    df = if (has$tails) "estimate" else Inf, ordinal = if (has$ordinal) "c",
    zeros = if (has$zeros) cbind("a", "d"), multilevel = has$multilevel
  )
}

check_series_fit <- function(fit, case, has) {
  truth <- 2 * diag(4) - true_precision
  testthat::expect_lt(max(abs(partial_correlations(fit) - truth)), 0.17)
  check_debiased(fit, `dimnames<-`(truth, dimnames(coef(fit))))
  if (has$lags) testthat::expect_lt(max(abs(lag_effects(fit)[, , 1] - true_effects)), 0.15)
  if (has$covariates) testthat::expect_lt(max(abs(covariate_effects(fit) - c(0, 0, 0, 1))), 0.2)
  if (has$zeros) testthat::expect_identical(precision_matrix(fit)["a", "d"], 0)
  expect_between(sd(residuals(fit)[, "a"], na.rm = TRUE), 0.85, 1.4)
  drawn <- as.data.frame(simulate(fit, 800, seed = 1))
  expect_between(sd(drawn$a) / sd(case$x$a, na.rm = TRUE), 0.75, 1.33)
  held_out <- unchecked(cross_validate(fit, 2))$pointwise[, "elpd_kfold"]
  testthat::expect_lt(abs(mean(held_out) - mean(log_score(fit, case$x, ndraws = 50))), 0.4)
}

partners <- c("tails", "gaps", "covariates", "ordinal", "zeros", "saved")
series_mixes <- c(
  lapply(partners, c, "subject"), lapply(partners, c, "lags"),
  list(c("subject", "lags"), c("subject", partners[-1]), c("subject", "lags", partners[-4])),
  lapply(partners[-c(1, 4)], c, "subject", "lags", "multilevel"),
  list(c("subject", "multilevel"), c("subject", "multilevel", partners[-c(1, 4)])),
  list(c("subject", "lags", "multilevel", partners[-c(1, 4)]))
)

for (k in seq_along(series_mixes)) {
  test_that(paste("features work together:", toString(series_mixes[[k]])), {
    skip_if(k %% 5 != 0 && !identical(Sys.getenv("NOT_CRAN"), "true"), "CRAN runs every fifth")
    known <- c("subject", "lags", "multilevel", partners)
    has <- as.list(setNames(known %in% series_mixes[[k]], known))
    case <- withr::with_seed(k, make_series_case(has))
    run <- function() suppressMessages(do.call(quick_fit, c(case, run_of(k))))
    if (has$ordinal && has$lags) {
      return(expect_error(run(), "ordinal", class = "shrinkgraph_combination_error"))
    }
    fit <- run()
    if (has$saved) fit <- unchecked(extend_fit(unserialize(serialize(fit, NULL)), 10))
    check_series_fit(fit, case, has)
  })
}
