# Independent tasks on the user's future plan. The package never sets a plan.

# A local plan with one worker runs in this process, as "sequential" does.
has_future_plan <- function() {
  if (!isNamespaceLoaded("future") || inherits(future::plan(), "sequential")) return(FALSE)
  !inherits(future::plan(), c("multisession", "multicore")) || future::nbrOfWorkers() > 1
}

# Calls `task` with each list of arguments in `inputs`, and collect(k, result) as each finishes. On
# an early exit it cancels the tasks, and collects what ends within a second. The user's `functions`
# among the inputs take along the globals and packages that they use. Tasks that are `saving` their
# work end only where they choose to.
run_tasks <- function(inputs, task, collect, functions = list(), saving = FALSE) {
  needs <- outside_needs(functions)
  caller <- list(
    process = Sys.getpid(), options = package_options(), saving = saving,
    stop_file = tempfile("shrinkgraph-stop-"), globals = needs$globals
  )
  running <- list()
  launch <- function(k) {
    running[[as.character(k)]] <<- keeping_random_state(future::future(
      task_call(task, inputs[[k]], caller),
      globals = FALSE, packages = needs$packages, substitute = FALSE, seed = NULL
    ))
  }
  take <- function(key) {
    future <- running[[key]]
    if (!future::resolved(future)) return()
    running[[key]] <<- NULL
    collect(as.integer(key), future::value(future))
  }
  gather <- function() {
    for (key in names(running)) deferring_interrupt(take(key))
    Sys.sleep(0.01)
  }
  on.exit({
    if (length(running) > 0) file.create(caller$stop_file)
    deadline <- now() + 1
    while (length(running) > 0 && now() < deadline) try(gather(), silent = TRUE)
  })
  for (k in seq_along(inputs)) {
    while (length(running) >= future::nbrOfWorkers()) gather()
    deferring_interrupt(launch(k))
  }
  while (length(running) > 0) gather()
}

# A call that carries all that it needs. future limits the size of globals, against accidental
# exports, and current versions fix that limit at plan(). These are the user's own data.
task_call <- function(task, input, caller) {
  force(list(task, input, caller))
  as.call(list(function() run_task(task, input, caller)))
}

package_options <- function() options()[startsWith(names(options()), "shrinkgraph.")]

# In a worker, the `stop_file` that the caller creates to cancel the task. A worker that does not
# share the caller's file system never sees it, and finishes its task.
current_task <- new.env()

is_cancelled <- function() !is.null(current_task$stop_file) && file.exists(current_task$stop_file)

check_not_cancelled <- function() if (is_cancelled()) abort("task", "The task was cancelled.")

# Ctrl-C in a terminal reaches local workers too. One that simply gave up would never answer, and
# the plan would hang ever after. So it answers with an error or, if it is saving, carries on.
run_task <- function(task, input, caller) {
  if (Sys.getpid() != caller$process) list2env(caller$globals, globalenv())
  unset <- lapply(package_options(), function(value) NULL)
  previous <- options(utils::modifyList(unset, caller$options))
  outer <- current_task$stop_file
  current_task$stop_file <- caller$stop_file
  on.exit({
    options(previous)
    current_task$stop_file <- outer
  })
  withCallingHandlers(do.call(task, input, quote = TRUE), interrupt = function(e) {
    if (Sys.getpid() == caller$process) return()
    if (caller$saving) tryInvokeRestart("resume") else abort("task", "The task was interrupted.")
  })
}

# An interrupt in the middle of a message would ruin the connection to a worker, so the first one
# waits until `code` is done. A second goes through at once.
deferring_interrupt <- function(code) {
  deferred <- NULL
  withCallingHandlers(code, interrupt = function(e) {
    if (!is.null(deferred)) return()
    deferred <<- e
    tryInvokeRestart("resume")
  })
  if (is.null(deferred)) return(invisible())
  signalCondition(deferred)
  invokeRestart("abort")
}

# The results of task(input, shared) for each input, on the plan if there is one and else in turn.
map_tasks <- function(inputs, task, shared, label, progress, functions = list()) {
  bar <- progress_bar(label, length(inputs), check_flag(progress, "progress"))
  on.exit(bar$close())
  results <- vector("list", length(inputs))
  collect <- function(k, result) {
    results[[k]] <<- result
    bar$update(sum(lengths(results) > 0))
  }
  if (has_future_plan()) {
    run_tasks(lapply(inputs, list, shared), task, collect, functions = functions)
  } else {
    for (k in seq_along(inputs)) collect(k, task(inputs[[k]], shared))
  }
  results
}
