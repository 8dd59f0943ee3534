#' Run a simulation study, or plan a sample
#'
#' Simulates data from each design, fits them with each sampler and prior, and scores the fits. All
#' fits of one replication see the same data. They run on your [future::plan()], if you have set
#' one, and a seed gives the same results on any plan.
#'
#' The defaults are Oya and Nakatsuma's smaller experiment: one chain of 5,000 + 10,000 sweeps, zero
#' mean, no scaling. Their tables for `"hrs"` need `start = "truth"`; see `vignette("samplers")`.
#'
#' @section How many rows do I need?:
#' Give a precision matrix or a fit as the design and several `n`, and `plot()` the result. A fit
#' stands for its posterior mean with the unselected pairs at zero. That mean is shrunk, so the plan
#' errs on the side of too many rows. The simulated rows are Gaussian, independent and complete.
#'
#' With such a design, the defaults are those of an analysis: the sampler `"coordinate"`,
#' [prior_auto()], the rule `"probability"`, 200 + 500 sweeps, centring and scaling.
#'
#' @param designs Character vector of names for [ggm_design()]; or a precision matrix; or a
#'   `ggm_fit`; or a named list of any of those.
#' @param p,n Whole numbers of variables and of rows. Vectors give several sizes, and recycle. A
#'   matrix or a fit has its own `p`.
#' @param samplers Character vector of samplers.
#' @param priors A `ggm_prior`, or a list of them. The list's names, if any, label the results.
#' @param replications Whole number of data sets for each design and size.
#' @param start Character vector: `"neutral"` for the usual start, `"truth"` for the true matrix.
#' @param rules Character vector of [select_graph()] rules, at their default levels.
#' @param chains,warmup,iter,center,scale As in [fit_ggm()].
#' @param ... For `simulation_study()`, other arguments of [fit_ggm()]. Otherwise unused.
#' @param seed Whole number, or `NULL` to let [set.seed()] decide.
#' @param progress Flag: show a progress bar?
#' @return A data frame of class `ggm_study`, with a row for each fit and rule: `design`, `p`, `n`,
#'   `replication`, `sampler`, `prior`, `start`, `rule`, the two losses, `pd_violation_rate`,
#'   `converged`, and the results of [graph_metrics()] with `diagonal = TRUE`. Among the pairs
#'   alone, `power` is the share of true edges that are selected, and `false_share` that of the
#'   selected ones that are false. `coverage_edges` and `coverage_zeros` are the shares of true
#'   edges and zeros within their 90% credible intervals, and `debiased_coverage_edges` and
#'   `debiased_coverage_zeros` the same for the debiased ones. `plot()` draws those against `n`.
#'
#'   Its `summary()` is a list of data frames laid out like the paper's tables, with a column for
#'   each design: `violations` (mean percentage), `stein` and `frobenius` (median), their standard
#'   deviations over replications in `stein_sd` and `frobenius_sd`, and `specificity`,
#'   `sensitivity` and `mcc` (percentages, from counts pooled over replications). It has
#'   the mean power, false share and coverages too.
#' @references
#' Oya, S. and Nakatsuma, T. (2022). A positive-definiteness-assured block Gibbs sampler for
#' Bayesian graphical models with shrinkage priors. \doi{10.1007/s42081-022-00147-1}
#' @seealso `vignette("samplers")`, [ggm_design()]
#' @concept Monte Carlo study
#' @concept power analysis
#' @concept sample size
#' @examples
#' study <- simulation_study(
#'   designs = c("ar1", "circle"), p = 8, n = 50, samplers = c("coordinate", "bgs"),
#'   replications = 3, warmup = 200, iter = 500, seed = 1
#' )
#' summary(study)
#'
#' pilot <- fit_ggm(swiss, prior_auto(), seed = 1)
#' plot(simulation_study(pilot, n = c(50, 100, 200), replications = 10, seed = 1))
#' @export
simulation_study <- function(designs = c("ar1", "ar2", "block", "star", "circle", "full"), p = 30,
                             n = 50, samplers = c("coordinate", "hrs", "bgs"),
                             priors = prior_adaptive_lasso(), replications = 50, start = "neutral",
                             rules = c("probability", "threshold"), chains = 1, warmup = 5000,
                             iter = 10000, center = FALSE, scale = FALSE, ..., seed = NULL,
                             progress = interactive()) {
  designs <- read_designs(designs)
  if (any(vapply(designs, is.matrix, TRUE))) {
    unset <- setdiff(names(planning_defaults()), names(match.call()))
    list2env(planning_defaults()[unset], environment())
  }
  priors <- label_priors(priors)
  rules <- check_choices(rules, "rules", names(default_levels))
  own <- list(chains = chains, warmup = warmup, iter = iter, center = center, scale = scale)
  arguments <- task_arguments(named_arguments(...), own, reserved = c("prior", "sampler", "init"))

  cases <- study_sizes(designs, p, n)
  replication <- seq_len(check_count(replications, "replications"))
  cases <- merge(cases, data.frame(replication))
  cases$seed <- task_seeds(seed, nrow(cases))
  cases <- merge(cases, expand.grid(
    sampler = check_choices(samplers, "samplers", sampler_names), prior = names(priors),
    start = check_choices(start, "start", c("neutral", "truth")), stringsAsFactors = FALSE
  ))
  shared <- list(designs = designs, priors = priors, rules = rules, arguments = arguments)
  inputs <- split(cases, seq_len(nrow(cases)))
  results <- do.call(rbind, map_tasks(inputs, score_case, shared, "Study", progress))
  rownames(results) <- NULL
  class(results) <- c("ggm_study", "data.frame")
  results
}

# For a matrix of one's own, the defaults are those of an analysis and not of the paper.
planning_defaults <- function() {
  list(
    samplers = "coordinate", priors = list(auto = prior_auto()), rules = "probability",
    warmup = 200, iter = 500, center = TRUE, scale = TRUE
  )
}

label_priors <- function(priors) {
  if (!identical(class(priors), "list") || length(priors) == 0) priors <- list(priors)
  labels <- vapply(priors, function(prior) check_prior(prior, "priors")$name, "")
  named <- nzchar(names(priors))
  labels[named] <- names(priors)[named]
  stats::setNames(priors, make.unique(labels))
}

score_case <- function(case, shared) {
  truth <- true_matrix(shared$designs[[case$design]], case$p)
  given <- shared$arguments
  own <- list(prior = shared$priors[[case$prior]], sampler = case$sampler, seed = case$seed)
  settings <- change_settings(given$settings, own)
  # Coverage needs no more than about 1,000 draws.
  enough <- 2000 * 8 * packed_size(case$p) / 2^20
  if (!"interval" %in% shared$rules) settings$max_draws_mb <- min(settings$max_draws_mb, enough)
  data <- read_data(simulate_ggm(case$n, truth, seed = case$seed), given, settings)
  settings$prior <- read_prior(settings$prior, data)
  init <- if (case$start == "truth") read_init(truth, data)
  fit <- run_fit(start_fit(data, settings, init), given$cores)
  overview <- convergence_overview(fit)
  score <- function(rule) {
    graph <- suppressWarnings(select_graph(fit, rule), classes = "shrinkgraph_fdr_warning")
    found <- graph[upper.tri(graph)]
    linked <- truth[upper.tri(truth)] != 0
    c(
      graph_metrics(graph, truth, diagonal = TRUE), power = share_of(found[linked]),
      false_share = sum(found & !linked) / max(1, sum(found))
    )
  }
  data.frame(
    case[names(case) != "seed"],
    rule = shared$rules, stein_loss = stein_loss(fit, truth),
    frobenius_loss = frobenius_loss(fit, truth), overview[c("pd_violation_rate", "converged")],
    do.call(rbind, lapply(shared$rules, score)), interval_coverage(fit, truth),
    row.names = NULL
  )
}

#' @rdname simulation_study
#' @param object A `ggm_study`.
#' @export
summary.ggm_study <- function(object, ...) {
  check_no_dots(...)
  study <- as.data.frame(object)
  method <- c("p", "n", "sampler", "prior", "start")
  fits <- study[!duplicated(study[c(method, "design", "replication")]), ]
  over_fits <- function(column, f) by_design(fits, method, function(rows) f(rows[[column]]))
  pooled <- function(measure) {
    by_design(study, c(method, "rule"), function(rows) {
      100 * do.call(metrics_from_counts, lapply(rows[c("tp", "tn", "fp", "fn")], sum))[[measure]]
    })
  }
  tables <- list(
    violations = over_fits("pd_violation_rate", function(rate) 100 * mean(rate)),
    stein = over_fits("stein_loss", stats::median), stein_sd = over_fits("stein_loss", stats::sd),
    frobenius = over_fits("frobenius_loss", stats::median),
    frobenius_sd = over_fits("frobenius_loss", stats::sd),
    specificity = pooled("specificity"), sensitivity = pooled("sensitivity"), mcc = pooled("mcc")
  )
  in_percent <- function(rows, column) {
    if (all(is.na(rows[[column]]))) NA_real_ else 100 * mean(rows[[column]], na.rm = TRUE)
  }
  for (column in intersect(c("power", "false_share", coverage_names), names(study))) {
    keys <- c(method, if (!column %in% coverage_names) "rule")
    tables[[column]] <- by_design(study, keys, function(rows) in_percent(rows, column))
  }
  structure(tables, class = "summary.ggm_study")
}

study_keys <- c("p", "n", "sampler", "prior", "start", "rule")

# A row for each combination of `keys`, and a column of measure(rows) for each design.
by_design <- function(study, keys, measure) {
  study <- study[order(study$p), ]
  key <- do.call(paste, c(study[keys], sep = "\r"))
  table <- study[!duplicated(key), keys]
  for (design in union(intersect(design_names, study$design), study$design)) {
    name <- if (design %in% study_keys) paste0(design, "_design") else design
    table[[name]] <- vapply(unique(key), USE.NAMES = FALSE, FUN.VALUE = 1, function(one) {
      rows <- study[key == one & study$design == design, ]
      if (nrow(rows) > 0) measure(rows) else NA_real_
    })
  }
  rownames(table) <- NULL
  table
}

#' @export
print.summary.ggm_study <- function(x, ...) {
  titles <- c(
    violations = "Violations of positive definiteness, % of column updates",
    stein = "Stein's loss, median (sd)", frobenius = "Frobenius loss, median (sd)",
    specificity = "Specificity, %", sensitivity = "Sensitivity, %", mcc = "MCC, %",
    power = "True edges that are found, %", false_share = "Found edges that are false, %",
    coverage_edges = "True edges in their 90% credible interval, %",
    debiased_coverage_edges = "True edges in their 90% debiased interval, %"
  )
  for (name in intersect(names(titles), names(x))) {
    table <- x[[name]]
    spread <- x[[paste0(name, "_sd")]]
    for (design in setdiff(names(table), study_keys)) {
      table[[design]] <- paste0(
        sprintf("%.2f", table[[design]]), sprintf(" (%.2f)", spread[[design]])
      )
    }
    same <- vapply(table, function(column) length(unique(column)) == 1, TRUE)
    cat(if (name != "violations") "\n", titles[[name]], "\n", sep = "")
    print(table[!(same & names(table) %in% c("n", "prior", "start"))], row.names = FALSE)
  }
  invisible(x)
}
