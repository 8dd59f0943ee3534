# The runs that a user has asked for, and what they are told.

# Starts, runs and reports. `given` has the arguments of fit_ggm().
fit_data <- function(data, settings, given) {
  checkpoint <- check_checkpoint_path(given$checkpoint)
  settings$prior <- read_prior(settings$prior, data)
  settings$multilevel <- choose_multilevel(data, settings)
  fit <- start_fit(data, settings, read_init(given$init, data))
  if (is_multilevel(fit)) note_still_columns(fit)
  run_and_report(fit, given$cores, given$progress, checkpoint)
}

run_and_report <- function(fit, cores, progress, checkpoint) {
  cores <- check_cores(cores)
  progress <- check_flag(progress, "progress")
  if (fit$settings$prior$has_inclusion) fit$prior_inclusion <- prior_inclusion(fit)
  if (!is_finished(fit)) note_few_draws(fit)
  fit <- run_fit(fit, cores, progress, checkpoint)
  warn_unless_converged(fit)
  warn_of_distortions(fit)
  fit
}
