#' Cross-validate a model
#'
#' Fits the same model again without each fold of the rows, and scores the rows of that fold by
#' [log_score()]. Use it to choose between priors, or between Gaussian and Student-t rows:
#' `loo::loo_compare()` takes the results and gives each difference with its standard error.
#'
#' The folds depend only on the number of rows, so all fits to one table get the same ones. They run
#' on your [future::plan()] if you have set one, and otherwise one after another on `cores` threads.
#' A fit's `half_life` is left out, because the held rows come from all times.
#'
#' With `subject`, each fold holds whole subjects, if there are as many as folds, and each row is
#' scored given its subject's earlier ones. Otherwise the folds of a fit with `lags` are always
#' blocks, and each row is scored given the rows before it. To compare such a fit with one of
#' another kind, pass its result's `folds` to both.
#'
#' @param fit A `ggm_fit`.
#' @param folds Whole number of folds, or a vector with a fold's label for each row.
#' @param blocks Flag. `TRUE` makes each fold a run of consecutive rows, as suits a time series.
#'   `FALSE` deals the rows out at random.
#' @param x Table of the fitted rows. It is needed only if the fit has none, as from
#'   [fit_ggm_cov()]. For `as.data.frame()`, a `ggm_cv`.
#' @inheritParams fit_ggm
#' @return A list of the classes `ggm_cv`, `kfold` and `loo`. Its `pointwise` matrix has each row's
#'   held-out log density in the column `elpd_kfold`, and `estimates` has their sum with its
#'   standard error. `folds` is each row's fold, and `converged` says whether each fold's chains
#'   converged.
#' @seealso [log_score()], [priors]
#' @concept k-fold cross-validation
#' @concept elpd
#' @concept model comparison
#' @examples
#' x <- simulate_ggm(60, ggm_design("ar1", 6), seed = 1)
#' sparse <- cross_validate(fit_ggm(x, prior_auto(), seed = 1))
#' sparse
#' if (requireNamespace("loo", quietly = TRUE)) {
#'   ridge <- cross_validate(fit_ggm(x, prior_ridge(), seed = 1))
#'   loo::loo_compare(list(sparse = sparse, ridge = ridge))
#' }
#' @export
cross_validate <- function(fit, folds = 5, blocks = FALSE, x = NULL,
                           cores = getOption("mc.cores", 2L), progress = interactive()) {
  fit <- with_rows(check_fit(fit), x, "cross_validate()")
  check_has_draws(fit)
  fold <- assign_series_folds(folds, fit$data, check_flag(blocks, "blocks"))
  settings <- change_settings(fit$settings, list(half_life = Inf))
  results <- over_folds(fit$data, settings, fold, score_fold, cores, progress)
  scores <- unsplit(lapply(results, `[[`, "scores"), fold)
  converged <- vapply(results, `[[`, TRUE, "converged")
  warn_of_unconverged_fits(converged)
  pointwise <- cbind(elpd_kfold = scores, p_kfold = NA, kfoldic = -2 * scores)
  rownames(pointwise) <- fit$data$row_names
  estimates <- cbind(
    Estimate = colSums(pointwise), SE = sqrt(nrow(pointwise) * apply(pointwise, 2, stats::var))
  )
  structure(
    list(estimates = estimates, pointwise = pointwise, folds = fold, converged = converged),
    K = max(fold), dims = c(draw_count(fit), nrow(pointwise)), yhash = data_digest(fit),
    class = c("ggm_cv", "kfold", "loo")
  )
}

# By this, loo warns of results for different data. The order of the columns does not matter, but
# whether they are ordinal does, since a probability is not a density.
data_digest <- function(fit) {
  values <- fit$data$values
  sums <- colSums(replace(values, is.na(values), pi) * (2 + sin(seq_len(nrow(values)))))
  paste(sprintf("%.10g", c(sort(sums), sum(is_ordinal(fit$data)))), collapse = " ")
}

# In a series, the rows that come just before the held ones are shown too, and not scored.
score_fold <- function(fit, part, shared) {
  shown <- with_earlier_rows(shared$data$series, part$held)
  new <- subset_data(shared$data, shown)
  x <- new$values
  for (j in which(is_ordinal(new))) {
    x[, j] <- nearest_category(x[, j], match(fit$data$categories[[j]], new$categories[[j]]))
  }
  covariates <- new_covariates(fit, NULL, new$rows, list(columns = new$covariates$table))
  scores <- score_rows(fit, x, row_context(fit, x, covariates, new$series), ndraws = 1000)
  list(scores = scores[part$held[shown]], converged = has_converged(fit))
}

#' @export
print.ggm_cv <- function(x, ...) {
  rows <- nrow(x$pointwise)
  total <- x$estimates["elpd_kfold", ]
  print_fields(c(
    Folds = paste0(
      max(x$folds), " of ", counted(rows, "row"), "; ", sum(x$converged), " converged"
    ),
    "Held-out log density" = sprintf(
      "%.1f (standard error %.1f), or %.3f a row", total[1], total[2], total[1] / rows
    )
  ))
  invisible(x)
}

#' @rdname cross_validate
#' @return `as.data.frame()` has each `row`, its `fold` and its held-out log density `elpd`.
#' @param ... Unused.
#' @export
as.data.frame.ggm_cv <- function(x, ...) {
  scores <- x$pointwise[, "elpd_kfold"]
  data.frame(row = names(scores) %||% seq_along(scores), fold = x$folds, elpd = unname(scores))
}
