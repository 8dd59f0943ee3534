#' The simulation designs of Wang and of Oya and Nakatsuma
#'
#' `ggm_design()` gives a design's precision matrix, with exact zeros. `simulate_ggm()` draws rows
#' with mean zero from any precision matrix.
#'
#' | `name` | matrix |
#' |---|---|
#' | `"ar1"` | covariance \eqn{0.7^k} between variables that are k apart |
#' | `"ar2"` | precision 1 on the diagonal, 0.5 between neighbours and 0.25 two apart |
#' | `"block"` | two equal blocks with variance 1 and covariance 0.5, as in Wang (2012) |
#' | `"star"` | precision 1 on the diagonal and 0.1 between the first and each other; p <= 100 |
#' | `"circle"` | precision 2 on the diagonal, 1 between neighbours, 0.9 between the two ends |
#' | `"full"` | precision 2 on the diagonal and 1 elsewhere |
#'
#' @param name String; see the table.
#' @param p Whole number of variables.
#' @param n Whole number of rows.
#' @param precision Positive definite matrix: the inverse of the covariance or, with a finite `df`,
#'   of the scale matrix.
#' @param df Positive number: the degrees of freedom of Student-t rows, or `Inf` for Gaussian ones.
#' @param seed Whole number, or `NULL` to use R's random state.
#' @return A p x p matrix, or an n x p matrix with the column names of `precision`.
#' @references
#' Oya, S. and Nakatsuma, T. (2022). A positive-definiteness-assured block Gibbs sampler for
#' Bayesian graphical models with shrinkage priors. \doi{10.1007/s42081-022-00147-1}
#' @seealso [simulation_study()], [graph_metrics()]
#' @concept simulation design
#' @examples
#' truth <- ggm_design("circle", 5)
#' truth
#' simulate_ggm(3, truth, seed = 1)
#' @export
ggm_design <- function(name, p) {
  name <- check_choice(if (is_string(name)) tolower(name) else name, "name", design_names)
  p <- check_count(p, "p", least = if (name == "circle") 3 else 2)
  if (name == "star" && p > 100) {
    refuse("p", "at most 100 for the star design, which is not positive definite beyond", p)
  }
  banded <- function(...) stats::toeplitz(c(..., numeric(p))[seq_len(p)])
  switch(name,
    ar1 = (banded(0, -0.7) + diag(c(1, rep(1 + 0.7^2, p - 2), 1))) / (1 - 0.7^2),
    ar2 = banded(1, 0.5, 0.25),
    block = {
      # The inverse of (I + 11') / 2 for a block of size m is 2 (I - 11' / (m + 1)).
      block <- 1 + (seq_len(p) > p %/% 2)
      2 * (diag(p) - outer(block, block, "==") / (tabulate(block)[block] + 1))
    },
    star = diag(p) + 0.1 * outer(seq_len(p) == 1, seq_len(p) == 1, xor),
    circle = banded(2, 1, numeric(p - 3), 0.9),
    full = diag(p) + 1
  )
}

design_names <- c("ar1", "ar2", "block", "star", "circle", "full")

#' @rdname ggm_design
#' @export
simulate_ggm <- function(n, precision, df = Inf, seed = NULL) {
  n <- check_count(n, "n")
  precision <- check_positive_definite(precision, "precision")
  if (!identical(df, Inf)) check_positive(df, "df")
  x <- with_seed(seed, draw_rows(n, precision, df))
  if (!all(is.finite(x))) refuse("df", "large enough for the draws to be finite", df)
  colnames(x) <- colnames(precision)
  x
}
