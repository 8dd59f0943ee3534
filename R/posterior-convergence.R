#' Convergence diagnostics
#'
#' Two measures for every entry of the precision matrix and every other sampled parameter, from all
#' kept sweeps whether stored or not. *R-hat* compares the halves of all chains, and is near 1 when
#' they agree. The *effective sample size* (ESS) is the number of independent draws that would give
#' as precise a mean.
#'
#' Both rest on up to 64 batch means for each chain (fewer above 700 variables, and 8 above 1,450).
#' They estimate what `posterior::rhat_basic()` and `posterior::ess_basic()` do, without the ranks
#' of Vehtari and others (2021). One parameter's ESS is noisy, so `ess_min` over many thousands
#' understates the truth. With `iter` under 4 both are `NA`, as they are for an entry that is zero
#' in every sweep. Any other parameter that never moved has an infinite R-hat.
#'
#' @section When a fit warns:
#' A parameter is *slow* if its R-hat is above 1.1 or its ESS under 20. A run is not `converged`,
#' and gives one warning, if any of these holds:
#'
#' * The median ESS is under 100.
#' * More than 2% of all entries are slow. Here and below, the edges of any other network count as
#'   entries.
#' * More than 10% of the main parameters are slow: the diagonal, the selected edges, and the means,
#'   coefficients and cuts. These are too few to show among all entries of a sparse graph.
#' * Any entry has an R-hat above 1.5, which means that the chains are stuck in different places.
#' * A hyperparameter or `df` is slow, and its Monte Carlo error is above 2% of its mean. For the
#'   two shares of [prior_mixture()] that limit is 0.05, and its 13 weights, which no result reads,
#'   do not count.
#' * The run had `iter = "auto"` or `"strict"`, and stopped short of its aim.
#' * The sampler is `"hrs"`.
#'
#' Among thousands of entries a few are slow by chance, so a run can pass with some. Often two edges
#' explain the same dependence, and the chains switch between them only now and then. `print()`
#' names any selected edge that is slow; do not rely on it before you have run longer.
#'
#' @section The strict standard:
#' Referees often ask for more (Vehtari and others 2021): a rank-normalised split R-hat under 1.01,
#' and 400 effective draws in the bulk and in the tails. `convergence()` says whether the diagonal,
#' the selected edges and the hyperparameters all meet that. It takes the stored draws, and gives
#' what `posterior::rhat()`, `ess_bulk()` and `ess_tail()` do. A tail that lies in a point mass has
#' no figure, and does not count. `extend_fit(fit, "strict")` runs on until the standard is met.
#'
#' @param fit A `ggm_fit`.
#' @return A list of class `ggm_convergence`:
#' \describe{
#'   \item{`rhat_max`, `ess_min`, `ess_median`}{Over all parameters.}
#'   \item{`converged`, `problems`}{Whether the run passes the rule, and the reasons if not.}
#'   \item{`strict`, `strict_table`}{Whether it meets the strict standard; and a data frame of each
#'     `variable` that counts there, the worst first, with its `rhat`, `ess_bulk`, `ess_tail` and
#'     `met`.}
#'   \item{`lagging`}{How many parameters are slow.}
#'   \item{`slow_edges`}{A data frame of the selected edges that are slow, the worst first. With
#'     `lags` it has a `lag`, which is 0 for a contemporaneous edge and `NA` for one between
#'     people.}
#'   \item{`rhat`, `ess`}{p x p matrices for the entries.}
#'   \item{`hyperparameters`}{A data frame of `variable`, `mean`, `sd`, `rhat` and `ess` for the
#'     prior's hyperparameters, `df`, and the sds by which people differ.}
#'   \item{`pd_violation_rate`}{The fraction of column updates, warm-up included, in which the
#'     matrix was not positive definite between the off-diagonal and the diagonal step. Only `"bgs"`
#'     can have any, and every stored draw is positive definite regardless.}
#'   \item{`drift`}{The largest rounding error that any rebuild of the running inverse has found. A
#'     sweep by columns compares the entries, on the scale of correlations, at least every 20
#'     sweeps. A sweep by tiles compares the log determinant for each variable, after every sweep. A
#'     drift above 0.01 stops the run.}
#'   \item{`kernels`}{The instruction set that the run used; see [shrinkgraph-package].}
#' }
#' @references
#' Vehtari, A., Gelman, A., Simpson, D., Carpenter, B. and Buerkner, P.-C. (2021).
#' Rank-normalization, folding, and localization: an improved R-hat for assessing convergence of
#' MCMC. *Bayesian Analysis* 16, 667-718.
#' @seealso [extend_fit()], and `vignette("methods")` for the formulas.
#' @concept R-hat
#' @concept Gelman-Rubin
#' @concept effective sample size
#' @concept MCMC diagnostics
#' @examples
#' x <- simulate_ggm(100, ggm_design("ar1", 5), seed = 1)
#' convergence(fit_ggm(x, prior = prior_horseshoe(), seed = 1))
#' @export
convergence <- function(fit) {
  fit <- check_fit(fit)
  entries <- lapply(fit$diagnostics, unpack, names = fit$data$names)
  table <- strict_table(fit)
  strict <- list(strict = all(table$met), strict_table = table[names(table) != "label"])
  structure(c(convergence_overview(fit), entries, strict), class = "ggm_convergence")
}

convergence_overview <- function(fit) {
  diagnostics <- fit$diagnostics
  is_judged <- !is.na(diagnostics$ess)
  if (any(is_judged)) diagnostics <- lapply(diagnostics, `[`, is_judged)
  problems <- convergence_problems(fit)
  updates <- length(fit$chains) * total_sweeps(fit) * dimension(fit)
  list(
    rhat_max = max(diagnostics$rhat), ess_min = min(diagnostics$ess),
    ess_median = stats::median(diagnostics$ess), lagging = sum(is_slow(diagnostics)),
    pd_violation_rate = sum(chain_positions(fit, "pd_violations")) / updates,
    converged = length(problems) == 0, problems = problems,
    drift = max(chain_positions(fit, "drift")), hyperparameters = hyperparameter_table(fit),
    slow_edges = slow_edges(fit), kernels = fit$kernels
  )
}

hyperparameter_table <- function(fit) {
  names <- as.character(lone_names(fit))
  at <- packed_size(dimension(fit)) + seq_along(names)
  data.frame(
    variable = names, mean = pooled_mean(fit, "mean", at),
    sd = pooled_sd(fit, "mean", "squares", at),
    rhat = fit$diagnostics$rhat[at], ess = fit$diagnostics$ess[at]
  )
}

is_slow <- function(diagnostics) diagnostics$rhat > 1.1 | diagnostics$ess < 20

# A hyperparameter acts on an edge's prior odds about in proportion. So an error of 2% in it moves
# the edge's probability by about 0.005 at most.
hyper_tolerance <- 0.02

# Those whose Monte Carlo error, sd / sqrt(ESS), is large enough to matter.
slow_hyperparameters <- function(fit) {
  hyper <- hyperparameter_table(fit)
  tolerance <- stats::setNames(hyper_tolerance * abs(hyper$mean), hyper$variable)
  declared <- fit$settings$prior$tolerance
  tolerance[names(declared)] <- declared
  is_precise <- is.finite(hyper$rhat) & hyper$sd / sqrt(hyper$ess) < tolerance
  hyper$variable[is_slow(hyper) & !is_precise]
}

# The selected edges that are slow, the worst first.
slow_edges <- function(fit) {
  edges <- do.call(rbind, lapply(fit_networks(fit), function(network) {
    at <- which(select_edges(network))
    ends <- network$ends(at)
    data.frame(
      from = fit$data$names[ends$i], to = fit$data$names[ends$j],
      lapply(fit$diagnostics, `[`, network$places(at)),
      lag = ends$lag %||% rep(if (network$name == "between") NA else 0L, length(at))
    )
  }))
  if (lag_count(fit$data) == 0 && !is_multilevel(fit)) edges$lag <- NULL
  slow <- which(is_slow(edges))
  `rownames<-`(edges[slow[order(-edges$rhat[slow])], ], NULL)
}

convergence_problems <- function(fit) {
  c(own_rule_problems(fit), if (fit$settings$strict) strict_problem(fit))
}

own_rule_problems <- function(fit) {
  inexact <- if (fit$settings$sampler == "hrs") "\"hrs\" does not sample the exact posterior"
  if (is.na(fit$diagnostics$ess[1])) return(c("there are too few sweeps to judge", inexact))
  p <- dimension(fit)
  extras <- extra_table(fit)
  is_edge <- extras$kind %in% c("lag", "between_cor")
  entries <- c(seq_len(packed_size(p)), packed_size(p) + which(is_edge))
  slow <- is_slow(fit$diagnostics)
  lone <- is.na(extras$variable)
  entry_share <- mean(slow[entries], na.rm = TRUE)
  means <- packed_size(p) + which(!lone & !is_edge)
  main_share <- mean(slow[c(graph_places(fit), means)])
  slow_hyper <- slow_hyperparameters(fit)
  stuck <- entries[which(fit$diagnostics$rhat[entries] > 1.5)]
  stuck <- stuck[order(-fit$diagnostics$rhat[stuck])]
  median_ess <- stats::median(fit$diagnostics$ess, na.rm = TRUE)
  sign <- "R-hat above 1.1 or under 20 effective draws"
  c(
    if (median_ess < 100) paste("the median effective sample size is", floor(median_ess)),
    if (entry_share > 0.02) {
      paste(percent(entry_share), "of all entries have", sign)
    } else if (main_share > 0.1) {
      paste(percent(main_share), "of the diagonal, edges and means have", sign)
    },
    if (length(stuck) > 0) {
      paste("the chains disagree (R-hat above 1.5) on", enumerate(name_entries(fit, stuck), 3))
    },
    if (length(slow_hyper) > 0) paste(quoted(slow_hyper), "has", sign),
    if (fit$settings$auto && slow_draws(fit) < auto_rule$draws) {
      paste("over 5% of the diagonal and edges have under", auto_rule$draws, "effective draws")
    },
    inexact,
    character()
  )
}

has_converged <- function(fit) length(convergence_problems(fit)) == 0

warn_unless_converged <- function(fit) {
  problems <- convergence_problems(fit)
  if (length(problems) == 0) return(invisible())
  if (length(own_rule_problems(fit)) == 0) {
    return(warn(
      "convergence", "After ", counted(fit$settings$iter, "kept sweep"), " the chains pass the ",
      "usual rule, but ", problems, ". See ?convergence."
    ))
  }
  remedy <- switch(fit$settings$sampler,
    coordinate = "Run longer with extend_fit(), or fit again with a longer `warmup`.",
    bgs = "Run longer with extend_fit(), or use sampler = \"coordinate\", which mixes faster.",
    hrs = "Use sampler = \"coordinate\"."
  )
  warn(
    "convergence", "The chains have not converged, so the results cannot be trusted: ",
    paste(problems, collapse = "; "), ". ", remedy, " See ?convergence."
  )
}

format_convergence <- function(overview) {
  paste0(
    if (overview$converged) "passed" else "FAILED",
    if (overview$converged && nrow(overview$slow_edges) > 0) {
      paste(", but for", counted(nrow(overview$slow_edges), "slow edge"))
    },
    sprintf(" (largest R-hat %.2f; ESS median ", overview$rhat_max),
    format_count(overview$ess_median), ", least ", format_count(overview$ess_min), ")",
    if (overview$converged && overview$lagging > 0) {
      paste0("; ", counted(overview$lagging, "slow parameter"), ", see convergence()")
    }
  )
}

format_slow_edges <- function(overview) {
  edges <- overview$slow_edges
  if (nrow(edges) == 0) return(NULL)
  lags <- edges$lag %||% 0
  networks <- ifelse(is.na(lags), "between", ifelse(lags > 0, "temporal", "contemporaneous"))
  pairs <- paste0(shorten(edges$from), network_links[networks], shorten(edges$to))
  enumerate(sprintf("%s (R-hat %.2f)", pairs, edges$rhat), 3)
}

#' @export
print.ggm_convergence <- function(x, ...) {
  print_fields(c(
    Convergence = format_convergence(x),
    Problems = if (!x$converged) paste(x$problems, collapse = "; "),
    "Slow edges" = format_slow_edges(x), Strict = format_strict(x$strict_table),
    "PD violations" = paste(percent(x$pd_violation_rate), "of column updates"),
    Drift = format(x$drift, digits = 2), Kernels = x$kernels
  ))
  if (nrow(x$hyperparameters) > 0) print(x$hyperparameters, digits = 3, row.names = FALSE)
  invisible(x)
}

warn_of_unconverged_fits <- function(converged) {
  if (all(converged)) return(invisible())
  warn(
    "convergence", "The chains did not converge in ", sum(!converged), " of ",
    counted(length(converged), "fit"), ". Raise `iter` and `warmup`."
  )
}

# The effective draws that `auto_rule$share` of the diagonal and the selected edges reach.
slow_draws <- function(fit) {
  ess <- fit$diagnostics$ess[graph_places(fit)]
  sort(ess, decreasing = TRUE)[ceiling(auto_rule$share * length(ess))]
}

#' @rdname convergence
#' @return `as.data.frame()` has a row for each entry and hyperparameter: its `variable` as in
#'   [posterior_draws()], `from`, `to`, `rhat` and `ess`.
#' @param x A `ggm_convergence`.
#' @param ... Unused.
#' @export
as.data.frame.ggm_convergence <- function(x, ...) {
  cells <- which(upper.tri(x$rhat, diag = TRUE), arr.ind = TRUE)
  hyper <- x$hyperparameters
  ends <- function(k) c(rownames(x$rhat)[cells[, k]], rep(NA, nrow(hyper)))
  data.frame(
    variable = c(sprintf("omega[%d,%d]", cells[, 1], cells[, 2]), hyper$variable), from = ends(1),
    to = ends(2), rhat = c(x$rhat[cells], hyper$rhat), ess = c(x$ess[cells], hyper$ess)
  )
}
