#' Shrinkage priors
#'
#' Each prior is a product over the entries of the precision matrix \eqn{\Omega}, restricted to
#' positive definite matrices, with one normalising constant for \eqn{\Omega} and all its scales.
#' Diagonal entries are exponential, and off-diagonal entries are mixtures of normals. With
#' `scale = TRUE` in [fit_ggm()], the prior applies to the standardised data.
#'
#' \describe{
#'   \item{`prior_auto()`}{The horseshoe, with its global scale and every diagonal rate learned from
#'     the data. It needs no setting.}
#'   \item{`prior_mixture()`}{Learns the signs and sizes of the edges, and a scale for each
#'     variable. It needs no setting; see "The mixture prior".}
#'   \item{[prior_informed()]}{`prior_auto()`, told what you know of the pairs: sectors, an earlier
#'     fit, or a table of links.}
#'   \item{`prior_adaptive_lasso()`}{Laplace entries, each with its own rate
#'     \eqn{\lambda_{ij} \sim} Gamma(`shape`, `rate`). The defaults are Oya and Nakatsuma's.}
#'   \item{`prior_lasso()`}{One rate `lambda` for all entries, the diagonal too.}
#'   \item{`prior_horseshoe()`}{Normal entries whose sd is a global scale times a half-Cauchy(0, 1)
#'     local scale.}
#'   \item{`prior_spike_slab()`}{Normal entries with sd `slab_sd` with probability `inclusion`, and
#'     otherwise `spike_sd`. See [inclusion_probabilities()].}
#'   \item{`prior_ridge()`}{Normal entries with one precision `lambda`.}
#'   \item{`prior_adaptive_ridge()`}{Normal entries, each with its own Gamma(`shape`, `rate`)
#'     precision. The defaults make an entry Cauchy with scale 0.01.}
#'   \item{`prior_elastic_net()`, `prior_adaptive_elastic_net()`}{The lasso and the adaptive lasso,
#'     times \eqn{\exp(-\mathrm{ridge}\,\omega_{ij}^2/2)} for each off-diagonal entry.}
#' }
#'
#' @section Which prior to choose:
#' If in doubt, take `prior_auto()`.
#'
#' | your data | take | what you give up |
#' |---|---|---|
#' | you know sectors, scales or an earlier network | [prior_informed()] | some speed |
#' | stocks, networks with hubs, edges of one sign or size | `prior_mixture()` | slower chains |
#' | collinear columns, or you do not know | `prior_auto()` | accuracy on the data above |
#' | you need Bayes factors | `prior_spike_slab(diagonal_rate = NULL)` | edges near 1 are shrunk |
#' | you reproduce the paper | `prior_adaptive_lasso()` | it misleads on near-copies |
#'
#' The two that need no setting predict new rows about equally well. The mixture is the closer to
#' the true matrix and graph, but its chains often disagree on many collinear columns, large hubs,
#' weak blocks and fully linked networks, and the fit then warns. `vignette("evidence")` has
#' the measurements, and [cross_validate()] compares priors on your own data.
#'
#' The Gaussian tails of the ridge, the elastic nets and the slab shrink partial correlations near 1
#' too hard. The adaptive lasso shrinks too little when variables far outnumber rows.
#'
#' @section The mixture prior:
#' Each variable has a scale of its own. In those units, an entry is exactly zero or comes from one
#' of 12 normal components, of either sign and several sizes, whose weights are learned.
#'
#' Data can hardly tell the smallest components from zero, so the weights are not reported, and
#' edges are selected as under any prior. `summary()` gives `linked`, the share of pairs whose
#' partial correlation is above the fit's `edge_size`, and `positive`, the share of those that are
#' positive. Unless you give an `init`, each chain starts from 50 sweeps under `prior_auto()`. The
#' sampler `"hrs"` cannot move in and out of a point mass, and is refused.
#'
#' @section The diagonal's rate:
#' A fixed rate \eqn{l} adds \eqn{2l} to every variable's sum of squares. Where the other variables
#' nearly determine one, as with share classes, funds or ratings, that is more than the data leave
#' unexplained. Its partial correlations then come out too weak, and a fit warns when the rate
#' supplies over half of such a variable's residual variance.
#'
#' With `diagonal_rate = NULL`, each variable's rate is learned. Exact copies and exact combinations
#' of columns then fit too.
#'
#' @param shape,rate Positive numbers: the gamma prior of `lambda`, or of each entry's own.
#' @param diagonal_rate Positive number: the rate of the diagonal's exponential prior; or `NULL` to
#'   learn one for each variable. Wang's paper and the packages baygel and ssgraph write the rate as
#'   \eqn{\lambda/2}, so their \eqn{\lambda = 1} is `diagonal_rate = 0.5`.
#' @param lambda Positive number, or `NULL` to estimate it under a Gamma(`shape`, `rate`) prior.
#' @param global_scale Positive number, or `NULL` to estimate it under a half-Cauchy(0, 1) prior.
#' @param spike_sd,slab_sd Positive numbers, the first smaller than the second.
#' @param inclusion Number between 0 and 1, or `NULL` for `min(0.5, 2 / (p - 1))`.
#' @param ridge Positive number: the precision of the Gaussian factor.
#' @return A `ggm_prior`, for [fit_ggm()].
#' @references
#' Li, Y., Craig, B. A. and Bhadra, A. (2019). The graphical horseshoe estimator for inverse
#' covariance matrices. *Journal of Computational and Graphical Statistics* 28, 747-757.
#'
#' Wang, H. (2015). Scaling it up: stochastic search structure learning in graphical models.
#' *Bayesian Analysis* 10, 351-377.
#' @seealso `vignette("methods")` for every density.
#' @concept Bayesian graphical lasso
#' @concept graphical horseshoe
#' @concept spike-and-slab
#' @concept regularization
#' @examples
#' prior_auto()
#' x <- simulate_ggm(100, ggm_design("ar1", 6), seed = 1)
#' fit_ggm(x, prior = prior_spike_slab(inclusion = 0.3), seed = 1)
#' @name priors
NULL

# A prior declares here all that the rest of the package asks of it:
#   name           the one that its C++ file registers, with its state and whether it has a point
#                  mass (PriorTraits in src/priors/prior.h)
#   settings       positive numbers, or NULL for one that is `sampled` or `optional`. A NULL
#                  `diagonal_rate` is learned
#   sampled        where each hyperparameter starts, unless a setting fixes it
#   tolerance      the Monte Carlo error that a hyperparameter may have, if not 2% of its mean
#   pilot          the `prior` and `warmup` of a short run from which the chains start, if any
#   sparse         whether it expects most entries to be near zero
#   has_inclusion  whether its chains count the draws in a slab
#   summary        how print() describes it, if not by its settings
# prior-terms.R adds what an informed one knows, and which of its hyperparameters are `signed`.
new_prior <- function(name, label, settings, sampled = NULL, optional = NULL, tolerance = NULL,
                      pilot = NULL, sparse = TRUE, has_inclusion = FALSE, summary = NULL) {
  nullable <- c(names(sampled), optional, "diagonal_rate")
  absent <- names(settings)[vapply(settings, is.null, TRUE) & names(settings) %in% nullable]
  fixed <- setdiff(names(settings), absent)
  structure(class = "ggm_prior", list(
    name = name, label = label, settings = Map(check_positive, settings[fixed], fixed),
    hyper = sampled[!names(sampled) %in% fixed], learns_rates = "diagonal_rate" %in% absent,
    point_mass = core_has_point_mass(name), tolerance = tolerance, pilot = pilot, sparse = sparse,
    has_inclusion = has_inclusion, summary = summary
  ))
}

#' @rdname priors
#' @export
prior_auto <- function() prior_horseshoe(diagonal_rate = NULL)

#' @rdname priors
#' @export
prior_mixture <- function() {
  # A point mass can hold the many entries that collinear columns need at zero for a long time, so
  # the chains start elsewhere. The two shares only report what was learned, to about 0.05.
  new_prior(
    "mixture", "normal mixture", list(diagonal_rate = NULL), c(linked = 0.5, positive = 0.5),
    tolerance = c(linked = 0.05, positive = 0.05), pilot = list(prior = prior_auto(), warmup = 50),
    summary = "weights and variables' scales estimated"
  )
}

#' @rdname priors
#' @export
prior_adaptive_lasso <- function(shape = 1e-2, rate = 1e-6, diagonal_rate = 1) {
  settings <- list(shape = shape, rate = rate, diagonal_rate = diagonal_rate)
  new_prior("adaptive_lasso", "adaptive lasso", settings)
}

#' @rdname priors
#' @export
prior_lasso <- function(lambda = NULL, shape = 1, rate = 0.01) {
  settings <- list(lambda = lambda, shape = shape, rate = rate)
  new_prior("lasso", "lasso", settings, c(lambda = 1), sparse = FALSE)
}

#' @rdname priors
#' @export
prior_horseshoe <- function(global_scale = NULL, diagonal_rate = 1) {
  settings <- list(global_scale = global_scale, diagonal_rate = diagonal_rate)
  new_prior("horseshoe", "horseshoe", settings, c(global_scale = 0.01))
}

#' @rdname priors
#' @export
prior_spike_slab <- function(spike_sd = 0.02, slab_sd = 1, inclusion = NULL, diagonal_rate = 0.5) {
  if (!is.null(inclusion)) check_fraction(inclusion, "inclusion")
  if (check_positive(spike_sd, "spike_sd") >= check_positive(slab_sd, "slab_sd")) {
    refuse("spike_sd", paste0("smaller than `slab_sd` (", slab_sd, ")"), spike_sd)
  }
  settings <- list(
    spike_sd = spike_sd, slab_sd = slab_sd, inclusion = inclusion, diagonal_rate = diagonal_rate
  )
  new_prior("spike_slab", "spike-and-slab", settings, optional = "inclusion", has_inclusion = TRUE)
}

#' @rdname priors
#' @export
prior_ridge <- function(lambda = NULL, shape = 1, rate = 0.01, diagonal_rate = 1) {
  settings <- list(lambda = lambda, shape = shape, rate = rate, diagonal_rate = diagonal_rate)
  new_prior("ridge", "ridge", settings, c(lambda = 10), sparse = FALSE)
}

#' @rdname priors
#' @export
prior_adaptive_ridge <- function(shape = 0.5, rate = 5e-5, diagonal_rate = 1) {
  settings <- list(shape = shape, rate = rate, diagonal_rate = diagonal_rate)
  new_prior("adaptive_ridge", "adaptive ridge", settings)
}

#' @rdname priors
#' @export
prior_elastic_net <- function(lambda = NULL, ridge = 1, shape = 1, rate = 0.01) {
  settings <- list(lambda = lambda, ridge = ridge, shape = shape, rate = rate)
  new_prior("elastic_net", "elastic net", settings, c(lambda = 1), sparse = FALSE)
}

#' @rdname priors
#' @export
prior_adaptive_elastic_net <- function(shape = 1e-2, rate = 1e-6, ridge = 1, diagonal_rate = 1) {
  settings <- list(shape = shape, rate = rate, ridge = ridge, diagonal_rate = diagonal_rate)
  new_prior("adaptive_elastic_net", "adaptive elastic net", settings)
}

check_prior <- function(prior, name = "prior") {
  if (!inherits(prior, "ggm_prior")) {
    refuse(name, "a prior", prior, " Call one of the constructors, as in prior_horseshoe().")
  }
  if (is.null(prior$point_mass)) with_declarations(prior) else prior
}

# A prior that was saved before format 7 takes what it lacks from its constructor.
with_declarations <- function(prior) {
  current <- getExportedValue("shrinkgraph", paste0("prior_", prior$name))()
  current[names(prior)] <- prior
  current
}

#' @export
format.ggm_prior <- function(x, ...) {
  terms <- c(
    sprintf("%s estimated", names(x$hyper)),
    sprintf("%s = %g", names(x$settings), unlist(x$settings)),
    if (isTRUE(x$learns_rates)) "diagonal rates estimated"
  )
  paste0(x$label, " (", check_prior(x)$summary %||% toString(terms), ")")
}

#' @export
print.ggm_prior <- function(x, ...) {
  cat("Prior: ", format(x), "\n", sep = "")
  invisible(x)
}
