#' Fit a Gaussian or Student-t graphical model
#'
#' Draws from the posterior of the precision matrix \eqn{\Omega} under a shrinkage prior. Every draw
#' is positive definite, also with more columns than rows. `fit_ggm()` takes the data, and
#' `fit_ggm_cov()` their covariance or correlation matrix.
#'
#' The default prior is that of Oya and Nakatsuma's paper. We recommend `prior = prior_auto()`, and
#' [fit_stocks()] for stock returns.
#'
#' @section Sweeps and samplers:
#' A *sweep* is one step of a chain over the whole matrix. Each chain discards its first `warmup`
#' sweeps, in which it finds the posterior, and keeps the next `iter`.
#'
#' With `iter = "auto"`, the chains go on until the run passes the rule of [convergence()] and 95%
#' of the diagonal entries and selected edges have 100 effective draws. That is checked after 500
#' kept sweeps, and again each time the run has grown by a quarter to a half. At 10,000 kept sweeps
#' it stops regardless, with a warning.
#'
#' `iter = "strict"` also goes on until the strict standard of [convergence()] is met, which is what
#' a paper needs. At 50,000 kept sweeps it stops, and a warning names the edges that hold it back.
#' It needs room for 800 stored draws or more, so above about 280 variables raise `max_draws_mb`.
#'
#' With `warmup = "auto"`, the run ends its warm-up at the first of 50, 100, 150, 200, 300, 400,
#' 600, 800 and 1,200 sweeps at which the chains have met and settled, or else at 1,600. That is
#' judged from the logs of the diagonal, the hyperparameters and `df` in the second half of warm-up,
#' and never from the clock. `iter = "auto"` is then first checked after 100 sweeps, except under
#' `half_life = "auto"`: optimised portfolios magnify Monte Carlo error, so those fits keep 500.
#'
#' \describe{
#'   \item{`"coordinate"`}{Exact, at \eqn{O(p^3)} a sweep. Every matrix on its way is positive
#'     definite.}
#'   \item{`"hrs"`}{Oya and Nakatsuma's hit-and-run sampler, as published. Use it only to reproduce
#'     their tables: `vignette("samplers")` explains why its fits always carry a warning.}
#'   \item{`"bgs"`}{Wang's block Gibbs sampler. Exact, at \eqn{O(p^4)} a sweep.}
#' }
#'
#' @section Heavy tails:
#' With a finite or estimated `df` the rows are multivariate Student-t, through a latent weight for
#' each row (see [row_weights()]), and the mean is sampled too. \eqn{\Omega}, which
#' [precision_matrix()] gives, is then the inverse of the *scale* matrix. [covariance_matrix()]
#' gives the *covariance*, \eqn{\Omega^{-1} df / (df - 2)}. Partial correlations are the same for
#' both. A zero then means zero partial correlation, not conditional independence.
#'
#' An estimated `df` says how much an outlying row is discounted, and not how large the covariance
#' is, since a crisis or a few odd rows can take it close to 2. The covariance is scaled so that the
#' median column has the variance of its own rows, and new rows have that covariance.
#'
#' The data tell only the product of the weights and \eqn{\Omega}. With many more columns than rows,
#' a fixed `diagonal_rate` decides how that product is split. The overall size of \eqn{\Omega} and
#' an estimated `df` are then wrong, and the fit warns. With learned rates, as in [prior_auto()],
#' the data alone set that size.
#'
#' Any fit warns if its variances are far from those of its rows: by a factor of 2 in the median
#' column or of 6 in any, with more room where rows are few.
#'
#' @section Missing values:
#' `NA` and `NaN` cells are imputed inside the chain, assuming that they are missing at random; see
#' [imputed_values()]. Without `lags`, a row without any value is dropped with a message. A column
#' needs 3 values. One that has fewer than 20, and fewer than half the rows, draws a warning: its
#' imputed cells are free to stand in for what the other columns share, and so to take false edges.
#'
#' @section Covariates:
#' Each variable is regressed on the `covariates`, with flat priors on the coefficients, and the
#' graph describes what is left. [covariate_effects()] gives the coefficients. A factor, text or
#' logical column is compared with its first level. So are codes of SPSS or Stata whose labels do
#' not read like a scale. Covariates cannot be missing. A separate table is matched to the rows of
#' `x` by dates, ids or row names; see [shrinkgraph-tables].
#'
#' @section Ordinal columns:
#' An ordinal or binary column is taken to be a normal variable cut into categories: a Gaussian
#' copula. Its latent values and its cuts are sampled in the chain, and results are on the latent
#' scale, where its variance is 1. Other columns stay Gaussian, in their own units. Categories that
#' never occur are left out.
#'
#' Text or an unordered factor may be ordinal if it has two categories, or if they start with
#' numbers. A message gives the order that was taken. An ordered factor keeps its own. Any order
#' is checked against the other columns; see [shrinkgraph-tables].
#'
#' The means and coefficients have a weak prior, which keeps them finite when a covariate predicts a
#' category perfectly.
#' Ordinal columns cannot be combined with `df`, `half_life`, `center = FALSE` or `"hrs"`.
#'
#' @section Subjects and lags:
#' Rows are taken to be independent, and a warning says when repeated ids or autocorrelations show
#' that they are not. With a `subject`, each has its own means, so the graph is that within
#' subjects; see [subject_means()] and "People who differ".
#'
#' With `lags`, the rows follow a vector autoregression,
#' \deqn{y_t = \mu + B_1' y_{t-1} + \ldots + B_L' y_{t-L} + e_t,}
#' and the matrices and the default network are those of the residuals \eqn{e_t}. The effects
#' \eqn{B_l} make up the *temporal* network; see [lag_effects()]. No row is dropped for a gap:
#' a missing cell is informed by its own row and by those that it precedes.
#'
#' `time` orders the rows, and `print()` says by what, at which step, and how many steps were
#' skipped. A skipped step is a missing row, and after more than 20 the series starts anew.
#'
#' | `time` holds | one step is |
#' |---|---|
#' | whole numbers, labels such as `day10`, an ordered factor | their greatest common divisor |
#' | one date or Unix time a day, on all seven weekdays | a day |
#' | trading days, other dates and times, fractions | a row, so a weekend is no gap |
#'
#' Nothing is lagged across two subjects. With several columns, such as `c("burst", "day", "beep")`,
#' nothing is lagged across a change of any but the last. A row with the subject and the time of
#' another is dropped if it is empty or the same, and is otherwise an error.
#'
#' Without `time`, the table's own dates are used, or else its order. Rows that share a date keep
#' their order with a warning, and are refused if the dates run backwards. Dates such as 13/08/12
#' are read in the way that has the rows in order, and refused if that does not settle them. Any
#' other column that looks like a time is named, in a warning if it runs otherwise.
#'
#' A fit warns if several variables share a trend, and if over 10% of its draws are not stationary.
#' Lags cannot be combined with ordinal columns, neither lags nor subjects with `half_life`, and the
#' finance functions refuse both. `vignette("time-series")` has two worked examples.
#'
#' @section People who differ:
#' In a *multilevel* fit each subject has its own means, lagged effects and precision matrix, about
#' those of the population. [summary()][summary.ggm_fit] says how much people differ. Results are
#' the population's, unless you give a `subject` to [partial_correlations()] or [lag_effects()].
#' People's means have a network of their own, `network = "between"`, under [prior_auto()] whatever
#' the `prior`. Known `zeros` hold in the population's contemporaneous network. The rows that start
#' a run are modelled too, so short series and gaps do not bias the effects.
#'
#' A column in which a subject has 10 values or more and next to no variation counts as noise of the
#' typical size for that subject, with a message. Student-t rows and ordinal columns get the shared
#' model with a warning, and so do data with more than 2e8 subjects x (variables x lags)^3.
#'
#' In the *shared* model, `multilevel = FALSE`, subjects differ only in their means, which have a
#' flat prior. It is conditional on the first `lags` rows of each unbroken run, and warns if its
#' series are so short that own effects are biased down by over 0.05.
#'
#' @section Recent volatilities:
#' With a finite `half_life`, each variable's standard deviation is multiplied by the ratio of its
#' recent root mean square, under weights that halve every `half_life` rows back from the last, to
#' that of all rows. A variable that was seen only in calm rows is taken to have been as much more
#' volatile in the others as its peers were. The graph is unchanged. The matrices, their draws, and
#' all that is said of new rows are at those volatilities. [imputed_values()], [fitted()][generics]
#' and [cross_validate()] belong to the fitted rows, and are not.
#'
#' `"auto"` is a half-life of a quarter of the rows for the matrices. New rows, in [risk_model()]
#' and in [predict()][predict.ggm_fit] and its relatives, then get a *dynamic* forecast,
#' with volatilities and betas from the latest rows. It is meant for returns.
#'
#' @section Chains, cores and memory:
#' Chains run on up to `cores` threads. From 300 variables on, cores beyond the chains share each
#' chain's matrix products. If you have set a [future::plan()] other than `sequential`, the chains
#' run on that instead. A seed gives the same fit either way, on one platform and with one version
#' of the package. Elsewhere it gives other draws from the same posterior, because
#' processors and compilers round differently: ARM, for one, fuses multiplications and additions.
#'
#' Means, sds, edge probabilities and diagnostics use every kept sweep. Intervals, predictions and
#' conversions use the stored draws, which are thinned by a power of two until they fit in
#' `max_draws_mb`. Memory grows with `iter` only up to that cap.
#'
#' @param x Matrix, data frame, tibble, data.table, ts, zoo or xts, with a row for each observation.
#'   Columns of dates, ids or names are not fitted; [shrinkgraph-tables] says how they are found.
#' @param prior A `ggm_prior`; see [priors].
#' @param sampler String; see "Sweeps and samplers".
#' @param chains Whole number of chains.
#' @param warmup,iter Whole numbers: the sweeps of each chain that are discarded, and then kept.
#'   Either may be `"auto"`, and `iter` may be `"strict"`.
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
#' @param ... For `fit_ggm_cov()`, named arguments of `fit_ggm()` that do not need the rows.
#'   `fit_ggm()` takes none, and reports any as misspelt.
#' @param covariates Character vector that names columns of `x`, which are then no variables; or a
#'   table or vector with a row for each row of `x`; or `NULL`. See "Covariates".
#' @param ordinal `TRUE` for all columns; or the names or numbers of the ordinal columns; or `NULL`.
#'   Ordered factors are ordinal in any case.
#' @param zeros Pairs that are known not to be linked: a logical p x p matrix, a table of names or
#'   numbers in two columns, or `NULL`. Their entries are zero in every draw, and count for nothing
#'   in the hyperparameters, the diagnostics and the edge rules.
#' @param half_life Number of rows; `Inf` to weigh all rows alike; or `"auto"`.
#' @param edge_size Number: the size of partial correlation that counts as an edge, or `NULL` for
#'   the default; see [edge_table()].
#' @param subject `NULL`; or a string naming a column of `x`, or a vector, with each row's id.
#' @param time `NULL`; or names of columns of `x`, the coarsest first; or a vector or table of such
#'   columns. See "Subjects and lags".
#' @param lags Whole number of earlier rows on which each row depends. Times the variables, it may
#'   be up to 5,000; see [shrinkgraph-package].
#' @param multilevel Flag: has each subject its own effects and network? `NULL` is `TRUE` where
#'   there are `lags` and at least 5 subjects. See "People who differ".
#' @return A `ggm_fit`: plain R data with a format version, safe for [saveRDS()]. Read it with
#'   [summary.ggm_fit()], [precision_matrix()], [edge_table()], [select_graph()], [convergence()]
#'   and [plot.ggm_fit()].
#' @references
#' Oya, S. and Nakatsuma, T. (2022). A positive-definiteness-assured block Gibbs sampler for
#' Bayesian graphical models with shrinkage priors. \doi{10.1007/s42081-022-00147-1}
#'
#' Wang, H. (2012). Bayesian graphical lasso models and efficient posterior computation.
#' \doi{10.1214/12-BA729}
#' @seealso `vignette("methods")` for the likelihood and the samplers; [priors].
#' @concept Gaussian graphical model
#' @concept graphical lasso
#' @concept inverse covariance matrix
#' @concept partial correlation network
#' @concept Gaussian copula
#' @concept polychoric correlation
#' @concept graphical vector autoregression
#' @concept multilevel vector autoregression
#' @concept experience sampling
#' @concept missing data
#' @concept burn-in
#' @examples
#' x <- simulate_ggm(100, ggm_design("ar1", 8), seed = 1)
#' fit <- fit_ggm(x, prior_auto(), warmup = "auto", iter = "auto", seed = 1)
#' summary(fit)
#'
#' fit_ggm_cov(cov(x), n = 100, seed = 1)
#'
#' cars <- mtcars[c("mpg", "hp", "qsec", "gear", "am", "wt")]
#' fit_ggm(cars, prior_auto(), ordinal = c("gear", "am"), covariates = "wt", seed = 1)
#' @export
fit_ggm <- function(x, prior = prior_adaptive_lasso(), sampler = c("coordinate", "hrs", "bgs"),
                    chains = 4, warmup = 500, iter = 1000, center = TRUE, scale = TRUE, df = Inf,
                    init = NULL, seed = NULL, cores = getOption("mc.cores", 2L),
                    max_draws_mb = 256, checkpoint = NULL, progress = interactive(), ...,
                    covariates = NULL, ordinal = NULL, zeros = NULL, half_life = Inf,
                    edge_size = NULL, subject = NULL, time = NULL, lags = 0, multilevel = NULL) {
  check_no_dots(...)
  given <- mget(fit_argument_names())
  settings <- check_settings(given)
  fit_data(read_data(x, given, settings), settings, given)
}

#' @rdname fit_ggm
#' @param cov Matrix: `cov(x)` or `cor(x)`. With `center = FALSE`, `crossprod(x) / n`.
#' @param n Whole number: the rows of `x`.
#' @param means Numeric vector of the columns' means, or `NULL` for zeros. Only [predict.ggm_fit()]
#'   and its relatives use it.
#' @export
fit_ggm_cov <- function(cov, n, ..., means = NULL) {
  if (missing(n)) abort("argument", "`n` is missing. Give the number of rows behind `cov`.")
  given <- fit_arguments(named_arguments(...))
  settings <- check_settings(given)
  check_exclusions(settings, given, "a covariance matrix")
  fit_data(read_covariance(cov, n, means, given$zeros, settings), settings, given)
}

# The arguments of fit_ggm() but the data, which other functions take in `...`.
fit_argument_names <- function() setdiff(names(formals(fit_ggm)), c("x", "..."))

# Those that `...` gives, by their full names.
named_arguments <- function(...) {
  signature <- c(formals(fit_ggm)[fit_argument_names()], formals(function(...) NULL))
  call <- match.call(as.function(c(signature, list(NULL))), as.call(list(quote(fit_ggm), ...)))
  given <- as.list(call)[-1]
  check_known_arguments(names(given), fit_argument_names())
  given
}

# All of them: those that are `given`, or else the caller's `own`, or else the defaults.
fit_arguments <- function(given = list(), own = list()) {
  arguments <- lapply(formals(fit_ggm)[fit_argument_names()], eval, envir = topenv())
  arguments[names(own)] <- own
  arguments[names(given)] <- given
  arguments
}
