#' Print and summarise a fit
#'
#' `print()` describes the data, the prior, the run and its convergence. `summary()` adds the
#' hyperparameters, what [prior_mixture()] learned, how much people differ, and the strongest edges.
#' Each fits on one screen, whatever the number of variables.
#'
#' @param x,object A `ggm_fit`.
#' @param top Whole number of edges to list.
#' @param ... Unused.
#' @return `summary()` gives a list with the text (`fields`), the main results of [convergence()]
#'   (`convergence`) and the top of [edge_table()] (`edges`), and those of any temporal one
#'   (`effects`) and any between people (`between`). `print()` gives `x`, invisibly.
#' @seealso [convergence()], [edge_table()], [plot.ggm_fit()]
#' @examples
#' x <- simulate_ggm(100, ggm_design("ar2", 10), seed = 1)
#' fit <- fit_ggm(x, seed = 1)
#' fit
#' summary(fit, top = 5)
#' @export
summary.ggm_fit <- function(object, top = 10, ...) {
  check_no_dots(...)
  fit <- check_fit(object)
  overview <- convergence_overview(fit)
  hyper <- overview$hyperparameters
  told_elsewhere <- c(setdiff(fit$settings$prior$signed, "mean_all"), spread_names(fit))
  hyper <- hyper[!hyper$variable %in% told_elsewhere, ]
  obstacle <- interval_obstacle(fit, 0.9)
  estimates <- sprintf("%s %.3g (sd %.2g)", hyper$variable, hyper$mean, hyper$sd)
  strongest <- function(network) {
    at <- strongest_edges(network, check_count(top, "top"))
    describe_edges(network, at, if (is.null(obstacle)) 0.9)
  }
  fields <- c(
    fit_fields(fit, overview),
    People = if (is_multilevel(fit)) describe_people(fit),
    Learned = describe_links(stats::setNames(hyper$mean, hyper$variable)),
    describe_effects(fit, if (is.null(obstacle)) 0.9),
    Estimates = if (nrow(hyper) > 0) toString(estimates), Intervals = obstacle
  )
  found <- list(fields = fields, convergence = overview, edges = strongest(pair_network(fit)))
  if (lag_count(fit$data) > 0) found$effects <- strongest(temporal_network(fit))
  if (is_multilevel(fit)) found$between <- strongest(between_network(fit))
  structure(found, class = "summary.ggm_fit")
}

#' @rdname summary.ggm_fit
#' @export
print.ggm_fit <- function(x, ...) {
  fit <- check_fit(x)
  print_fields(fit_fields(fit, convergence_overview(fit)))
  invisible(x)
}

#' @export
print.summary.ggm_fit <- function(x, ...) {
  print_fields(x$fields)
  cat("\nStrongest edges, with 90% intervals:\n")
  print_table(x$edges)
  if (!is.null(x$effects)) {
    cat("\nStrongest lagged effects, standardised:\n")
    print_table(replace(x$effects, "lag", list(as.character(x$effects$lag))))
  }
  if (!is.null(x$between)) {
    cat("\nStrongest edges between people's means:\n")
    print_table(x$between)
  }
  invisible(x)
}

fit_fields <- function(fit, overview) {
  settings <- fit$settings
  tails <- if (estimates_df(settings)) "df estimated" else paste("df =", settings$df)
  thin <- thinning(fit)
  lags <- lag_count(fit$data)
  c(
    Model = paste0(
      if (is_heavy_tailed(settings)) paste0("Student-t (", tails, ")") else "Gaussian",
      if (any(is_ordinal(fit$data))) " copula",
      if (is_multilevel(fit)) " multilevel",
      " graphical model",
      if (lags > 0) paste(" of a vector autoregression with", counted(lags, "lag")),
      if (has_subjects(fit$data)) paste(", within", counted(subject_count(fit$data), "subject"))
    ),
    Data = describe_data(fit),
    Time = if (lags > 0) describe_time(fit$data$series),
    Covariates = if (!is.null(fit$data$covariates)) {
      enumerate(shorten(names(fit$data$covariates$levels)))
    },
    Volatility = if (is.finite(settings$half_life)) {
      paste0(
        "recent, with a half-life of ", signif(settings$half_life, 3), " rows",
        if (is_dynamic(settings)) "; forecasts are dynamic (see ?risk_model)"
      )
    },
    Prior = format(settings$prior),
    Sampler = paste0(
      settings$sampler, ", ", counted(settings$chains, "chain"), " of ",
      format_count(settings$warmup), " warm-up + ", counted(settings$iter, "kept sweep"),
      if (settings$auto) " (chosen by the run)" else if (settings$judged_warmup) " (warm-up chosen)"
    ),
    Draws = paste0(
      format_count(draw_count(fit)), " stored",
      if (thin > 1) paste0(", thinned by ", format_count(thin), " to fit `max_draws_mb`"),
      if (settings$sampler == "bgs") {
        paste0("; ", percent(overview$pd_violation_rate), " PD violations")
      }
    ),
    Convergence = format_convergence(overview),
    Problems = if (!overview$converged) paste(overview$problems, collapse = "; "),
    Strict = if (settings$strict) format_strict(strict_table(fit)),
    "Slow edges" = format_slow_edges(overview),
    Graph = paste0(
      counted(sum(select_pairs(fit)), "edge"),
      if (!is.null(settings$edge_size)) paste(" larger than", settings$edge_size),
      " with probability >= 0.5, among ", counted(sum(free_pairs(fit)), "pair"),
      if (!is.null(fit$data$zeros)) paste0("; ", counted(length(fit$data$zeros), "known zero"))
    ),
    Temporal = describe_temporal(fit),
    Between = if (is_multilevel(fit)) {
      paste(counted(sum(select_edges(between_network(fit))), "edge"), "between people's means")
    }
  )
}

describe_temporal <- function(fit) {
  if (lag_count(fit$data) == 0) return(NULL)
  ends <- effect_members(fit, which(select_effects(fit)))
  paste(
    counted(sum(ends$i != ends$j), "effect"), "between variables and", sum(ends$i == ends$j),
    "of a variable on itself, from", counted(modelled_count(fit$data), "row"), "with lags"
  )
}

describe_data <- function(fit) {
  gaps <- missing_count(fit)
  skipped <- length(fit$data$series$depth) - fit$data$rows
  toString(c(
    paste(counted(fit$data$rows, "row"), "x", counted(dimension(fit), "variable")),
    if (any(is_ordinal(fit$data))) paste(sum(is_ordinal(fit$data)), "ordinal"),
    if (fit$settings$center) "centred",
    if (fit$settings$scale) "scaled",
    if (gaps > 0) paste(counted(gaps, "missing cell"), "imputed"),
    if (skipped > 0) paste(counted(skipped, "skipped row"), "imputed")
  ))
}

# For a prior whose hyperparameters report the shares of pairs that are `linked` and `positive`.
describe_links <- function(means) {
  if (!"linked" %in% names(means)) return(NULL)
  positive <- round(means[["positive"]], 2)
  paste(
    percent(means[["linked"]]), "of pairs are linked; of those,", percent(positive),
    "are positive and", percent(1 - positive), "negative"
  )
}
