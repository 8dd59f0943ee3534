# What the functions that run many fits share.

# All arguments of fit_ggm(), with their checked `settings`, whose seed each fit replaces.
# Workers get one thread each, unless `cores` says otherwise.
task_arguments <- function(given, own = list(), reserved = NULL, caller = NULL) {
  taken <- intersect(names(given), reserved)
  if (length(taken) > 0) {
    abort("combination", quoted(taken[1]), " cannot be set here, where there are many fits.")
  }
  if (has_future_plan()) own$cores <- 1L
  arguments <- fit_arguments(given, own)
  arguments$cores <- check_cores(arguments$cores)
  arguments$settings <- check_settings(replace(arguments, "seed", 1L))
  check_exclusions(arguments$settings, arguments, c("a run of many fits", caller))
  arguments
}

# Calls task(windows, shared) on batches of this `size`, and joins the lists that it returns. A
# window is a list of its `end` and its `seed`.
map_windows <- function(ends, seed, size, task, shared, ...) {
  windows <- Map(list, end = ends, seed = task_seeds(seed, length(ends)))
  batches <- unname(split(windows, (seq_along(ends) - 1) %/% size))
  do.call(c, map_tasks(batches, task, shared, ...))
}
