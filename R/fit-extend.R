#' Continue a run
#'
#' `extend_fit()` adds kept sweeps to the same chains, and gives the fit that one longer run would
#' have given, also after [saveRDS()] and [readRDS()]. `resume_fit()` finishes a run from its
#' checkpoint, and gives the fit that the unbroken run would have given.
#'
#' @section Checkpoints:
#' A checkpoint is written at the start, after warm-up, every 30 seconds, on an interrupt and at the
#' end. Each is written beside the file, flushed to the disk and then renamed over it, so a killed
#' process or a power cut leaves a whole one. The file keeps its permissions, and a symbolic link is
#' followed. A checksum makes any later damage an error.
#' A new run replaces the checkpoint of a finished run, but refuses any other existing file.
#'
#' On a future plan the chains return for each checkpoint, so a batch scheduler sees a new job every
#' 30 seconds. Set `options(shrinkgraph.checkpoint_seconds = )` to something longer there.
#'
#' @param fit A `ggm_fit`.
#' @param iter Whole number: the kept sweeps to add to each chain; or `"auto"` or `"strict"`, as in
#'   [fit_ggm()].
#' @param checkpoint String: the checkpoint's file. Optional for `extend_fit()`.
#' @inheritParams fit_ggm
#' @return A `ggm_fit`.
#' @seealso [convergence()], [shrinkgraph-saved]
#' @concept checkpoint
#' @concept restart
#' @examples
#' x <- simulate_ggm(100, ggm_design("ar1", 5), seed = 1)
#' file <- tempfile(fileext = ".rds")
#' fit <- fit_ggm(x, seed = 1, checkpoint = file)
#' extend_fit(fit, 1000)
#'
#' identical(resume_fit(file), fit)
#' unlink(file)
#' @export
extend_fit <- function(fit, iter, cores = getOption("mc.cores", 2L), checkpoint = NULL,
                       progress = interactive()) {
  fit <- check_chain_values(check_fit(fit))
  checkpoint <- check_checkpoint_path(checkpoint)
  flags <- c("auto", "strict")
  fit$settings[flags] <- change_settings(fit$settings, list(iter = iter))[flags]
  check_exclusions(fit$settings)
  total <- if (fit$settings$auto) {
    max(fit$settings$iter, auto_rule$first)
  } else {
    check_count(as.double(iter) + fit$settings$iter, "iter")
  }
  run_and_report(lengthen(fit, as.integer(total)), cores, progress, checkpoint)
}

#' @rdname extend_fit
#' @export
resume_fit <- function(checkpoint, cores = getOption("mc.cores", 2L), progress = interactive()) {
  fit <- read_checkpoint(checkpoint)
  run_and_report(fit, cores, progress, if (!is_over(fit)) checkpoint)
}
