#' @rdname prior_informed
#' @param fit A `ggm_fit` under `prior_informed()`.
#' @param level Number: the intervals' coverage.
#' @export
prior_effects <- function(fit, level = 0.9) {
  fit <- check_fit(fit)
  level <- check_fraction(level, "level")
  if (!is_informed(fit$settings$prior)) {
    abort("fit", "Only fits under prior_informed() have effects of what the prior was told.")
  }
  effect_table(fit, if (offers_interval(fit, level)) level)
}

# Without a `level`, the limits are NA.
effect_table <- function(fit, level) {
  prior <- fit$settings$prior
  at <- packed_size(dimension(fit)) + match(prior$signed, names(prior$hyper))
  limits <- matrix(NA_real_, length(at), 2)
  if (!is.null(level)) limits <- central_limits(parameter_draws(fit, at), level)
  table <- data.frame(
    term = sub("^[a-z]+_", "", prior$signed), part = sub("_.*", "", prior$signed),
    estimate = pooled_mean(fit, "mean", at), lower = limits[, 1], upper = limits[, 2]
  )
  place <- match(table$term, c("all", names(prior$knowledge)))
  `rownames<-`(table[order(place, table$part), ], NULL)
}

# A line of the summary for each source. Far above its scale, a half-Cauchy's tail is in proportion
# to that scale, and so is the chance of a link.
describe_effects <- function(fit, level) {
  knowledge <- fit$settings$prior$knowledge
  if (length(knowledge) == 0) return(NULL)
  effects <- effect_table(fit, level)
  figure <- function(term, part, form) {
    values <- signif(form(unlist(effects[effects$term == term & effects$part == part, 3:5])), 2)
    paste0(values[1], if (!is.null(level)) paste0(" (", values[2], " to ", values[3], ")"))
  }
  diagonal <- pooled_mean(fit, "mean", seq_len(dimension(fit))) * prior_sds(fit)^2
  lines <- Map(knowledge, names(knowledge), f = function(source, term) {
    if (source$kind == "like") {
      return(paste("a share of", figure(term, "mean", identity), "of its entries carries over"))
    }
    terms <- source_terms(source, fit$data$names)
    # The mean partial correlation that a coefficient of 1 adds, for each unit of the term.
    weights <- abs(terms$scale[upper.tri(terms$scale)])
    shifts <- abs(terms$mean / sqrt(tcrossprod(diagonal)))[upper.tri(terms$mean)]
    unit <- sum(shifts) / max(sum(weights), 1e-12)
    paste(
      if (source$kind == "groups") "within a group" else "for each unit", "a link is",
      figure(term, "scale", exp), "times as likely, and a partial correlation changes by",
      figure(term, "mean", function(alpha) alpha * unit)
    )
  })
  stats::setNames(unlist(lines), paste("Told", names(knowledge)))
}
