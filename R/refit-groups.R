#' Test whether groups have different networks
#'
#' Fits each group, and runs three permutation tests: of any difference between the networks, of
#' their overall strength, and of each edge. The labels are permuted among the rows many times, and
#' a p-value is the share of permutations that make the groups differ as much as the real one does.
#' So the error rate does not rest on the prior or on the groups' sizes. It is approximate where
#' groups differ in other ways: heavy tails in one group gave up to 7.5% false alarms at 5%.
#'
#' **What is permuted must be exchangeable.** By default that is the rows, each from another person
#' or thing, and a warning says if they depend on each other. With `subject`, whole subjects are
#' permuted, and the networks are those within subjects. Each must lie in one group, and each group
#' needs three. With `paired`, labels are exchanged only within a person. There is no test for two
#' periods of one time series, or of lagged effects.
#'
#' @section What is compared:
#' Only the partial correlations. Each group keeps its own means, variances, effects of
#' `covariates`, cuts between ordinal categories and `df`, which are taken out before the
#' permutations. Missing cells, the latent values behind categories and the weights of Student-t
#' rows are drawn as if all groups shared one network. So a group with more gaps, or with answers
#' that crowd at one end of a scale, does not seem to have a weaker network. Strength is sensitive
#' to how that network is estimated, so it is tested under a dense and a sparse estimate, and the
#' larger p-value is given, which errs on the safe side. All this costs some power, the most with
#' binary items, and the p-values then vary more with the `seed`. A short scale has cuts only if it
#' is `ordinal`, so a warning advises that where the groups' means differ on one.
#'
#' @section The tests:
#' They ask the three questions of van Borkulo and others (2023), with other statistics. One fit to
#' all the rows, which knows nothing of the labels, says which pairs are edges.
#' \describe{
#'   \item{Any difference}{Combines the evidence for a large change at one pair, for small changes
#'     at many, and for edges that are all stronger in one group.}
#'   \item{Strength}{The sum of the sizes of the partial correlations, each weighted by its
#'     probability of being an edge.}
#'   \item{Edges}{Each pair's difference over its standard error. `p_adjusted` sets it against the
#'     largest of each permutation, with a head start for pairs that are edges. If the networks are
#'     the same, the chance of any `p_adjusted` at or under 0.05 is 5%.}
#' }
#' The partial correlations that are reported come from the groups' own fits. A smaller group is
#' shrunk more, so its edges look weaker there. The tests are not misled by that, and neither is
#' `tested_strength`, by which `print()` names the stronger group. A large p-value does not show
#' that the networks are the same. `vignette("evidence")` gives the error rates and the power.
#'
#' @param x Table with a row for each observation, as for [fit_ggm()].
#' @param groups String: the name of a column of `x`. Or a vector or table with a label for each
#'   row, matched as in [shrinkgraph-tables]. There must be two groups or more, of at least 10 rows
#'   each, and no missing label. For `plot()`, the groups of the variables, as `node_groups`.
#' @param ... Arguments of [fit_ggm()], such as `subject`, but not `half_life`, `lags` or
#'   `checkpoint`. The `prior` defaults to [prior_auto()]. Fits and permutations run on `cores`
#'   threads, or on your [future::plan()] if you have set one. The methods take no further
#'   arguments.
#' @param permutations Whole number of permutations, from 19 to a million. No p-value is under
#'   `1 / (permutations + 1)`. Where there are no more other splits than that, each is tried once.
#'   Three subjects against three have 10 splits and their mirror images, so no p-value is under
#'   0.1.
#' @param seed Whole number, or `NULL` to let [set.seed()] decide. It gives the same result on any
#'   number of cores or workers.
#' @param progress Flag: show progress bars?
#' @param paired `NULL`; or a string naming a column of `x`, or a vector, with the id of each row's
#'   person, who has one row in each group.
#' @return A list of class `ggm_group_comparison`:
#' \describe{
#'   \item{`fits`}{A `ggm_fit` for each group, by name.}
#'   \item{`p_value`}{For any difference between the networks.}
#'   \item{`strength`}{A list of each group's sum of the sizes of its partial correlations, by name,
#'     and the `p_value`.}
#'   \item{`edges`}{A data frame with a row for each pair, the clearest difference first: `from`,
#'     `to`, each group's partial correlation, `p_value` and `p_adjusted`. A group that is itself
#'     called by one of those four names gets `.1` after it, here and in `strength`.}
#'   \item{`permutations`, `unit`, `enumerated`}{Their number; whether `"rows"`, `"subjects"` or
#'     `"pairs"` were permuted; and whether every split was tried.}
#'   \item{`tested_strength`}{Each group's strength as its test estimates it: that of all the rows,
#'     plus the group's excess over permuted groups of its size. Compare groups by this.}
#' }
#' `plot()` draws every group on one layout and one scale, and then the differences that hold up.
#' @references
#' van Borkulo, C. D. and others (2023). Comparing network structures on three aspects: a
#' permutation test. *Psychological Methods* 28, 1273-1285.
#' @seealso [compare_networks()], and `vignette("methods")` for the statistics.
#' @concept permutation test
#' @concept network comparison test
#' @concept global strength
#' @examples
#' truth <- ggm_design("ar1", 6)
#' changed <- replace(truth, cbind(2:3, 3:2), 0)
#' x <- rbind(simulate_ggm(150, truth, seed = 1), simulate_ggm(300, changed, seed = 2))
#' found <- compare_groups(x, rep(c("patients", "controls"), c(150, 300)), seed = 1)
#' found
#' plot(found)
#' @order 1
#' @export
compare_groups <- function(x, groups, ..., permutations = 999, seed = NULL,
                           progress = interactive(), paired = NULL) {
  if (missing(groups)) {
    abort("argument", "`groups` is missing. Give a column's name, or a label for each row.")
  }
  given <- c(named_arguments(...), list(paired = paired, progress = progress))
  arguments <- task_arguments(given, list(prior = prior_auto()), caller = "compare_groups()")
  permutations <- check_count(permutations, "permutations", 19, size_limits$permutations)
  rows <- read_grouped_rows(x, groups, arguments)
  arguments$settings$prior <- read_prior(arguments$settings$prior, rows$data["names"])
  labels <- levels(rows$group)
  seeds <- task_seeds(seed, length(labels) + 2)
  fits <- Map(fit_group, labels, seeds[-(1:2)], MoreArgs = list(rows = rows, arguments = arguments))
  common <- list(prior = arguments$settings$prior, seed = seeds[1], zeros = rows$data$zeros)
  poolings <- pool_groups(fits, common, if (!is.null(paired)) split(rows$pair, rows$group))
  each <- lapply(poolings, function(pooled) {
    reference <- permutation_reference(pooled, common, arguments$cores)
    test_by_permutations(reference, permutations, seeds[2], progress)
  })
  tests <- each[[1]]
  of_strength <- c("strength", "tested_strength")
  tests[of_strength] <- each[[which.max(vapply(each, `[[`, 1, "strength"))]][of_strength]

  estimates <- lapply(fits, pooled_mean, "partial_mean")
  names(estimates) <- make.unique(c("from", "to", "p_value", "p_adjusted", labels))[-(1:4)]
  ends <- lapply(pair_members(seq_along(tests$score)), function(j) rows$data$names[j])
  edges <- list2DF(c(
    list(from = ends$i, to = ends$j), estimates,
    list(p_value = tests$own, p_adjusted = tests$adjusted)
  ))
  structure(class = "ggm_group_comparison", list(
    fits = fits, p_value = tests$any,
    strength = c(lapply(estimates, function(one) sum(abs(one))), list(p_value = tests$strength)),
    edges = `rownames<-`(edges[order(-tests$score), ], NULL), permutations = tests$permutations,
    unit = if (!is.null(paired)) "pairs" else if (has_subjects(rows$data)) "subjects" else "rows",
    tested_strength = stats::setNames(tests$tested_strength, labels), enumerated = tests$enumerated
  ))
}

# Whatever is said of the fit names its group.
fit_group <- function(label, seed, rows, arguments) {
  data <- subset_data(rows$data, rows$group == label)
  covariates <- as.list(data$covariates$table)
  idle <- lengths(lapply(covariates, unique)) == 1 & arguments$settings$center
  if (any(idle)) {
    inform(
      "covariate", "Group ", quoted(label), " has one value of the covariate ",
      enumerate(quoted(names(covariates)[idle])), ", which is left out of its fit."
    )
  }
  about <- function(condition) {
    replace(condition, "message", paste0("In group ", quoted(label), ": ", condition$message))
  }
  withCallingHandlers(
    {
      settings <- replace(arguments$settings, "seed", seed)
      fit <- fit_data(with_covariates(data, covariates[!idle]), settings, arguments)
      warn_of_short_columns(data_matrix(data))
      fit
    },
    shrinkgraph_error = function(e) stop(about(e)),
    shrinkgraph_warning = function(w) {
      warning(about(w))
      invokeRestart("muffleWarning")
    }
  )
}

#' @rdname compare_groups
#' @param top Whole number of pairs to show.
#' @param alpha Number: the p-value up to which a difference counts as shown.
#' @export
print.ggm_group_comparison <- function(x, top = 5, alpha = 0.05, ...) {
  alpha <- check_fraction(alpha, "alpha")
  edges <- utils::head(x$edges, check_count(top, "top"))
  labels <- shorten(names(x$fits), 24)
  digits <- max(2, ceiling(log10(x$permutations + 1)))
  p_text <- function(p) formatC(p, digits, format = "f")
  by_group <- function(values) toString(paste(values, "in", quoted(labels)))
  answer <- if (x$p_value <= alpha) {
    "The groups' networks differ"
  } else {
    "There is no evidence that the groups' networks differ"
  }
  writeLines(c(strwrap(paste0(answer, " (p = ", p_text(x$p_value), ").")), ""))
  differing <- sum(x$edges$p_adjusted <= alpha)
  strengths <- x$tested_strength
  unconverged <- labels[!vapply(x$fits, has_converged, TRUE)]
  print_fields(c(
    Rows = by_group(format_count(vapply(x$fits, stats::nobs, 1))),
    "Overall strength" = paste0(
      if (x$strength$p_value > alpha) "no evidence of a difference" else "differs",
      " (p = ", p_text(x$strength$p_value), ")",
      if (x$strength$p_value <= alpha && length(strengths) > 0) {
        paste(", and is stronger in", quoted(labels[which.max(strengths)]))
      },
      if (length(strengths) > 0) paste0("; ", by_group(sprintf("%.2f", strengths)))
    ),
    Edges = paste0(
      differing, " of ", counted(nrow(x$edges), "pair"),
      if (differing == 1) " differs" else " differ",
      " at ", percent(alpha), ", adjusted for all of them"
    ),
    Permutations = paste0(format_count(x$permutations), switch(x$unit %||% "rows",
      subjects = ", of whole subjects", pairs = ", within pairs"
    ), if (isTRUE(x$enumerated)) ", which are all the others that there are"),
    "Not converged" = if (length(unconverged) > 0) toString(unconverged)
  ))
  cat("\nClearest differences in partial correlation:\n")
  edges[c("p_value", "p_adjusted")] <- lapply(edges[c("p_value", "p_adjusted")], p_text)
  print_table(edges)
  invisible(x)
}

#' @rdname compare_groups
#' @return `as.data.frame()` gives the `edges`.
#' @export
as.data.frame.ggm_group_comparison <- function(x, ...) x$edges
