# Running: takes fits' chains to their end, on threads or on the user's future plan. It shows its
# progress and saves its work, and leaves whatever else is to be said to its caller.

run_fit <- function(fit, ...) run_fits(list(fit), ...)[[1]]

# The chains of all the fits share the threads. A `checkpoint` is for a single fit.
run_fits <- function(fits, cores, progress = FALSE, checkpoint = NULL, on_plan = has_future_plan(),
                     label = "Sampling") {
  fits <- lapply(fits, prepare_run, cores, progress)
  saver <- checkpoint_saver(checkpoint, fits[[1]])
  run <- list(cores = cores, progress = progress, saver = saver, on_plan = on_plan, label = label)
  fits <- lapply(fits, next_stage)
  repeat {
    stops <- vapply(fits, next_stop, 1)
    if (all(is.infinite(stops))) return(fits)
    first <- stops == min(stops)
    fits[first] <- lapply(run_chains(fits[first], min(stops), run), next_stage)
  }
}

prepare_run <- function(fit, cores, progress) {
  if (!is.null(fit$pilot)) {
    pilot <- run_fit(fit$pilot, cores, progress, on_plan = FALSE, label = "Starting")
    omega <- seq_len(packed_size(dimension(fit)))
    fit <- start_chains(fit, lapply(pilot$chains, function(chain) chain$mean[omega]))
  }
  fit[c("pilot", "diagnostics")] <- NULL
  fit$kernels <- core_kernel_name(kernel_choice())
  fit
}

# The sweep at which the fit is next to be judged, or Inf if its run is over.
next_stop <- function(fit) {
  if (is_finished(fit)) return(Inf)
  if (fit$settings$judged_warmup && is_warming_up(fit)) fit$settings$warmup else total_sweeps(fit)
}

is_warming_up <- function(fit) any(chain_positions(fit, "sweep") < fit$settings$warmup)

# Judges a fit that stands at the end of its warm-up or of its run, and makes that longer if needed.
next_stage <- function(fit) {
  if (fit$settings$judged_warmup && all(chain_positions(fit, "sweep") == fit$settings$warmup)) {
    fit$settings$warmup <- next_warmup(fit)
  }
  if (!is_finished(fit)) return(fit)
  judged <- diagnose(fit)
  iter <- next_length(judged)
  if (is.null(iter)) judged else lengthen(fit, iter)
}

run_chains <- function(fits, sweeps, run) {
  first <- fits[[1]]
  done <- unlist(lapply(fits, chain_positions, "sweep"))
  label <- if (sweeps < total_sweeps(first)) "Warming up" else run$label
  bar <- progress_bar(label, length(done) * sweeps, run$progress, sum(done))
  on.exit(bar$close())

  # Chains wait for each other after warm-up only to be saved.
  waits <- run$saver$active && is_warming_up(first)
  stops <- unique(c(if (waits) first$settings$warmup, sweeps))
  if (run$on_plan) return(lapply(fits, run_on_plan, stops, run$saver, bar))
  run_on_threads(fits, stops, run$cores, run$saver, bar)
}

run_on_threads <- function(fits, stops, cores, saver, bar) {
  with_runs(lapply(fits, core_model), lapply(fits, `[[`, "chains"), function(handles) {
    current <- function() {
      core_save(handles[[1]])
      fits[[1]]
    }
    between <- function(done) {
      check_not_cancelled()
      bar$update(sum(done))
      if (saver$due()) saver$save(current())
      TRUE
    }
    withCallingHandlers(
      for (sweeps in stops) {
        advance_until(handles, sweeps, cores, between)
        saver$save(current())
      },
      interrupt = function(e) {
        bar$close()
        saver$save_on_interrupt(current())
      }
    )
  })
  fits
}

# Without a checkpoint each chain is one future. With one, the chains come home for every save.
run_on_plan <- function(fit, stops, saver, bar) {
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
