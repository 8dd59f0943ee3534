#' shrinkgraph: Bayesian graphical models with shrinkage priors
#'
#' Start with [fit_ggm()], or with `vignette("shrinkgraph")`.
#'
#' @section Options:
#' \describe{
#'   \item{`shrinkgraph.max_columns`}{Number, 5000 by default. Wider data are refused before
#'     anything large is allocated.}
#'   \item{`shrinkgraph.kernels`}{String. `"auto"`, the default, uses AVX-512 or AVX2 where the
#'     processor has it, except on Windows. `"avx2"` goes no further than that, and `"portable"`
#'     uses the code that runs everywhere. They round differently, so one seed gives identical draws
#'     only on the same kernels, platform and version.}
#'   \item{`shrinkgraph.checkpoint_seconds`}{Number, 30 by default. The time between checkpoints.}
#' }
#' @useDynLib shrinkgraph, .registration = TRUE
#' @importFrom Rcpp sourceCpp
#' @keywords internal
"_PACKAGE"
