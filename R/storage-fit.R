# Every function that takes a fit opens it here.

check_fit <- function(fit, name = "fit", finished = TRUE) {
  if (!inherits(fit, "ggm_fit") || !is.list(fit) || !is_number(fit$format)) {
    refuse(name, "a result of fit_ggm()", fit)
  }
  check_format(fit$format)
  fit <- migrate_fit(fit)
  check_saved_data(fit$data)
  check_saved_settings(fit$settings)
  flags <- c("refreshed", "judged_warmup", "strict", "multilevel", "chooses_multilevel")
  flags <- unlist(fit$settings[flags])
  require_intact(is.logical(flags) && length(flags) == 5 && !anyNA(flags), "settings")
  require_intact(is_finite_vector(fit$data$variances, dimension(fit)), "variances")
  require_intact(length(fit$data$turbulence) %in% c(0, fit$data$rows), "turbulence")
  require_intact(is.list(fit$chains) && length(fit$chains) == fit$settings$chains, "chains")
  layout <- chain_layout(fit)
  for (chain in fit$chains) check_saved_chain(chain, layout, fit)
  if (finished) {
    require_intact(is_finished(fit), "position")
    sizes <- lengths(fit$diagnostics[c("rhat", "ess")])
    require_intact(length(sizes) == 2 && all(sizes == parameter_count(fit)), "diagnostics")
  }
  fit
}

check_format <- function(format) {
  if (format > fit_format) {
    abort(
      "version", "This was saved in format ", format,
      " by a newer shrinkgraph, and this one reads up to format ", fit_format,
      ". Update the package."
    )
  }
  require_intact(format %in% seq_len(fit_format), "format")
}
