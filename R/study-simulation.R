#' Run the paper's simulation experiment
#'
#' Simulates data from each design, fits them with each sampler and prior, and scores the fits. All
#' fits of one replication see the same data. They run on your [future::plan()], if you have set
#' one, and a seed gives the same results on any plan.
#'
#' The defaults are Oya and Nakatsuma's smaller experiment: one chain of 5,000 + 10,000 sweeps, zero
#' mean, no scaling. Their tables for `"hrs"` need `start = "truth"`; see `vignette("samplers")`.
#'
#' @param designs Character vector of names for [ggm_design()].
#' @param p,n Whole numbers of variables and of rows. Vectors of one length give several sizes.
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
#'   `converged`, and the results of [graph_metrics()] with `diagonal = TRUE`.
#'
#'   Its `summary()` is a list of data frames laid out like the paper's tables, with a column for
#'   each design: `violations` (mean percentage), `stein` and `frobenius` (median), their standard
#'   deviations over replications in `stein_sd` and `frobenius_sd`, and `specificity`,
#'   `sensitivity` and `mcc` (percentages, from counts pooled over replications).
#' @references
#' Oya, S. and Nakatsuma, T. (2022). A positive-definiteness-assured block Gibbs sampler for
#' Bayesian graphical models with shrinkage priors. \doi{10.1007/s42081-022-00147-1}
#' @seealso `vignette("samplers")`, [ggm_design()]
#' @concept Monte Carlo study
#' @examples
#' study <- simulation_study(
#'   designs = c("ar1", "circle"), p = 8, n = 50, samplers = c("coordinate", "bgs"),
#'   replications = 3, warmup = 200, iter = 500, seed = 1
#' )
#' summary(study)
#' @export
simulation_study <- function(designs = c("ar1", "ar2", "block", "star", "circle", "full"), p = 30,
                             n = 50, samplers = c("coordinate", "hrs", "bgs"),
                             priors = prior_adaptive_lasso(), replications = 50, start = "neutral",
                             rules = c("probability", "threshold"), chains = 1, warmup = 5000,
                             iter = 10000, center = FALSE, scale = FALSE, ..., seed = NULL,
                             progress = interactive()) {
  if (length(p) != length(n) || length(p) == 0) {
    abort("argument", "`p` and `n` must have the same length.")
  }
  priors <- label_priors(priors)
  rules <- check_choices(rules, "rules", names(default_levels))
  own <- list(chains = chains, warmup = warmup, iter = iter, center = center, scale = scale)
  arguments <- task_arguments(named_arguments(...), own, reserved = c("prior", "sampler", "init"))
  if (!"interval" %in% rules) arguments$settings$max_draws_mb <- 0

  cases <- merge(
    data.frame(design = check_choices(designs, "designs", design_names)),
    data.frame(
      p = vapply(p, check_count, 1L, "p"), n = vapply(n, check_count, 1L, "n", fewest_rows)
    )
  )
  Map(ggm_design, cases$design, cases$p) # refuses a bad size before any work is done
  replication <- seq_len(check_count(replications, "replications"))
  cases <- merge(cases, data.frame(replication))
  cases$seed <- task_seeds(seed, nrow(cases))
  cases <- merge(cases, expand.grid(
    sampler = check_choices(samplers, "samplers", sampler_names), prior = names(priors),
    start = check_choices(start, "start", c("neutral", "truth")), stringsAsFactors = FALSE
  ))
  shared <- list(priors = priors, rules = rules, arguments = arguments)
  inputs <- split(cases, seq_len(nrow(cases)))
  results <- do.call(rbind, map_tasks(inputs, score_case, shared, "Study", progress))
  rownames(results) <- NULL
  class(results) <- c("ggm_study", "data.frame")
  results
}

label_priors <- function(priors) {
  if (!identical(class(priors), "list") || length(priors) == 0) priors <- list(priors)
  labels <- vapply(priors, function(prior) check_prior(prior, "priors")$name, "")
  named <- nzchar(names(priors))
  labels[named] <- names(priors)[named]
  stats::setNames(priors, make.unique(labels))
}

score_case <- function(case, shared) {
  truth <- ggm_design(case$design, case$p)
  given <- shared$arguments
  own <- list(prior = shared$priors[[case$prior]], sampler = case$sampler, seed = case$seed)
  settings <- change_settings(given$settings, own)
  data <- read_data(simulate_ggm(case$n, truth, seed = case$seed), given, settings)
  init <- if (case$start == "truth") read_init(truth, data)
  fit <- run_fit(start_fit(data, settings, init), given$cores)
  overview <- convergence_overview(fit)
  score <- function(rule) {
    graph <- suppressWarnings(select_graph(fit, rule), classes = "shrinkgraph_fdr_warning")
    graph_metrics(graph, truth, diagonal = TRUE)
  }
  data.frame(
    case[names(case) != "seed"],
    rule = shared$rules, stein_loss = stein_loss(fit, truth),
    frobenius_loss = frobenius_loss(fit, truth), overview[c("pd_violation_rate", "converged")],
    do.call(rbind, lapply(shared$rules, score)),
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
  structure(tables, class = "summary.ggm_study")
}

# A row for each combination of `keys`, and a column of measure(rows) for each design.
by_design <- function(study, keys, measure) {
  study <- study[order(study$p), ]
  key <- do.call(paste, c(study[keys], sep = "\r"))
  table <- study[!duplicated(key), keys]
  for (design in intersect(design_names, study$design)) {
    table[[design]] <- vapply(unique(key), USE.NAMES = FALSE, FUN.VALUE = 1, function(one) {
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
    specificity = "Specificity, %", sensitivity = "Sensitivity, %", mcc = "MCC, %"
  )
  for (name in names(titles)) {
    table <- x[[name]]
    spread <- x[[paste0(name, "_sd")]]
    for (design in intersect(design_names, names(table))) {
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
