#' Fit a Gaussian or Student-t graphical model
#'
#' Draws from the posterior of the precision matrix \eqn{\Omega} under a shrinkage prior. Every draw
#' is positive definite, also with more columns than rows. `fit_ggm()` takes the data, and
#' `fit_ggm_cov()` their covariance or correlation matrix.
#'
#' @section Samplers:
#' \describe{
#'   \item{`"coordinate"`}{Exact, at \eqn{O(p^3)} a sweep. It moves along coordinate axes on which
#'     the matrix stays positive definite, and updates each scale with its entry integrated out.}
#'   \item{`"hrs"`}{Oya and Nakatsuma's hit-and-run sampler, as published, for reproducing their
#'     tables. It stays near its starting point and does not leave the posterior invariant, so its
#'     fits always carry a warning. See `vignette("samplers")`.}
#'   \item{`"bgs"`}{Wang's block Gibbs sampler. Exact, at \eqn{O(p^4)} a sweep.}
#' }
#'
#' @section Heavy tails:
#' With a finite or estimated `df` the rows are multivariate Student-t, through a latent weight for
#' each row (see [row_weights()]), and the mean is sampled too. \eqn{\Omega}, which
#' [precision_matrix()] gives, is then the inverse of the *scale* matrix. [covariance_matrix()]
#' gives the *covariance*, \eqn{\Omega^{-1} df / (df - 2)}. Partial correlations are the same for
#' both. A zero then means zero partial correlation, not conditional independence. An estimated
#' `df` has the prior \eqn{df - 2 \sim} Gamma(2, rate 0.1).
#'
#' The data tell only the product of the weights and \eqn{\Omega}. With many more columns than rows,
#' the prior of \eqn{\Omega} decides how that product is split, and can push the weights from 1.
#' The covariance's overall size and an estimated `df` are then wrong, and the fit warns. Partial
#' correlations, relative weights and minimum-variance portfolios do not depend on that size.
#'
#' @section Missing values:
#' `NA` and `NaN` cells are imputed inside the chain, assuming that they are missing at random; see
#' [imputed_values()]. A row without any value is dropped with a message. A column needs 3 values.
#'
#' @section Chains, cores and memory:
#' Chains run on up to `cores` threads. If you have set a [future::plan()] other than `sequential`,
#' they run on that instead. A seed gives the same fit either way, on one platform and with one
#' version of the package. Elsewhere it gives other draws from the same posterior, because
#' processors and compilers round differently: ARM, for one, fuses multiplications and additions.
#'
#' Means, sds, edge probabilities and diagnostics use every kept sweep. Intervals, predictions and
#' conversions use the stored draws, which are thinned by a power of two until they fit in
#' `max_draws_mb`. Memory therefore does not grow with `iter`.
#'
#' @param x Matrix, data frame, tibble, data.table, ts, zoo or xts, with a row for each observation.
#'   A column of dates, or a first column of distinct text labels, names the rows. A numeric column
#'   whose header and values both say that it is a date, a year or an id is left out, with a
#'   message. One that only looks like such an index is kept, with a warning. SPSS's missing codes
#'   are `NA`.
#' @param prior A `ggm_prior`; see [priors].
#' @param sampler String; see "Samplers".
#' @param chains Whole number of chains.
#' @param warmup,iter Whole numbers: the sweeps of each chain that are discarded, and then kept.
#' @param center Flag. `TRUE` gives the mean a flat prior, and `FALSE` takes it to be zero.
#' @param scale Flag: apply the prior to standardised data? The priors are not scale-free, so leave
#'   this on unless the variances are near 1. Results are in the data's own units either way.
#' @param df `Inf` for Gaussian rows; a number above 2 or `"estimate"` for Student-t rows.
#' @param init Positive definite matrix in the data's units at which all chains start, or `NULL` to
#'   start them apart from each other.
#' @param seed Whole number, which leaves R's random state untouched, or `NULL` to let [set.seed()]
#'   decide the run.
#' @param cores Whole number: the most threads to use.
#' @param max_draws_mb Number: the megabytes that the stored draws of all chains may take.
#' @param checkpoint String: a file in which to save the run as it goes (see [resume_fit()]), or
#'   `NULL`.
#' @param progress Flag: show a progress bar?
#' @param ... For `fit_ggm_cov()`, named arguments of `fit_ggm()` other than `df`. `fit_ggm()` takes
#'   none, and reports any as misspelt.
#' @return A `ggm_fit`: plain R data with a format version, safe for [saveRDS()]. Read it with
#'   [summary.ggm_fit()], [precision_matrix()], [edge_table()], [select_graph()], [convergence()]
#'   and [plot.ggm_fit()].
#' @references
#' Oya, S. and Nakatsuma, T. (2022). A positive-definiteness-assured block Gibbs sampler for
#' Bayesian graphical models with shrinkage priors. \doi{10.1007/s42081-022-00147-1}
#'
#' Wang, H. (2012). Bayesian graphical lasso models and efficient posterior computation.
#' \doi{10.1214/12-BA729}
#' @examples
#' x <- simulate_ggm(100, ggm_design("ar1", 8), seed = 1)
#' fit <- fit_ggm(x, seed = 1)
#' summary(fit)
#'
#' fit_ggm_cov(cov(x), n = 100, prior = prior_horseshoe(), seed = 1)
#' @export
fit_ggm <- function(x, prior = prior_adaptive_lasso(), sampler = c("coordinate", "hrs", "bgs"),
                    chains = 4, warmup = 500, iter = 1000, center = TRUE, scale = TRUE, df = Inf,
                    init = NULL, seed = NULL, cores = getOption("mc.cores", 2L),
                    max_draws_mb = 256, checkpoint = NULL, progress = interactive(), ...,
                    covariates = NULL, ordinal = NULL, zeros = NULL, half_life = Inf,
                    edge_size = NULL) {
  check_no_dots(...)
  settings <- check_settings(list(
    prior = prior, sampler = sampler, chains = chains, warmup = warmup, iter = iter,
    center = center, scale = scale, df = df, seed = seed, max_draws_mb = max_draws_mb,
    half_life = half_life, edge_size = edge_size
  ))
  run <- check_run(cores, checkpoint, progress)
  data <- prepare_data(x, settings, covariates, ordinal)
  run_fit(new_fit(data, settings, init, zeros), run)
}

#' @rdname fit_ggm
#' @param cov Matrix: `cov(x)` or `cor(x)`. With `center = FALSE`, `crossprod(x) / n`.
#' @param n Whole number: the rows of `x`.
#' @param means Numeric vector of the columns' means, or `NULL` for zeros. Only [predict.ggm_fit()]
#'   and its relatives use it.
#' @export
fit_ggm_cov <- function(cov, n, ..., means = NULL) {
  if (missing(n)) abort("`n` is missing. Give the number of rows behind `cov`.")
  given <- fit_arguments(...)
  by_row <- c("df", "half_life", "covariates", "ordinal")
  set <- !mapply(identical, given[by_row], fit_arguments()[by_row])
  if (any(set)) abort(quoted(by_row[set][1]), " needs the rows themselves. Pass them to fit_ggm().")
  settings <- check_settings(given)
  run <- check_run(given$cores, given$checkpoint, given$progress)
  data <- prepare_covariance(cov, n, means, settings$center, settings$scale)
  run_fit(new_fit(data, settings, given$init, given$zeros), run)
}
