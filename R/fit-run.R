# Runs a fit's chains to their end, on threads or on the user's future plan.

# As `cores`, this makes a fit come back before its first sweep, for run_together().
no_cores <- structure(0L, class = "ggm_no_cores")

check_run <- function(cores, checkpoint, progress, resuming = FALSE) {
  if (identical(cores, no_cores)) return(NULL)
  list(
    cores = check_count(cores, "cores"),
    checkpoint = if (resuming) checkpoint else check_checkpoint_path(checkpoint),
    progress = check_flag(progress, "progress")
  )
}

run_fit <- function(fit, run) {
  fit$diagnostics <- NULL
  fit$kernels <- core_kernel_name(kernel_choice())
  if (isTRUE(fit$settings$prior$has_inclusion)) fit$prior_inclusion <- prior_inclusion(fit)
  if (is.null(run)) return(fit)
  saver <- checkpoint_saver(run$checkpoint, fit)
  if (!is_finished(fit)) note_few_draws(fit)
  fit <- warm_up(fit, function(fit, sweeps) run_chains(fit, run, saver, sweeps))
  repeat {
    fit <- diagnose(run_chains(fit, run, saver))
    iter <- next_length(fit)
    if (is.null(iter)) break
    fit <- lengthen(replace(fit, "diagnostics", NULL), iter)
  }
  warn_unless_converged(fit)
  warn_of_distortions(fit)
  fit
}

# Finishes fits that have just been started, with all their chains sharing the threads.
run_together <- function(fits, cores) {
  advance <- function(group, sweeps) {
    with_runs(lapply(group, core_model), lapply(group, `[[`, "chains"), function(handles) {
      advance_until(handles, sweeps, cores, function(done) !is_cancelled())
    })
    check_not_cancelled()
    group
  }
  fits <- lapply(fits, warm_up, function(fit, sweeps) advance(list(fit), sweeps)[[1]])
  for (group in split(fits, vapply(fits, total_sweeps, 1))) advance(group, total_sweeps(group[[1]]))
  lapply(fits, diagnose)
}

run_chains <- function(fit, run, saver, sweeps = total_sweeps(fit)) {
  done <- chain_positions(fit, "sweep")
  if (sweeps < total_sweeps(fit) && min(done) >= sweeps) return(fit)
  label <- if (sweeps < total_sweeps(fit)) "Warming up" else "Sampling"
  bar <- progress_bar(label, length(done) * sweeps, run$progress, sum(done))
  on.exit(bar$close())

  # Chains wait for each other after warm-up only to be saved.
  waits <- saver$active && min(done) < fit$settings$warmup
  stops <- union(fit$settings$warmup[waits], sweeps)
  runner <- if (has_future_plan()) run_on_plan else run_on_threads
  runner(fit, stops, run$cores, saver, bar)
}

run_on_threads <- function(fit, stops, cores, saver, bar) {
  with_chains(core_model(fit), fit$chains, function(handle) {
    current <- function() {
      core_save(handle)
      fit
    }
    between <- function(done) {
      check_not_cancelled()
      bar$update(sum(done))
      if (saver$due()) saver$save(current())
      TRUE
    }
    withCallingHandlers(
      for (sweeps in stops) {
        advance_until(handle, sweeps, cores, between)
        saver$save(current())
      },
      interrupt = function(e) {
        bar$close()
        saver$save_on_interrupt(current())
      }
    )
  })
  fit
}

# Without a checkpoint each chain is one future. With one, the chains come home for every save.
run_on_plan <- function(fit, stops, cores, saver, bar) {
  model <- core_model(fit)
  done <- chain_positions(fit, "sweep")
  seconds <- saver$interval / max(1, ceiling(length(done) / future::nbrOfWorkers()))
  run_round <- function(sweeps) {
    behind <- which(chain_positions(fit, "sweep") < sweeps)
    run_tasks(
      lapply(behind, function(k) list(model, fit$chains[[k]], k, sweeps, seconds)),
      advance_on_worker,
      collect = function(task, chain) fit$chains[[behind[task]]] <<- chain,
      saving = TRUE
    )
  }
  interrupted <- FALSE
  on.exit(if (interrupted) saver$save_on_interrupt(fit))
  withCallingHandlers(
    for (sweeps in stops) {
      while (any(chain_positions(fit, "sweep") < sweeps)) {
        run_round(sweeps)
        saver$save(fit)
      }
    },
    shrinkgraph_progress = function(report) {
      done[report$chain] <<- report$done
      bar$update(sum(done))
    },
    interrupt = function(e) {
      bar$close()
      interrupted <<- TRUE
    }
  )
  fit
}

# future relays an "immediateCondition" while the worker runs, where the backend can.
advance_on_worker <- function(model, chain, number, sweeps, seconds) {
  deadline <- now() + seconds
  with_chains(model, list(chain), function(handle) {
    advance_until(handle, sweeps, 1L, function(done) {
      signalCondition(structure(
        list(message = "", call = NULL, chain = number, done = done),
        class = c("shrinkgraph_progress", "immediateCondition", "condition")
      ))
      now() < deadline && !is_cancelled()
    })
  })
  chain
}
